// Draws a fitted cell as a subsystem. Linear modes give the profiles, and the usual blocks turn them into a voltage.
import { STOICHIOMETRY_MARGIN } from '../../blocks/electrochemistry/particle.ts';
import type { Diagram } from '../../core/diagram.ts';
import { BUILT_IN_SUBSYSTEMS } from '../subsystems.ts';
import { allRounded, Drawing, rounded } from './drawing.ts';
import { type LinearCell, SIDES, type Side } from './linear-cell.ts';
import { CELLS, type ElectrodeFit, type ModalCell } from './residue-grouping.ts';

const CURRENT = 'inputs.current';
const TEMPERATURE = 'temperature.out';

function drawElectrode(drawing: Drawing, side: Side, fit: ElectrodeFit): void {
  const terms = `${fit.part}Modes.terms`;
  const scheduled = (name: string, table: 'lag' | 'spread' | 'reaction', schedule: string): void =>
    drawing.add(
      side + name,
      'scheduled-gain',
      { points: allRounded(fit.points), gains: allRounded(fit[table]), unit: table === 'reaction' ? 'A/m3' : '1' },
      { in: terms, schedule },
    );
  const [average, level, surface] = [`lithium.${side}`, `${side}Particle.level`, `${side}Particle.surface`];
  scheduled('Lag', 'lag', average);
  scheduled('Spread', 'spread', level);
  scheduled('Reaction', 'reaction', level);
  const margin = STOICHIOMETRY_MARGIN;
  drawing.add(
    `${side}Particle`,
    'equations',
    {
      inputs: { average: '1', lag: '1', spread: { unit: '1', width: CELLS } },
      outputs: { level: '1', surface: '1' },
      equations: ['level = average + lag', `surface = clamp(level + spread, ${margin}, ${1 - margin})`],
      events: [
        { when: `level < ${margin}`, limit: `${side} particle empty` },
        { when: `level > ${1 - margin}`, limit: `${side} particle full` },
      ],
    },
    { average, lag: `${side}Lag.out`, spread: `${side}Spread.out` },
  );
  const own = { electrode: side };
  const [reaction, ocp] = [`${side}Reaction.out`, `${side}Ocp.ocp`];
  const sources = { surface, average, reaction, current: CURRENT, temperature: TEMPERATURE };
  drawing.add(`${side}Ocp`, 'open-circuit-potential', own, sources);
  const indices = Array.from({ length: CELLS }, (_, k) => (side === 'negative' ? k : k - CELLS));
  drawing.add(`${side}Salt`, 'select', { indices }, { in: 'electrolyte.concentration' });
  drawing.add(`${side}Kinetics`, 'inverse-butler-volmer', own, {
    reaction,
    ocp,
    surface,
    concentration: `${side}Salt.out`,
    temperature: TEMPERATURE,
  });
  drawing.feed('charge', { [side]: `${side}Kinetics.potential`, [`${side}Reaction`]: reaction });
  drawing.feed('terminals', { [`${side}Rested`]: `${side}Ocp.rested` });
  drawing.feed('heat', {
    [`${side}Reaction`]: reaction,
    [`${side}Ocp`]: `${side}Ocp.equilibrium`,
    [`${side}Entropic`]: `${side}Ocp.entropic`,
  });
  drawing.feed('outputs', { [`${side}Surface`]: surface });
}

function drawElectrolyte(drawing: Drawing, { concentration, correction }: ModalCell): void {
  const unit = 'mol/m3';
  const sources: Record<string, string> = { linear: 'saltGain.out' };
  drawing.add('saltGain', 'matrix-gain', { gain: allRounded(concentration), unit }, { in: 'electrolyteModes.terms' });
  if (correction) {
    const gains = allRounded(correction.changes.map((changes) => changes.map((change) => [change])));
    drawing.add('one', 'constant', { value: 1 });
    drawing.add('saltLevel', 'select', { indices: [0] }, { in: 'saltGain.out' });
    const table = { points: allRounded(correction.points), gains, unit };
    drawing.add('saltCorrection', 'scheduled-gain', table, { in: 'one.out', schedule: 'saltLevel.out' });
    sources.correction = 'saltCorrection.out';
  }
  const terms = Object.keys(sources);
  const params = {
    inputs: Object.fromEntries(terms.map((name) => [name, { unit, width: 3 * CELLS }])),
    outputs: { concentration: unit },
    equations: [`concentration = cell.electrolyte.initialConcentration + ${terms.join(' + ')}`],
    events: [{ when: 'min(concentration) < 0', limit: 'electrolyte empty' }],
  };
  drawing.add('electrolyte', 'equations', params, sources);
}

