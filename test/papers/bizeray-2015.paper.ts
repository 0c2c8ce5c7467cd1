import { join } from 'node:path';
import { loadDiagram } from '../../index.ts';
import { modelOf } from '../support/model.ts';
import { root } from '../support/needs.ts';
import { type Checks, differences, largest, loadPaper, median, type Paper, rms, valueAt } from './paper.ts';

const DIAGRAM = 'bizeray-2015-collocation-ekf';
const CELL = join(root, 'diagrams/cells/bizeray-2015.json');
const PLANT = {
  soc: 'cell.soc',
  voltage: 'cell.voltage',
  temperature: 'cell.temperature',
  collectors: 'cell.electrolyteDiffusion.collectors',
  reaction: 'cell.charge.negativeReaction',
};

/** The paper's diffusion potential, (RT/F)(1 - 2t+), as a factor on the usual (2RT/F)(1 - t+). */
const AS_PRINTED = { 'cell.electrolyte.thermodynamicFactor': (1 - 2 * 0.435) / (2 * (1 - 0.435)) };

/** From a separate solution of the paper's equations. The voltages are at 300, 900, 1800 and 2700 s over the rate. */
const DISCHARGES = [
  { name: '1C', set: { rate: 1 }, voltages: [3.991, 3.86, 3.732, 3.606], end: 3486, temperature: 304.9 },
  { name: '4C', set: { rate: 4 }, voltages: [3.727, 3.61, 3.49, 3.35], end: 850, temperature: 336.9 },
  {
    name: '4C, diffusion potential as printed',
    set: { rate: 4, ...AS_PRINTED },
    voltages: [3.749, 3.634, 3.516, 3.381],
    end: 852,
    temperature: 335.1,
  },
];

/** The diagram without its sensors and its filter, as a function of tunable values and solver settings. */
async function plantOf(set = {}) {
  const { params, blocks, wires } = (await loadPaper(DIAGRAM)).diagram;
  const kept = { cycler: blocks.cycler, cell: blocks.cell };
  const inner = wires.filter((wire) => wire.every((end) => end.split('.')[0] in kept));
  const plant = await loadDiagram({
    cell: CELL,
    params,
    blocks: kept,
    wires: inner,
    record: PLANT,
    output: { every: 1 },
  });
  const simulation = plant.compile({ set });
  return (values, solver?) => simulation.solve({ set: values, solver });
}

async function checkPlant(check: Checks) {
  const coarse = await plantOf();
  for (const { name, set, voltages, end, temperature } of DISCHARGES) {
    const { time, signals, stop, final } = coarse(set);
    const measured = [300, 900, 1800, 2700].map((t) => valueAt(time, signals.voltage, t / set.rate));
    check.below(`Largest voltage error, ${name}`, 1000 * largest(differences(measured, voltages)), 5, { unit: 'mV' });
    check.near('  time to 3 V', stop.time, end, 0.005 * end, { unit: 's' });
    check.near('  temperature then', final.temperature, temperature, 1, { unit: 'K' });
  }
  const { collectors, reaction } = coarse({ rate: 10 }, { stop: 50 }).final;
  check.near('Electrolyte at the negative collector after 50 s of 10C', collectors[0], 2160, 30, { unit: 'mol/m3' });
  check.near('  at the positive collector', collectors[1], 147, 30, { unit: 'mol/m3' });
  check.near('  negative reaction, separator over collector', reaction.at(-1) / reaction[0], 3.5, 0.2);

  const fine = await plantOf({ degree: 14, separatorDegree: 6, nr: 21 });
  for (const rate of [1, 4, 10]) {
    const [a, b] = [coarse({ rate }), fine({ rate })];
    const times = a.time.filter((t) => t <= b.stop.time);
    const errors = times.map((t, i) => 1000 * (a.signals.voltage[i] - valueAt(b.time, b.signals.voltage, t)));
    check.below(`RMS error against a fine grid, ${rate}C (paper: 10 mV)`, rms(errors), 2, {
      unit: 'mV',
      headline: rate === 10,
    });
    check.below('  largest (paper: 50 mV)', largest(errors), 5, { unit: 'mV' });
  }
}

/** The lithium that each electrode holds at a stoichiometry of 1, over the area. */
const SITES = { negative: 0.5052 * 73.5e-6 * 30555, positive: 0.55 * 70e-6 * 51555 };
const solidLithium = (negativeSoc, positiveSoc) =>
  SITES.negative * (0.0068 + negativeSoc * (0.756 - 0.0068)) +
  SITES.positive * (0.8933 + positiveSoc * (0.465 - 0.8933));

function lithiumDrift({ time, signals }, start) {
  const drifts = signals.socEstimate.map(
    (soc, i) => solidLithium(soc, signals.positiveEstimate[i]) / solidLithium(1, 1) - 1,
  );
  return 100 * largest(drifts.filter((_, i) => time[i] >= start));
}

