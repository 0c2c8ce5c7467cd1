import { EigenvalueDecomposition, Matrix, QrDecomposition } from 'ml-matrix';
import { createRandom, loadDiagram, reduce } from '../../index.ts';
import { PAPERS } from './hybrid-cell.ts';
import { differences, largest, loadPaper, type Paper, rms } from './paper.ts';

const NAME = 'moreno-2023-learned-observer';

/** Four modes with two inputs, seen only as 60 states that mix them. */
async function hiddenSystem(check) {
  const random = createRandom(1);
  const normal = (rows, columns) => Matrix.rand(rows, columns, { random: () => random.normal() });
  const mixing = new QrDecomposition(normal(60, 4)).orthogonalMatrix;
  const modes = new Matrix([
    [-0.1, 0.4, 0, 0],
    [-0.4, -0.1, 0, 0],
    [0, 0, -0.03, 0],
    [0, 0, 0, -0.7],
  ]);
  // The mixed states follow the hidden ones, and are learned from their own values alone.
  const drive = normal(4, 2);
  const rates = (A, B) => `[${A.to2DArray().map((row, i) => `sum([${row}] * z) + sum([${B.getRow(i)}] * [a, b])`)}]`;
  const params = {
    inputs: ['a', 'b'],
    states: { x: { initial: 0, width: 60 }, z: { initial: 0, width: 4 } },
    equations: [`der(x) = ${rates(mixing.mmul(modes), mixing.mmul(drive))}`, `der(z) = ${rates(modes, drive)}`],
  };
  const levels = () => normal(1, 30).getRow(0);
  const sampleTime = 0.02;
  const { diagram } = await reduce(
    {
      blocks: { one: { type: 'constant' }, plant: { type: 'equations', params } },
      wires: [
        ['one.out', 'plant.a'],
        ['one.out', 'plant.b'],
      ],
    },
    {
      method: 'dmd',
      orders: { x: 4 },
      sampleTime,
      maxStep: 2e-3,
      trials: [{ inputs: { a: levels(), b: levels() }, durations: new Array(30).fill(0.5) }],
    },
  );
  const { realEigenvalues: re, imaginaryEigenvalues: im } = new EigenvalueDecomposition(
    new Matrix(diagram.blocks.modes.params.A).subMatrix(0, 3, 0, 3),
  );
  const misses = [
    [-0.1, 0.4],
    [-0.1, -0.4],
    [-0.03, 0],
    [-0.7, 0],
  ].map(([rate, turn]) => {
    const [x, y] = [Math.cos, Math.sin].map((part) => Math.exp(rate * sampleTime) * part(turn * sampleTime));
    return Math.min(...re.map((_, k) => Math.hypot(re[k] - x, im[k] - y)));
  });
  check.below('Error of the eigenvalues learned from a hidden system', largest(misses), 1e-8);
}

const FIELDS = [
  {
    state: 'negativeParticle',
    signal: 'negativeParticle.shells',
    port: 'negativeParticleShells',
    order: 9,
    scale: 1,
    most: 2.8e-3,
  },
  {
    state: 'positiveParticle',
    signal: 'positiveParticle.shells',
    port: 'positiveParticleShells',
    order: 6,
    scale: 1,
    most: 2.7e-3,
  },
  {
    state: 'electrolyteDiffusion',
    signal: 'electrolyteConcentration',
    port: 'electrolyteConcentration',
    order: 4,
    scale: 2000,
    most: 5.8e-4,
  },
];

