import {
  CRANK_NICOLSON,
  compileVariant,
  eigenfunction,
  FIXED_STEP,
  leastTimes,
  operationsOf,
  PARABOLA,
  VARIANTS_DIAGRAM,
} from './ahmed-2024-variants.ts';
import {
  type Checks,
  differences,
  largest,
  loadPaper,
  median,
  type Paper,
  rms,
  simulatePaper,
  valueAt,
} from './paper.ts';

const FILTER_DIAGRAM = 'ahmed-2024-central-difference-filter';
const steps = ['Discharge at 1C for 3000 s'];

/** The negative surface stoichiometry at 1, 10, 100, 1000 and 3000 s, from a separate solution of each method. */
const SURFACES = [
  ['Crank-Nicolson', CRANK_NICOLSON, [0.75282, 0.74382, 0.71135, 0.54814, 0.21843]],
  ['5 modes', eigenfunction(5), [0.74867, 0.74304, 0.71135, 0.54814, 0.21843]],
  ['quartic', 'polynomial', [0.75007, 0.74614, 0.71415, 0.54802, 0.21843]],
  ['parabola', PARABOLA, [0.71262, 0.71114, 0.69631, 0.548, 0.21843]],
] as const;

async function checkParticles(check: Checks) {
  const runs = [];
  for (const [name, particle, expected] of SURFACES) {
    const { time, signals } = await simulatePaper(VARIANTS_DIAGRAM, { set: { model: 'cell/spm', particle, steps } });
    const everySecond = (signal) =>
      Array.from({ length: 3001 }, (_, t) => signal[time.findIndex((at) => at > t - 1e-6)]);
    const run = { negative: everySecond(signals.negativeSurface), positive: everySecond(signals.positiveSurface) };
    const errors = differences(
      [1, 10, 100, 1000, 3000].map((t) => run.negative[t]),
      expected,
    );
    check.below(`Largest error in the negative surface, ${name}`, largest(errors), 3e-4);
    runs.push(run);
  }
  for (const [side, expected] of Object.entries({ negative: 0.0073, positive: 0.0084 })) {
    const departure = largest(differences(runs[0][side], runs[1][side]));
    check.near(`5 modes against Crank-Nicolson, ${side} (paper: 0.008)`, departure, expected, 5e-4, {
      headline: side === 'positive',
    });
  }
}

async function checkElectrolytes(check: Checks) {
  const record = { collectors: 'cell.electrolyteDiffusion.collectors', cells: 'cell.electrolyteConcentration' };
  const pores = [73.5 * 0.385, 20 * 0.724, 70 * 0.485];
  for (const [electrolyte, early] of Object.entries({
    polynomial: [1055.7, 956.9],
    'finite-volume': [1049.7, 960.7],
  })) {
    const simulation = (await loadPaper(VARIANTS_DIAGRAM, { record })).compile({ set: { electrolyte } });
    const finals = [10, 600].map((stop) => simulation.solve({ solver: { stop } }).final);
    const ends = finals.flatMap(({ collectors, cells }) =>
      electrolyte === 'polynomial' ? collectors : [cells[0], cells[29]],
    );
    const error = largest(differences(ends, [...early, 1083.3, 936]));
    check.below(`Largest error in the end concentrations, ${electrolyte}`, error, 2, { unit: 'mol/m3' });
    const salt = (cells) => cells.reduce((total, c, i) => total + pores[Math.floor(i / 10)] * c, 0);
    check.below(
      '  change in the salt',
      largest(finals.map(({ cells }) => salt(cells) / salt(new Array(30).fill(1000)) - 1)),
      1e-9,
    );
  }

  const spm = await simulatePaper(VARIANTS_DIAGRAM, { set: { model: 'cell/spm', steps } });
  for (const [t, expected] of [
    [600, 3.8776],
    [1800, 3.7426],
    [3000, 3.6953],
  ]) {
    check.near(`SPM voltage at ${t} s`, valueAt(spm.time, spm.signals.voltage, t), expected, 0.002, { unit: 'V' });
  }
  // The paper's ESPM has the bulk conductivity, and no resistance in the solids.
  const bulk = ['negative', 'separator', 'positive'].map((region) => [`cell.charge.${region}TransportEfficiency`, 1]);
  const solids = { 'cell.negative.conductivity': 1e6, 'cell.positive.conductivity': 1e6 };
  const espm = await simulatePaper(VARIANTS_DIAGRAM, { set: { steps, ...solids, ...Object.fromEntries(bulk) } });
  check.near('ESPM less SPM, settled', 1000 * (espm.final.voltage - spm.final.voltage), -13.5, 1, { unit: 'mV' });
}

