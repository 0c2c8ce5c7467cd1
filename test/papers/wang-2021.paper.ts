import { EnsembleFilter } from '../../blocks/observers/filters/ensemble.ts';
import { Readings } from '../../blocks/observers/readings.ts';
import { setUp } from '../../blocks/observers/setup/index.ts';
import { OBSERVER_PARAMS } from '../../blocks/observers/setup/params.ts';
import { createRandom } from '../../core/index.ts';
import { counting, numericParams } from '../blocks/observers/probe.ts';
import { SEEDS } from './estimates.ts';
import { differences, largest, loadPaper, median, type Paper, rms, valueAt } from './paper.ts';

const DIAGRAM = 'wang-2021-temperature-from-voltage';
const DISCHARGES = [
  { rate: 1, rise: 5, samples: 3408, voltages: [3.653, 3.379], error: 0.3 },
  { rate: 2, rise: 15, samples: 1648, voltages: [3.385, 3.117], error: 0.5 },
  { rate: 3, rise: 25, samples: 1027, voltages: [3.118, 2.86], error: 0.8 },
];

const [WALK, NOISE, INPUT, READING] = [0.2, 0.3, 0.7, 4];
const LINEAR = {
  params: { p: 1 },
  inputs: { u: {} },
  outputs: { y: {} },
  blocks: {
    plant: {
      type: 'equations',
      params: { inputs: ['u'], states: { c: 1 }, equations: ['der(c) = u + 0.5 * p', 'y = 2 * c - 3 * p'] },
    },
  },
  wires: [
    ['inputs.u', 'plant.u'],
    ['plant.y', 'outputs.y'],
  ],
};

/** One sample of the filter on a linear plant, with the draws that it took. */
function oneSample(update) {
  const settings = {
    model: 'linear',
    parameters: 'p',
    processNoise: { 'plant.c': 0, p: WALK },
    initialDeviation: 1,
    initialInputs: INPUT,
  };
  const counter = { steps: 0 };
  const params = numericParams(OBSERVER_PARAMS, settings, { subsystems: { linear: LINEAR } });
  const { process } = setUp(params, { simplify: counting(counter) });
  const [random, draws] = [createRandom(1), []];
  const recorded = { ...random, normal: () => draws[draws.push(random.normal()) - 1] };
  const filter = new EnsembleFilter(process, { members: 5, update }, recorded);
  const members = () => filter.members.copies.map(({ vector: [c, p] }) => ({ c, p }));
  const before = members();
  const readings = new Readings(process.size, [NOISE]);
  readings.values[0] = READING;
  filter.predict();
  filter.observe();
  filter.correct(readings);
  return { before, after: members(), draws, steps: counter.steps };
}

/** The paper's Algorithm 1, by hand. */
function algorithm(before, draws) {
  const mean = (a) => a.reduce((sum, value) => sum + value) / a.length;
  const covariance = (a, b) => (mean(a.map((x, n) => (x - mean(a)) * (b[n] - mean(b)))) * a.length) / (a.length - 1);
  const data = before.map((_, n) => READING + NOISE * draws[before.length + n]);
  const correct = (x, y) =>
    x.map((v, n) => v + (covariance(x, y) / (covariance(y, y) + NOISE ** 2)) * (data[n] - y[n]));
  const step = (p) => before.map(({ c }, n) => c + INPUT + 0.5 * p[n]);
  const output = (p) => step(p).map((c, n) => 2 * c - 3 * p[n]);
  const walked = before.map(({ p }, n) => p + WALK * draws[n]);
  const p = correct(walked, output(walked));
  return correct(step(p), output(p)).map((c, n) => ({ c, p: p[n] }));
}

const gap = (a, b) => largest(a.flatMap(({ c, p }, n) => [c - b[n].c, p - b[n].p]));

export default {
  citation: 'Wang et al. (2021), Journal of Energy Storage',
  system: 'Dual ensemble Kalman filter: temperature from voltage alone',
  blocks: ['enkf', 'cell/eam'],
  diagrams: [DIAGRAM],
  basis: 'substitute cell',
  notes: [
    "The paper gives neither its data nor its potentials, so the truth is its model with Chen's, under an imposed ramp of temperature. " +
      'On its own data it reports 0.11, 0.26 and 0.32 K.',
    'The voltage moves by only about 1 mV for each kelvin, so a few millivolts of model error read as several kelvin.',
  ],
  async checks(check) {
    const loaded = await loadPaper(DIAGRAM);
    const simulation = loaded.compile();
    for (const { rate, rise, samples, voltages, error } of DISCHARGES) {
      const runs = SEEDS.map((seed) => simulation.solve({ set: { rate, warming: (rise * rate) / 3600, seed } }));
      const [{ stop, time, signals }] = runs;
      check.near(`Time to 2.5 V at ${rate}C`, stop.time, samples, 0.04 * samples, { unit: 's' });
      for (const [k, at] of [600 / rate, 1800 / rate].entries()) {
        check.near(`Voltage after ${at} s at ${rate}C`, valueAt(time, signals.voltage, at), voltages[k], 0.01, {
          unit: 'V',
        });
      }
      const errors = runs.map((run) => differences(run.signals.temperatureEstimate, run.signals.temperature));
      check.below(
        `RMS error of temperature at ${rate}C (paper: ${[0.11, 0.26, 0.32][rate - 1]})`,
        median(errors.map(rms)),
        error,
        {
          unit: 'K',
          headline: rate === 1,
        },
      );
      check.below(`Largest error of temperature at ${rate}C`, median(errors.map(largest)), 2, { unit: 'K' });
    }

    const [samples, resting] = [200, loaded.compile({ set: { rate: 0, warming: 0.05, members: 200 } })];
    const rests = SEEDS.map((seed) => resting.solve({ set: { seed }, solver: { stop: samples } }).final);
    const moved = rests.map(({ temperatureEstimate }) => Math.abs(temperatureEstimate - 298.15));
    const growth = rests.map(({ temperatureDeviation }) => (temperatureDeviation ** 2 - 1 / 3) / (1e-3 * samples));
    check.below('At rest, the estimate moves in a rise of 10 K by', median(moved), 1.5, { unit: 'K' });
    check.near("At rest, its variance's growth over the random walk's", median(growth), 1, 0.3);

    const [dual, joint] = [oneSample('dual'), oneSample('perturbed')];
    check.below('One sample against Algorithm 1 by hand', gap(dual.after, algorithm(dual.before, dual.draws)), 1e-12);
    check.near('Steps of the model for each member', dual.steps / dual.after.length, 2, 0);
    check.above("Distance from a joint filter's members", gap(dual.after, joint.after), 1e-6);
  },
} satisfies Paper;