/** One state stands for the lithium in both electrodes, whose windows need not hold quite the same. */
function drawLithium(drawing: Drawing, cell: LinearCell, soc: number): void {
  const marks = SIDES.map(
    (side) => `cell.${side}.capacity * cell.${side}.particleRadius / cell.${side}.diffusivity(0.5)`,
  );
  const differs = marks.map((mark) => `abs(${mark} / ${rounded(cell.value(mark))} - 1) > 1e-6`);
  drawing.add(
    'lithium',
    'equations',
    {
      inputs: { current: 'A' },
      states: { level: { initial: 'soc', unit: '1' } },
      outputs: { negative: '1', positive: '1' },
      equations: [
        'der(level) = -current / cell.negative.capacity',
        'negative = cell.negative.stoichiometry(level)',
        `positive = cell.positive.stoichiometry(${soc} + (level - ${soc}) * cell.negative.capacity / cell.positive.capacity)`,
      ],
      events: [{ whenever: differs.join(' || '), warn: 'This model was reduced from another cell. Reduce this one.' }],
    },
    { current: CURRENT },
  );
}

export function drawModalCell(fitted: ModalCell, cell: LinearCell, soc: number, description: string): Diagram {
  const drawing = new Drawing();
  drawLithium(drawing, cell, soc);
  for (const [part, poles] of fitted.poles) {
    const written = `[${poles.map(rounded).join(', ')}]`;
    const x = { initial: 0, unit: 'C', width: poles.length, scale: `-cell.capacity / (3600 * ${written})` };
    const equations = [`der(x) = ${written} * x / (1 s) + current`, 'terms = [x / (1 s), current]'];
    drawing.add(
      `${part}Modes`,
      'equations',
      { inputs: { current: 'A' }, states: { x }, equations },
      { current: CURRENT },
    );
  }
  drawing.add('temperature', 'constant', { value: `${rounded(cell.temperature)} K` });
  drawElectrolyte(drawing, fitted);
  for (const side of SIDES) drawElectrode(drawing, side, fitted.electrodes[side]);
  const shared = { current: CURRENT, temperature: TEMPERATURE };
  drawing.add('charge', 'integrated-charge', { nx: CELLS }, { ...shared, concentration: 'electrolyte.concentration' });
  drawing.add(
    'terminals',
    'terminals',
    { margin: 'voltageMargin' },
    { current: CURRENT, positive: 'charge.collector' },
  );
  drawing.add('heat', 'heat-sources', {}, { ...shared, voltage: 'terminals.voltage' });
  const sources = {
    voltage: 'terminals.voltage',
    soc: 'lithium.level',
    temperature: TEMPERATURE,
    heat: 'heat.heat',
    anodePotential: 'charge.anodePotential',
    openCircuitVoltage: 'terminals.openCircuitVoltage',
    electrolyteConcentration: 'electrolyte.concentration',
    electrolytePotential: 'charge.electrolytePotential',
  };
  drawing.feed('outputs', sources);

  const { params = {}, inputs = {}, outputs = {} } = BUILT_IN_SUBSYSTEMS.get('cell/ladder') as Diagram;
  const isGiven = (name: string): boolean => name in sources || name.endsWith('Surface');
  return drawing.finish({
    name: 'Modal cell',
    description,
    params: { soc: params.soc, voltageMargin: params.voltageMargin },
    inputs: { current: inputs.current },
    outputs: Object.fromEntries(Object.entries(outputs).filter(([name]) => isGiven(name))),
  });
}