async function checkFilter(check: Checks) {
  const simulation = (await loadPaper(FILTER_DIAGRAM)).compile();
  const runs = [1, 2, 3].map((seed) => {
    const began = process.cpuUsage();
    const { time, signals } = simulation.solve({ set: { seed } });
    const { user, system } = process.cpuUsage(began);
    const error = (name, from) =>
      differences(signals[`${name}Estimate`], signals[name]).filter((_, i) => time[i] >= from);
    return {
      positive: largest(error('positive', 600)),
      negative: largest(error('negative', 2999)),
      voltage: 1000 * rms(error('voltage', 60)),
      seconds: (user + system) / 1e6,
    };
  });
  const typical = (name) => median(runs.map((run) => run[name]));
  check.below('CDKF: largest error in the positive stoichiometry from 600 s', typical('positive'), 0.002);
  check.below('  in the negative one at 3000 s', typical('negative'), 0.005);
  check.below('  RMS in the true voltage from 60 s', typical('voltage'), 1.5, { unit: 'mV' });
  check.below('  CPU time of a discharge', Math.min(...runs.map(({ seconds }) => seconds)), 4.5, { unit: 's' });
}

const RISING_COSTS = [
  ['SPM, parabola', 'SPM, quartic', 'SPM, 5 modes'],
  ['ESPM, polynomial electrolyte', 'ESPM, finite volumes'],
  ['SPM, quartic', 'ESPM, finite volumes', 'ROM-P2D'],
];

async function checkCosts(check: Checks) {
  for (const names of RISING_COSTS) {
    const counts = names.map(operationsOf);
    const rises = counts.slice(1).every((count, i) => count > counts[i]);
    check.that(`Operations: ${names.join(' < ')}`, rises, 'rising', counts.join(', '));
  }
  check.between(
    'Operations: 100 modes over 50',
    operationsOf('SPM, 100 modes') / operationsOf('SPM, 50 modes'),
    1.5,
    2.5,
  );
  const simulations = await Promise.all(
    ['SPM, 5 modes', 'SPM, Crank-Nicolson'].map((name) => compileVariant(name, 'discharge')),
  );
  const [modes, crankNicolson] = leastTimes(simulations, FIXED_STEP, 2);
  check.below('CPU time: 5 modes over Crank-Nicolson (paper: 0.21)', modes / crankNicolson, 1);
  check.below('CPU time of an SPM discharge in steps of 0.1 s', modes, 2.256, { unit: 's', headline: true });
}

export default {
  citation: 'Ahmed, Mao, Liu, Yu, Fowler and Chen (2024), Batteries 10, 439',
  system: 'Interchangeable diffusion solvers and a central-difference Kalman filter, timed',
  blocks: [
    'particle/crank-nicolson',
    'particle/eigenfunction',
    'particle/polynomial',
    'electrolyte/polynomial',
    'cell/eam',
    'cdkf',
  ],
  diagrams: [VARIANTS_DIAGRAM, FILTER_DIAGRAM],
  basis: 'substitute cell',
  notes: [
    "The paper leaves out the cell's OCPs, porosities and loads. " +
      'The expected values come from a separate solution of its equations, with its misprints corrected.',
    "Its ratios of run times, up to 735, mostly measure Python's interpreter. " +
      'Compiled, the small variants take nearly the same time, so their order is checked by counting operations. ' +
      '`npm run bench -- variants` gives the times.',
  ],
  async checks(check) {
    for (const part of [checkParticles, checkElectrolytes, checkFilter, checkCosts]) await part(check);
  },
} satisfies Paper;
