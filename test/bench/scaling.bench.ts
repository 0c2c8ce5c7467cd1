// How cost grows with the size and the length of a run.
import { loadDiagram } from '../../dist/index.js';
import { cycled, inFreshProcess, leastTime, rounded } from './timing.ts';

const DISCHARGE = ['Discharge at 1C until 2.5 V'];

/** Compiles and solves in a fresh process, and then solves again. */
const measure = (diagram, repeats) =>
  inFreshProcess(`const simulation = (await cellwire.loadDiagram(${JSON.stringify(diagram)})).compile();
    const runs = Array.from({ length: ${repeats} }, () => simulation.solve().stats);
    const { unknowns, steps, compileMs, solveMs } = runs[0];
    Object.assign(result, { unknowns, steps, compileMs, solveMs, warmMs: Math.min(...runs.map((run) => run.solveMs)) })`);

function bySize(cases, repeats) {
  const rows = cases.map(([name, diagram]) => {
    const { unknowns, steps, compileMs, solveMs, warmMs, megabytes } = measure(diagram, repeats);
    const times = {
      'compile [ms]': compileMs,
      'first run [ms]': solveMs,
      'best run [ms]': warmMs,
      'per unknown and step [ns]': (1e6 * warmMs) / unknowns / steps,
    };
    return [
      name,
      {
        unknowns,
        steps,
        ...Object.fromEntries(Object.entries(times).map(([key, time]) => [key, rounded(time)])),
        'peak [MB]': megabytes,
      },
    ];
  });
  console.table(Object.fromEntries(rows));
}

bySize(
  [20, 52, 104, 208].map((nx) => [`DFN, nx ${nx}`, cycled('cell/dfn', DISCHARGE, { nx })]),
  20,
);

const pack = (series) => {
  const spread = {
    capacitySpread: 0.01,
    contactResistance: '2 mOhm',
    resistanceSpread: 0.2,
    busbarResistance: '0.5 mOhm',
  };
  const steps = [`Discharge at 1C until ${2.8 * series} V`];
  return cycled('pack/series-parallel', steps, { series, parallel: 4, ...spread }, { capacity: '4 * cell.capacity' });
};
bySize(
  [10, 24, 96, 100].map((series) => [`SPMe pack, ${series}s4p`, pack(series)]),
  5,
);

const CYCLE = [...DISCHARGE, 'Charge at 1C until 4.2 V', 'Hold at 4.2 V until C/20'];
const [few, many] = [100, 1000].map((repeat) =>
  inFreshProcess(`const simulation = (await cellwire.loadDiagram(${JSON.stringify(cycled('cell/spm', CYCLE, {}, { repeat }))})).compile();
    const stream = () => new Promise((resolve) => simulation.run().subscribe(({ summary }) => summary && resolve(summary.stats.solveMs)));
    result.ms = Math.min(await stream(), await stream())`),
);
console.log(
  `SPM, streamed: 100 cycles in ${rounded(few.ms)} ms and ${few.megabytes} MB, 1,000 in ${rounded(many.ms)} ms and ${many.megabytes} MB`,
);

const controlled = await loadDiagram({
  cell: 'lg-m50',
  blocks: {
    target: { type: 'ramp', params: { initial: 4.1, slope: -0.8 / 3600 } },
    error: { type: 'sum', params: { signs: '-+' } },
    sensor: { type: 'sensor', params: { sampleTime: 0.1 } },
    controller: { type: 'discrete-pid', params: { sampleTime: 0.1, kp: 5, ki: 2 } },
    cell: { type: 'cell/dfn' },
  },
  wires: [
    ['target.out', 'error.in1'],
    ['cell.voltage', 'sensor.in'],
    ['sensor.out', 'error.in2'],
    ['error.out', 'controller.in'],
    ['controller.out', 'cell.current'],
  ],
  record: { voltage: 'cell.voltage' },
  output: { every: 10 },
});
const run = controlled.compile().start();
const quarters = [1, 2, 3, 4].map((quarter) => rounded(leastTime(() => run.advanceTo(900 * quarter), 1)));
console.log(
  `DFN under a 0.1 s PI controller: the quarters of an hour take ${quarters.join(', ')} ms, to ${rounded(run.read('voltage'))} V`,
);

const names = Array.from({ length: 5000 }, (_, i) => `b${i}`);
const kinds = [
  { type: 'gain', params: { gain: 0.9 } },
  { type: 'integrator' },
  { type: 'saturation', params: { min: -1, max: 1 } },
];
const chain = {
  blocks: Object.fromEntries(names.map((name, i) => [name, i ? kinds[i % kinds.length] : { type: 'sine' }])),
  wires: names.slice(1).map((name, i) => [`b${i}.out`, `${name}.in`]),
  record: { last: `${names.at(-1)}.out` },
  solver: { stop: 0 },
};
console.log(`A chain of 5,000 blocks compiles in ${rounded(measure(chain, 1).compileMs)} ms, in a fresh process`);

const dfn = await loadDiagram(cycled('cell/dfn', DISCHARGE));
const edits = [21, 19, 22, 18, 23, 17, 20].map((nr) =>
  leastTime(() => dfn.compile({ set: { 'cell.nr': nr } }).solve(), 1),
);
console.log(
  `A structural edit of a DFN to its first result: ${rounded(edits.sort((a, b) => a - b)[3])} ms, the median of 7`,
);

// Each kernel alone runs from a warm cache, so this overstates the share of the rest.
const simulation = dfn.compile();
const whole = leastTime(() => simulation.solve(), 300);
const { residuals, jacobians, factorisations } = simulation.solve().stats;
const halfway = simulation.start();
halfway.advanceTo(1800);
const { dae } = halfway;
const kernels = [
  [residuals, () => dae.evaluate()],
  [jacobians, () => dae.linearise()],
  [factorisations, () => dae.linear.factors.factor()],
  [residuals + factorisations, () => dae.linear.solve()],
];
const inKernels = kernels.reduce((total, [calls, kernel]) => total + calls * leastTime(kernel, 20_000), 0);
console.log(
  `Outside the residual, Jacobian and LU kernels: ${Math.round(100 * (1 - inKernels / whole))}% of a DFN run`,
);
