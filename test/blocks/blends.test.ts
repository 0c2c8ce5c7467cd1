import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BUILT_IN_CELLS } from '../../workspace/cells.ts';
import { cycled, REFERENCE } from '../reference/ageing.ts';
import { dataFile, describeWithData } from '../support/needs.ts';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';

const SLOW = 120_000;
const LAYER_KEYS = ['Thickness [m]', 'Porosity', 'Transport efficiency', 'Conductivity [S.m-1]'];
const AREA = 'Surface area per unit volume [m-1]';

/** The LG M50 with each electrode's material cut into parts of these shares. */
function divided(negative, positive) {
  const json = structuredClone(BUILT_IN_CELLS.get('lg-m50'));
  for (const [title, shares] of [
    ['Negative electrode', negative],
    ['Positive electrode', positive],
  ]) {
    const entries = Object.entries(json.Parameterisation[title]);
    const material = Object.fromEntries(entries.filter(([key]) => !LAYER_KEYS.includes(key)));
    const parts = shares.map((share, i) => [`Part ${i}`, { ...material, [AREA]: share * material[AREA] }]);
    const layer = entries.filter(([key]) => LAYER_KEYS.includes(key));
    json.Parameterisation[title] = { ...Object.fromEntries(layer), Particle: Object.fromEntries(parts) };
  }
  return json;
}

describe('a blend', () => {
  const files = { 'blend.json': divided([0.2, 0.8], [0.5, 0.3, 0.2]) };

  it.each(['spm', 'dfn'])(
    'of equal materials is one material, in every output of the %s',
    (model) => {
      const names = [
        'voltage',
        'soc',
        'temperature',
        'openCircuitVoltage',
        'heat.reaction',
        'heat.ohmic',
        'heat.mixing',
      ];
      const record = Object.fromEntries(names.map((name) => [name, `cell.${name}`]));
      const params = { thermal: 'lumped', nx: 4, nr: 6, doubleLayer: true };
      const [whole, parts] = ['lg-m50', 'blend.json'].map((cell) =>
        solveDiagram(cycled(model, params, ['Discharge at 1C for 20 minutes'], 1, cell), {
          record,
          files,
          solver: { rtol: 1e-8, atol: 1e-8 },
        }),
      );
      for (const name of names) expect(parts.final[name], name).toBeCloseTo(whole.final[name], 4);
      expect(parts.balances.lithium.initial).toBeCloseTo(whole.balances.lithium.initial, 10);
    },
    SLOW,
  );

  it('is refused by a model that would use only its first material', () => {
    const diagram = cycled('eam', {}, ['Rest for 1 second'], 1, 'blend.json');
    expect(() => compileDiagram(diagram, { files })).toThrow(/electrode is a blend.*cell\/dfn/s);
  });
});

describe('hysteresis', () => {
  it('nears a branch as charge passes, and keeps it at rest', () => {
    const json = structuredClone(BUILT_IN_CELLS.get('lg-m50'));
    const branches = { 'OCP [V]': 0.1, 'OCP (lithiation) [V]': 0.08, 'OCP (delithiation) [V]': 0.12 };
    Object.assign(json.Parameterisation['Negative electrode'], branches, { 'OCP hysteresis decay constant': 30 });
    json.State['Initial conditions']['Initial hysteresis state: Negative electrode'] = -1;
    const record = {
      ocp: 'cell.negativeOcp.ocp',
      mean: 'cell.negativeParticle.average',
      middle: 'cell.negativeOcp.equilibrium',
    };
    const diagram = cycled('spm', {}, ['Discharge at 1C for 5 minutes', 'Rest for 1 hour'], 1, 'cell.json');
    const { final, signals } = solveDiagram(diagram, { record, files: { 'cell.json': json } });
    const state = 1 - 2 * Math.exp((-30 * (signals.mean[0] - final.mean)) / 2);
    expect(final.ocp).toBeCloseTo(0.1 + 0.02 * state, 6);
    expect(final.middle).toBeCloseTo(0.1, 12);
  });
});

describeWithData('published files', () => {
  it.each(Object.entries(REFERENCE.cases).filter(([, { file }]) => file))(
    '%s is within 0.2 mV RMS of PyBaMM',
    (_name, reference) => {
      const { model, file, ocp, steps, times, voltage } = reference;
      const json = JSON.parse(readFileSync(dataFile('bpx', file), 'utf8'));
      if (ocp === 'one-state hysteresis')
        json.Parameterisation['Negative electrode']['OCP hysteresis decay constant'] = 20;
      const options = { files: { [file]: json }, record: { voltage: 'cell.voltage' }, output: { times } };
      const { time, signals, balances } = solveDiagram(cycled(model, {}, steps, 1, file), options);
      const errors = times.map((at, i) => signals.voltage[time.indexOf(at)] - voltage[i]);
      expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(2e-4);
      expect(Math.abs(balances.lithium.relativeChange)).toBeLessThan(1e-9);
    },
    SLOW,
  );
});