async function learnedProfiles(check, { cell, blocks }) {
  const plant = { cell, blocks: { load: blocks.load, cell: blocks.cell }, wires: [['load.value', 'cell.current']] };
  const trials = blocks.observer.params.trials.map((trial, k) => ({
    ...trial,
    inputs: { ...trial.inputs, ambient: `${[25, 15, 40, 30][k]} degC` },
  }));
  const { diagram, parts } = await reduce(plant, {
    folder: PAPERS,
    method: 'dmd',
    sampleTime: 0.5,
    inputs: ['current', 'ambient'],
    outputs: [...FIELDS.map(({ signal }) => signal), 'electrolytePotential'],
    orders: Object.fromEntries(FIELDS.map(({ state, order }) => [state, order])),
    trials,
  });
  check.below(
    'The largest spectral radius, less 1',
    Math.max(...parts.map(({ spectralRadius }) => spectralRadius)) - 1,
    1e-6,
  );
  const pairs = [...FIELDS, { signal: 'electrolytePotential', port: 'electrolytePotential' }];
  const beside = {
    ...plant,
    subsystems: { learned: diagram },
    blocks: { ...plant.blocks, room: { type: 'constant', params: { value: '30 degC' } }, learned: { type: 'learned' } },
    wires: [...plant.wires, ['load.value', 'learned.current'], ['room.out', 'learned.ambient']],
    record: {
      ...Object.fromEntries(
        pairs.flatMap(({ signal, port }) => [
          [port, `cell.${signal}`],
          [`${port} learned`, `learned.${port}`],
        ]),
      ),
      surface: 'cell.negativeSurface',
      average: 'cell.negativeParticle.average',
    },
    output: { times: Array.from({ length: 419 }, (_, k) => 10 * k + 2) },
  };
  const { signals } = (await loadDiagram(beside, { folder: PAPERS })).compile().solve();
  const errorOf = (port) => rms(differences(signals[port], signals[`${port} learned`]));
  for (const { state, port, order, scale, most } of FIELDS) {
    check.below(`Scaled RMS error of ${order} modes of ${state} (Table 2)`, errorOf(port) / scale, most);
  }
  // The paper measures the electrolyte's potential from the negative collector's end of it.
  const misses = differences(signals.electrolytePotential, signals['electrolytePotential learned']);
  const potentialError = rms(misses.map((miss, k) => miss - misses[k - (k % 129)]));
  check.below(
    "RMS error of the electrolyte's potential, read from the modes and the current",
    1000 * potentialError,
    9.5,
    { unit: 'mV' },
  );
  check.above(
    'RMS error of counting charge, at the negative surface',
    rms(differences(signals.surface, signals.average)),
    FIELDS[0].most,
  );
}

function observer(check, simulation) {
  const errorsOf = (set) => {
    const { signals } = simulation.solve({ set, output: { times: Array.from({ length: 2100 }, (_, k) => 2 * k) } });
    return ['negativeSurface', 'positiveSurface', 'voltage'].map((name) =>
      differences(signals[`${name}Estimate`], signals[name]),
    );
  };
  const [alone, filtered] = [errorsOf({ 'voltmeter.dropout': 1 }), errorsOf({})];
  for (const [i, side] of ['negative', 'positive'].entries()) {
    check.near(`With no readings, the RMS error of the ${side} surface`, rms(alone[i]), 0.05, 0.003);
    check.below(`RMS error of the ${side} surface with the filter (its Table 3)`, rms(filtered[i]), [0.019, 0.028][i], {
      headline: true,
    });
    check.below('At the end', Math.abs(filtered[i].at(-1)), 0.01);
  }
  check.below('RMS error of the corrected voltage', 1000 * rms(filtered[2]), 2.9, { unit: 'mV' });
}

export default {
  citation: 'Moreno and Schaum (2023), Algorithms 16, 73',
  system: 'An EKF on modes learned by dynamic mode decomposition with control',
  blocks: ['dmd-ekf', 'cell/eam', 'discrete-state-space'],
  diagrams: [NAME],
  basis: 'substitute cell',
  notes: [
    "The potentials, rate constants, trials and the filter's tuning are substitutes, as the paper gives none that can be used.",
    'The potentials follow the present current, which a field that is driven by the last one cannot. They are read from the modes and the current instead.',
  ],
  async checks(check) {
    const loaded = await loadPaper(NAME);
    await hiddenSystem(check);
    await learnedProfiles(check, loaded.diagram);
    observer(check, loaded.compile());
  },
} satisfies Paper;