async function checkFilter(check: Checks) {
  const paper = await loadPaper(DIAGRAM, { record: { positiveEstimate: 'observer.positiveParticleSoc' } });
  const simulation = paper.compile();
  const truth = (await plantOf())({});
  const drifts = [];
  for (const [start, wait] of [
    [15, 200],
    [250, 300],
    [500, 200],
  ]) {
    const at = (name) => valueAt(truth.time, truth.signals[name], start);
    const errors = [1, 2, 3, 4, 5].map((seed) => {
      const set = { start, seed, guess: at('soc') - 0.3, guessTemperature: at('temperature') + 10 };
      const result = simulation.solve({ set, solver: { stop: start + wait } });
      drifts.push(lithiumDrift(result, start));
      return 100 * Math.abs(result.final.socEstimate - result.final.soc);
    });
    check.below(`Error in SOC ${wait} s after a start at ${start} s, 4C`, median(errors), 1, {
      unit: '%',
      headline: start === 15,
    });
  }
  check.below("Largest drift in the estimate's lithium", largest(drifts), 0.05, { unit: '%' });

  // The reactions at 7 Chebyshev points must carry the cell's current. These are their Clenshaw-Curtis weights.
  const weights = [9, 80, 144, 164, 144, 80, 9].map((weight) => (weight / 630) * 73.5e-6 * 0.0982);
  const { signals } = paper
    .compile({
      set: { 'observer.estimated': ['soc', 'temperature', 'positiveParticle.soc', 'charge.negativeReaction'] },
    })
    .solve({ record: { j: 'observer.chargeNegativeReaction' }, output: { times: [15, 20, 25] }, solver: { stop: 30 } });
  const carried = [1, 2, 3, 4].map((back) =>
    weights.reduce((sum, weight, i) => sum + weight * signals.j.at(i - 7 * back), 0),
  );
  check.below(
    "Share of the current that the estimate's reactions miss",
    largest(carried.map((amps) => amps / 8.8 - 1)),
    1e-6,
  );

  const initialDeviation = {
    soc: 0,
    temperature: 10,
    'negativeParticle.stoichiometry': 0.2,
    'positiveParticle.stoichiometry': 0.2,
  };
  const diagonal = paper.compile({ set: { 'observer.snapshots': [], 'observer.initialDeviation': initialDeviation } });
  check.above(
    'Drift in lithium with a diagonal first covariance',
    lithiumDrift(diagonal.solve({ solver: { stop: 25 } }), 15),
    1,
    {
      unit: '%',
    },
  );
}

/** The filter's model, 100 s into 4C: its derivatives by the states, against central differences that solve the unknowns anew. */
async function checkJacobians(check: Checks) {
  const { params, blocks } = (await loadPaper(DIAGRAM)).diagram;
  const model = modelOf(blocks.cell, { outputs: ['voltage', 'temperature'], maxStep: 5 }, { cell: CELL, params });
  const [count, current, start] = [model.states.length, Float64Array.of(8.8), model.initial()];
  check.near('States of the model', count, 209, 0);
  model.step(start, current, 100);
  const point = model.initial();
  for (const [name, method, rows] of [
    ['A', 'rates', count],
    ['C', 'output', 2],
  ] as const) {
    const moved = (j, by, jacobians?) => {
      const values = new Float64Array(rows);
      model.copy(start, point);
      point.states[j] += by;
      return model[method](point, current, values, jacobians) ? values : values.fill(Number.NaN);
    };
    const byState = new Float64Array(rows * count);
    moved(0, 0, { byState });
    // In units of each state's scale, so that no block of the matrix hides another.
    const entries = model.states.flatMap(({ scale }, j) =>
      differences(moved(j, 1e-5 * scale), moved(j, -1e-5 * scale)).map((change, i) => {
        const size = method === 'rates' ? model.states[i].scale : 1;
        return [(byState[i * count + j] * scale) / size, change / 2e-5 / size];
      }),
    );
    const error = rms(entries.map(([exact, numeric]) => exact - numeric)) / rms(entries.map(([exact]) => exact));
    check.below(`  ${name} against finite differences, in relative norm`, error, 1e-4);
  }
}

export default {
  citation: 'Bizeray, Zhao, Duncan and Howey (2015), Journal of Power Sources 296, 400',
  system: 'A thermal DFN by Chebyshev collocation, with an EKF for all its states',
  blocks: ['cell/collocation', 'particle/chebyshev', 'electrolyte/collocation', 'collocation-charge', 'ekf'],
  diagrams: [DIAGRAM],
  basis: 'substitute cell',
  notes: [
    "The paper leaves out the cell's area, OCPs and electrolyte. " +
      'The expected discharges come from a separate solution of its equations, and a fine grid stands in for its finite-element model.',
    'Diffusion is collocated in its integral form, so lithium is conserved exactly. The model has the same 209 states and 16 algebraic unknowns.',
    'It describes the first covariance only in words. Here that is the covariance of snapshots from five runs of the model.',
    'The filter uses the derivatives of the step itself, in place of the exponential of the first Jacobian.',
  ],
  async checks(check) {
    for (const part of [checkPlant, checkFilter, checkJacobians]) await part(check);
  },
} satisfies Paper;
