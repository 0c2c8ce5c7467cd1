import { fitArrhenius } from '../../runtime/analysis/fit/laws.ts';
import { runFit, tableOf } from '../support/fit.ts';
import { type Checks, largest, loadPaper, median, type Paper, simulatePaper, valueAt } from './paper.ts';

const DIAGRAM = 'lee-2021-dfn-identification';

async function checkDischarge(check: Checks) {
  const { time, signals, stop, stats } = await simulatePaper(DIAGRAM);
  for (const [t, expected] of [
    [0, 3.736],
    [500, 3.607],
    [1000, 3.474],
    [2000, 3.197],
    [3000, 2.867],
  ]) {
    check.near(`Voltage at ${t} s, 1C`, valueAt(time, signals.voltage, t), expected, 0.003, { unit: 'V' });
  }
  check.near('Time to 2.8 V', stop.time, 3086, 10, { unit: 's' });
  check.below('Time to compile and solve that', (stats.compileMs + stats.solveMs) / 1000, 40.25, { unit: 's' });
}

const FIRST_VOLTAGES = new Map([
  [1, 3.736],
  [2, 3.542],
  [5, 3.056],
  [8, 2.699],
  [10, 2.446],
]);

async function checkHardStarts(check: Checks) {
  const record = {
    negative: 'cell.negativeParticle.average',
    positive: 'cell.positiveParticle.average',
    salt: 'cell.electrolyteConcentration',
    reaction: 'cell.negativeKinetics.reaction',
  };
  const paper = await loadPaper(DIAGRAM, { record });
  const starts = [2, 5, 10, 20, 30].flatMap((nx) => {
    const simulation = paper.compile({ set: { nx, cutOff: 1, 'cell.voltageMargin': 2 } });
    return [...FIRST_VOLTAGES.keys()].map((rate) => {
      const { signals, stop } = simulation.solve({ set: { rate }, solver: { stop: 1, rtol: 1e-8, atol: 1e-8 } });
      const moved = [
        signals.negative[0] - 0.9014,
        signals.positive[0] - 0.27,
        ...signals.salt.slice(0, 3 * nx).map((c) => c - 1000),
      ];
      const carried = signals.reaction.slice(0, nx).reduce((a, b) => a + b) * (85.2e-6 / nx) * 0.11;
      return {
        nx,
        rate,
        ran: stop.time === 1,
        voltage: signals.voltage[0],
        moved: largest(moved),
        imbalance: carried / (5 * rate) - 1,
      };
    });
  });
  const count = starts.filter(({ ran }) => ran).length;
  check.that(
    'Pairs of rate and mesh that start from rest (paper: 25, and 13 with no initialiser)',
    count === 25,
    '25',
    `${count}`,
    { headline: true },
  );
  check.below('  largest change in a state', largest(starts.map(({ moved }) => moved)), 1e-12);
  check.below(
    '  largest share of the current that the reactions miss',
    largest(starts.map(({ imbalance }) => imbalance)),
    1e-8,
  );
  for (const { rate, voltage } of starts.filter(({ nx }) => nx === 20)) {
    check.near(`First voltage at ${rate}C`, voltage, FIRST_VOLTAGES.get(rate), 0.005, { unit: 'V' });
  }
}

/** Table IX at 25 degC. BPX's rate constant is k c_max √c_0. */
const bpxRates = (ceiling, ...values) => values.map((k) => k * ceiling * Math.sqrt(1000));
const BOUNDS = {
  'cell.electrolyte.diffusivity': [0.7e-9, 1.3e-9],
  'cell.electrolyte.conductivity': [0.82, 1.52],
  'cell.positive.conductivity': [0.13, 0.23],
  'cell.negative.conductivity': [150.5, 279.5],
  'cell.positive.diffusivity': [2.8e-15, 5.2e-15],
  'cell.negative.diffusivity': [2.31e-14, 5.94e-14],
  'cell.positive.rateConstant': bpxRates(51765, 0.49e-11, 0.91e-11),
  'cell.negative.rateConstant': bpxRates(29583, 0.49e-12, 0.91e-12),
};

async function checkSwarm(check: Checks) {
  const set = { nx: 5 };
  const truth = await simulatePaper(DIAGRAM, { set, output: { every: 50 } });
  const free = Object.entries(BOUNDS).map(([name, [low, high]]) => ({
    name,
    low,
    high,
    scale: /conductivity/.test(name) ? 'linear' : 'log',
  }));
  const middle = Object.fromEntries(free.map(({ name, low, high }) => [name, (low + high) / 2]));
  const errors = [];
  for (const seed of [1, 2, 3]) {
    const table = tableOf(truth, ['current', 'voltage'], { noise: { voltage: 1e-3 }, seed });
    const search = { method: 'swarm', population: 30, iterations: 50, seed, solver: { rtol: 1e-4, atol: 1e-4 } };
    const options = {
      set: { ...set, ...middle },
      data: [{ name: '1C', table }],
      free,
      signals: [{ name: 'voltage' }],
      ...search,
    };
    const { comparisons } = await runFit(`diagrams/papers/${DIAGRAM}.json`, options);
    errors.push(1000 * comparisons[0].rmse);
  }
  check.below('RMS error after a 30 by 50 swarm, with 1 mV of noise', median(errors), 3, { unit: 'mV' });
}

function checkArrhenius(check: Checks) {
  const law = (values) => fitArrhenius([278.15, 298.15, 308.15], values);
  for (const [name, values, expected] of [
    ['positive diffusivity', [3.6e-15, 4.9e-15, 5.46e-15], 10],
    ['negative diffusivity', [0.78e-14, 4.3e-14, 7.34e-14], 54.2],
    ['positive rate constant', [0.19e-11, 0.8e-11, 1e-11], 41.1],
    ['negative rate constant', [1.02e-12, 0.5e-12, 1.19e-12], -1],
  ]) {
    check.near(`Activation energy of the ${name}`, law(values).activationEnergy / 1000, expected, 0.5, {
      unit: 'kJ/mol',
    });
    if (expected < 0) check.below('  R², which shows that it follows no such law', law(values).rSquared, 0.01);
  }
}

export default {
  citation: 'Lee and Onori (2021), Journal of The Electrochemical Society 168, 090527',
  system: 'A DFN that starts at any rate, identified by a particle swarm',
  blocks: ['cell/dfn', 'particle/polynomial'],
  diagrams: [DIAGRAM],
  basis: 'substitute cell',
  notes: [
    "The paper's perturbation initialiser is patented, and is left out. Damped Newton iteration finds the same first state.",
    'The mesh is finite volumes with `nx` cells in every region, in place of its finite differences.',
    'The expected voltages come from a separate solution of its equations.',
    'Its hard starts use a cell whose values it does not give, so they run on its LG M50.',
    'Its measurements may not be passed on, so the swarm fits a simulated discharge, and its errors against them are not checked.',
  ],
  async checks(check) {
    for (const part of [checkDischarge, checkHardStarts, checkSwarm, checkArrhenius]) await part(check);
  },
} satisfies Paper;
