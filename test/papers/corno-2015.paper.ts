import { inverse, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { semiSeparableEkf } from '../../blocks/observers/semi-separable/block.ts';
import { apply } from '../../blocks/observers/semi-separable/matrix.ts';
import { Tangent } from '../../blocks/observers/semi-separable/tangent.ts';
import { Tile } from '../../blocks/observers/semi-separable/tile.ts';
import { setUp } from '../../blocks/observers/setup/index.ts';
import { defineBlock, loadDiagram } from '../../index.ts';
import { between, millivolts, PAPERS, sampled } from './hybrid-cell.ts';
import { differences, largest, loadPaper, median, type Paper, rms } from './paper.ts';

const [CHAIN, FILTER] = ['corno-2015-chain-of-slices', 'corno-2015-structured-ekf'];
const percent = { unit: '%' };
const EULER = { method: 'euler', step: 0.05 };

/** One block of the paper's diagram under a constant current, which is the parameter `current`. */
async function alone({ cell, params, blocks }, name, set = {}) {
  const diagram = {
    cell,
    params: { ...params, current: 60 },
    blocks: { load: { type: 'constant', params: { value: 'current' } }, [name]: blocks[name] },
    wires: [['load.out', `${name}.current`]],
    record: { voltage: `${name}.voltage` },
    output: { times: [] },
  };
  return (await loadDiagram(diagram, { folder: PAPERS })).compile({ set: { [`${name}.voltageMargin`]: 0, ...set } });
}

async function model(check, loaded) {
  const times = between(80);
  const result = loaded.compile().solve({ output: { times } });
  const { mean, peak } = millivolts(sampled(result, 'chainVoltage', times), sampled(result, 'voltage', times));
  check.that('The pulses of 10C to 40C run to their end', result.stop.time === 80, '80', String(result.stop.time), {
    unit: 's',
  });
  check.below("The chain's peak error", peak, 100, { unit: 'mV' });
  check.below('Its mean error', mean, 20, { unit: 'mV' });

  const [full, chain] = [await alone(loaded.diagram, 'cell'), await alone(loaded.diagram, 'chain')];
  for (const rate of [10, 30, 50]) {
    const set = { soc: 1, current: 6 * rate };
    const [exact, { stop, stats }] = [
      full.solve({ set, solver: { stop: 500 } }),
      chain.solve({ set, solver: { stop: 500, ...EULER } }),
    ];
    check.below(
      `Error of the charge at 2.7 V and ${rate}C, of the capacity`,
      (100 * 6 * rate * Math.abs(stop.time - exact.stop.time)) / 3600 / 7.19,
      12,
      percent,
    );
    if (rate > 10) continue;
    check.near('Its states, with no unknowns', stats.unknowns, 249, 0);
    check.near('Newton factorisations, in steps of 0.05 s', stats.factorisations, 0, 0);
  }
}

/** The filter's own model and its derivatives, at rest at half charge. */
async function openFilter({ cell, params, blocks }) {
  let opened = {};
  const probe = defineBlock({
    ...semiSeparableEkf,
    type: 'probe',
    sampled(context) {
      const { process } = setUp(context.params);
      opened = { model: process.model, tangent: new Tangent(process.model, process) };
      return semiSeparableEkf.sampled(context);
    },
  });
  const diagram = {
    cell,
    params,
    blocks: { zero: { type: 'constant', params: { value: 0 } }, observer: { ...blocks.observer, type: 'probe' } },
    wires: [
      ['zero.out', 'observer.current'],
      ['zero.out', 'observer.voltage'],
    ],
  };
  const run = (await loadDiagram(diagram, { folder: PAPERS, blocks: [probe] }))
    .compile({ set: { guess: 0.5, 'observer.offset': 1 } })
    .start();
  return { ...opened, run };
}

async function structure(check, diagram) {
  const { model, tangent } = await openFilter(diagram);
  const size = model.states.length;
  const [point, rest] = [model.initial(), new Float64Array(1)];
  const [A, C] = [
    [size, model.rates],
    [model.outputs.length, model.output],
  ].map(([rows, evaluate]) => {
    const byState = new Float64Array(rows * size);
    evaluate.call(model, point, rest, new Float64Array(rows), { byState });
    return Matrix.from1DArray(rows, size, byState).mulRowVector([...tangent.scales.slice(0, size)]);
  });
  A.divColumnVector([...tangent.scales.slice(0, size)]);

  const half = Matrix.mul(A, 0.5);
  const assembled = inverse(Matrix.eye(size).sub(half))
    .mmul(Matrix.eye(size).add(half))
    .selection(tangent.columns, tangent.columns);
  tangent.findTransition(point);
  const misses = tangent.columns.map((_, j) => {
    const column = new Float64Array(size);
    apply(column, tangent.transition, new Float64Array(size).with(j, 1));
    return largest(differences(column, assembled.getColumn(j)));
  });
  check.below(
    'The transition from the slices, against that of the assembled model',
    largest(misses) / assembled.abs().max(),
    1e-8,
  );

  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(A, { computeLeftSingularVectors: false });
  const still = [...diagonal.keys()].filter((k) => diagonal[k] < 1e-10 * diagonal[0]);
  check.near('Zero eigenvalues at half charge', still.length, 3, 0);
  const seen = C.mmul(rightSingularVectors.subMatrixColumn(still))
    .to2DArray()
    .map((row) => row.map((value) => value / Math.hypot(...row)));
  const rankOf = (rows) =>
    new SingularValueDecomposition(new Matrix(rows), { autoTranspose: true }).diagonal.filter((value) => value > 1e-6)
      .length;
  check.near('How many of them the voltage shows', rankOf(seen.slice(0, 1)), 1, 0);
  check.near('With the virtual measurements', rankOf(seen.slice(0, 3)), 3, 0);
}

function estimation(check, loaded) {
  const simulation = loaded.compile();
  const runs = [1, 2, 3].map((seed) => {
    const { time, signals } = simulation.solve({ set: { seed } });
    const errors = differences(signals.socEstimate, signals.soc).map((error) => 100 * error);
    return { all: rms(errors), late: largest(errors.filter((_, i) => time[i] >= 100)) };
  });
  check.below(
    'Thirty pulses of 10C from 5% off: RMS error of the state of charge (paper: 1.7)',
    median(runs.map(({ all }) => all)),
    2.5,
    { ...percent, headline: true },
  );
  check.below('Its largest error after 100 s', median(runs.map(({ late }) => late)), 3, percent);
  const { final } = simulation.solve({ set: { 'voltmeter.dropout': 1 }, solver: { stop: 30 } });
  check.near('With no readings the error stays at', 100 * (final.soc - final.socEstimate), 5, 0.1, percent);
}

/** The least CPU time of a few equal stretches of a run, after one to warm up. */
function cpuTime(run, stretch) {
  const times = [1, 2, 3, 4].map((k) => {
    const before = process.cpuUsage();
    run.advanceTo(k * stretch);
    return process.cpuUsage(before).user;
  });
  return Math.min(...times.slice(1));
}

/** The size of all the tiles that two seconds of the filter's algebra fill, once its orders have grown. */
function entriesFilled(run) {
  run.advanceTo(10);
  const { clear } = Tile.prototype;
  let count = 0;
  Tile.prototype.clear = function counted(rows, columns) {
    count += rows * columns;
    return clear.call(this, rows, columns);
  };
  run.advanceTo(12);
  Tile.prototype.clear = clear;
  return count;
}

async function scaling(check, chain, filter) {
  const slices = [3, 6, 12, 24];
  const slope = (costs) => {
    const centred = slices.map((count) => Math.log(count / Math.sqrt(3 * 24)));
    return centred.reduce((sum, x, i) => sum + x * Math.log(costs[i]), 0) / centred.reduce((sum, x) => sum + x * x, 0);
  };
  const small = { nodes: 10, 'cell.nx': 3, 'cell.particle': 'pade' };
  const [simulating, filtering] = [[], []];
  for (const count of slices) {
    const simulation = await alone(chain.diagram, 'chain', {
      nodes: 10,
      slices: count,
      'chain.holdTime': 0,
      current: 6,
    });
    simulating.push(cpuTime(simulation.start({ solver: { method: 'euler', step: 1e-3 } }), 3));
    filtering.push(entriesFilled(filter.compile({ set: { ...small, slices: count } }).start()));
  }
  check.below("From 9 to 72 slices, the exponent of the simulator's cost", slope(simulating), 1.3);
  check.below("That of the work in the filter's algebra", slope(filtering), 1.3);

  const { blocks } = filter.diagram;
  const { tolerance: _, ...params } = blocks.observer.params;
  const dense = await loadDiagram(
    { ...filter.diagram, blocks: { ...blocks, observer: { type: 'ekf', params: { ...params, rank: 69 } } } },
    { folder: PAPERS },
  );
  const [ours, theirs] = [filter, dense].map(
    (loaded) => loaded.compile({ set: small }).solve({ solver: { stop: 60 } }).signals.socEstimate,
  );
  check.below(
    "The filter's state of charge against the dense filter's",
    100 * largest(differences(ours, theirs)),
    0.1,
    percent,
  );
}

export default {
  citation: 'Corno, Bhatt, Savaresi and Verhaegen (2015), IEEE Trans. Control Systems Technology',
  system: 'A chain of slices, and an EKF with virtual measurements in semi-separable form',
  blocks: ['cell/ladder', 'particle/finite-difference', 'semi-separable-ekf'],
  diagrams: [CHAIN, FILTER],
  basis: 'substitute cell',
  notes: [
    'The paper gives no cell values and no units for its covariances. This is the cell of Smith (2006), with a tuning of our own.',
    "Held for 0.05 s, the slices' currents ring in the last seconds of the 10C discharge, where the negative potential is steep. " +
      'That potential is held below a stoichiometry of 0.005.',
    'The filter finds its slices from the pattern of the Jacobian, so they need not be those of the mesh, and it steps its estimate implicitly.',
  ],
  async checks(check) {
    const [chain, filter] = [await loadPaper(CHAIN), await loadPaper(FILTER)];
    await model(check, chain);
    await structure(check, filter.diagram);
    estimation(check, filter);
    await scaling(check, chain, filter);
  },
} satisfies Paper;
