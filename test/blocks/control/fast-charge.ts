// The shipped fast charge, and two rivals on the same plant: the best CC-CV, and a charger that reads the plant itself.
import { compileDiagram, openDiagram } from '../../support/simulate.ts';

export const FAST_CHARGE = 'diagrams/fast-charge.json';

const least = (values) => values.reduce((a, b) => Math.min(a, b));
const most = (values) => values.reduce((a, b) => Math.max(a, b));

/** The time of a charge, and how far the plant stayed inside each limit. */
export function judge(simulation, set = {}) {
  // With no output times there is a row on each side of every change of current.
  const { signals, stop, warnings } = simulation.solve({ set, output: {} });
  const limit = (name) => simulation.parameter(name).value;
  return {
    time: stop.reason.includes('80%') ? stop.time : Infinity,
    anode: least(signals.anodePotential),
    voltage: limit('cell.maxVoltage') - most(signals.voltage),
    temperature: limit('maxTemperature') - most(signals.temperature),
    warnings,
  };
}

export const keepsLimits = ({ anode, voltage, temperature }) => anode >= 0 && voltage >= -0.005 && temperature >= -0.5;

function withCharger(charger, measured, options) {
  const { cell, params, blocks, solver } = openDiagram(FAST_CHARGE).diagram;
  const diagram = {
    cell,
    params,
    blocks: { charger, cell: blocks.cell, charged: blocks.charged, end: blocks.end },
    wires: [
      ['charger.current', 'cell.current'],
      ['cell.soc', 'charged.in'],
      ['charged.out', 'end.in'],
      ...measured.map((name) => [`cell.${name}`, `charger.${name}`]),
    ],
    record: Object.fromEntries(['voltage', 'temperature', 'anodePotential'].map((name) => [name, `cell.${name}`])),
    solver: { ...solver, rtol: 1e-6 },
  };
  return compileDiagram(diagram, options);
}

/** Bisects for the largest current that keeps the limits, at the full voltage and at lower ones while they might win. */
export function fastestCcCv(options) {
  const simulation = withCharger({ type: 'cc-cv' }, ['voltage'], options);
  const [maxCurrent, maxVoltage] = ['maxCurrent', 'cell.maxVoltage'].map((name) => simulation.parameter(name).value);
  const run = (current, voltage) => ({
    ...judge(simulation, { 'charger.current': current, 'charger.voltage': voltage }),
    current,
    heldVoltage: voltage,
  });
  let best = { time: Infinity };
  for (
    let voltage = maxVoltage;
    run(maxCurrent, voltage).time < best.time || voltage === maxVoltage;
    voltage -= 0.025
  ) {
    let [low, high] = [0, maxCurrent];
    for (let current = high; high - low > 0.002 * maxCurrent; current = (low + high) / 2) {
      const outcome = run(current, voltage);
      if (!keepsLimits(outcome)) high = current;
      else low = current;
      if (keepsLimits(outcome) && outcome.time < best.time) best = outcome;
    }
  }
  return best;
}

/** Rides whichever limit is nearest, by fast feedback on the plant's own signals, with no margin, noise or sampling. */
export function idealCharge(options) {
  const measured = ['voltage', 'temperature', 'anodePotential'];
  const room = [
    '1 + current / maxCurrent',
    '(cell.maxVoltage - voltage) / (0.1 V)',
    'anodePotential / (0.1 V)',
    '(maxTemperature - temperature) / (0.05 K) + current / maxCurrent',
  ];
  const equations = [`der(current) = -maxCurrent * min(${room.join(', ')}) / (0.1 s)`];
  const charger = { type: 'equations', params: { inputs: measured, states: { current: 0 }, equations } };
  return judge(withCharger(charger, measured, options));
}
