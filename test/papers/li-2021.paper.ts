import { inverse, Matrix } from 'ml-matrix';
import { EnsembleFilter } from '../../blocks/observers/filters/ensemble.ts';
import { SigmaPointFilter } from '../../blocks/observers/filters/sigma-point.ts';
import { Readings } from '../../blocks/observers/readings.ts';
import { setUp } from '../../blocks/observers/setup/index.ts';
import { OBSERVER_PARAMS } from '../../blocks/observers/setup/params.ts';
import { unscented } from '../../blocks/observers/sigma-points.ts';
import { createRandom } from '../../core/index.ts';
import { CART } from '../blocks/observers/cart.ts';
import { counting, numericParams } from '../blocks/observers/probe.ts';
import { errorsFrom, SEEDS } from './estimates.ts';
import { largest, loadPaper, median, type Paper, rms } from './paper.ts';

const DIAGRAM = 'li-2021-adaptive-seik';
const AGEING = 'li-2021-lithium-loss';
const CELL = 'diagrams/cells/li-2021.json';
/** Each electrode's lithium at a stoichiometry of 1, in mol/m2. */
const [NEGATIVE, POSITIVE] = [0.5 * 88e-6 * 35900, 0.55 * 55.8e-6 * 78552];

/** The paper's Q: a variance of 1e-4 on every state, in mol/m3 and K. */
const processNoise = {
  soc: 0,
  temperature: 0.01,
  negativeParticle: 0.01 / 35900,
  positiveParticle: 0.01 / 78552,
  electrolyteDiffusion: 0.01,
};

function statistics({ members }) {
  const states = new Matrix(members.copies.map(({ point }) => [...point.states]));
  const mean = Matrix.columnVector(states.mean('column'));
  states.center('column');
  return {
    mean,
    covariance: states
      .transpose()
      .mmul(states)
      .div(states.rows - 1),
  };
}

/** How far one correction is from the Kalman update of the members' own statistics, on a linear model. */
function distanceFromKalman(update, seed) {
  const { process } = setUp(
    numericParams(OBSERVER_PARAMS, { model: CART, measured: ['position', 'mixed'], processNoise: 0.3 }),
  );
  const filter = new EnsembleFilter(process, { members: 3, update }, createRandom(seed));
  filter.predict();
  filter.observe();
  const before = statistics(filter);
  const readings = new Readings(process.size, [0.4, 0.7]);
  readings.values.set([1, -2]);
  filter.correct(readings);
  const after = statistics(filter);

  const c = Matrix.from1DArray(2, 2, [1, 0, 1, 2]);
  const cross = before.covariance.mmul(c.transpose());
  const gain = cross.mmul(inverse(c.mmul(cross).add(Matrix.diag([0.4 ** 2, 0.7 ** 2]))));
  const mean = gain.mmul(Matrix.columnVector([1, -2]).sub(c.mmul(before.mean))).add(before.mean);
  const covariance = before.covariance.sub(gain.mmul(cross.transpose()));
  return largest([...mean.sub(after.mean).to1DArray(), ...covariance.sub(after.covariance).to1DArray()]);
}

/** Drives a filter by hand on a run's readings, and gives its model's steps in each sample. */
function replay(settings, createFilter, { time, signals }, samples, watch = () => {}) {
  const counter = { steps: 0 };
  const { process } = setUp(numericParams(OBSERVER_PARAMS, settings, { cell: CELL }), { simplify: counting(counter) });
  const filter = createFilter(process);
  const readings = new Readings(process.size, [0.01, 0.1]);
  for (let k = 0; k < samples; k++) {
    const row = time.lastIndexOf(k);
    process.now.inputs[0] = signals.current[row];
    readings.values.set([signals.voltage[row], signals.temperature[row]]);
    filter.observe();
    filter.correct(readings);
    counter.steps = 0;
    filter.predict();
    watch(filter, process);
  }
  return counter.steps;
}

export default {
  citation: 'Li et al. (2021), IEEE Transactions on Industrial Electronics, doi 10.1109/TIE.2021.3095815',
  system: 'Adaptive singular evolutive interpolated Kalman filter',
  blocks: ['enkf', 'ukf', 'cell/ladder'],
  diagrams: [DIAGRAM, AGEING],
  basis: 'substitute cell',
  notes: [
    "The truth is the paper's reduced model, under random pulses with the 8C peak of its FUDS current. The cell's temperature is measured.",
    'The paper prints no plate area, separator or electrolyte; the cell file says what stands in for them.',
    "Adaptation takes the process noise to nearly nothing, which suits a truth that is the filter's own model. " +
      "The paper, on a full model, cuts the temperature's error to 0.15 of a fixed filter's.",
    'The members are mixed by random reflections, where the paper builds one rotation from them.',
  ],
  async checks(check) {
    const distance = (update) => SEEDS.map((seed) => distanceFromKalman(update, seed));
    check.below("One correction against Kalman's mean and covariance", largest(distance('square-root')), 1e-10);
    check.above('The same with perturbed readings', median(distance('perturbed')), 1e-3);

    const loaded = await loadPaper(DIAGRAM);
    const adaptive = loaded.compile();
    const record = { current: 'load.out', voltage: 'voltmeter.out', temperature: 'thermometer.out' };
    const data = adaptive.solve({ record, solver: { stop: 1000 } });
    const { model, measured, initialDeviation } = loaded.diagram.blocks.observer.params;
    const estimated = ['negativeParticle.average', 'positiveParticle.average'];
    const settings = { model, measured, estimated, initialDeviation, inputNoise: 0, modelError: 0, gainError: 0 };
    const lithium = [];
    const seik = (process) => new EnsembleFilter(process, { members: 3, update: 'square-root' }, createRandom(0));
    const steps = replay(
      { ...settings, processNoise: { soc: 0, temperature: 0 } },
      seik,
      data,
      1000,
      (filter, { size }) => {
        filter.observe();
        for (const { vector } of filter.members.copies)
          lithium.push(NEGATIVE * vector[size + 2] + POSITIVE * vector[size + 3]);
      },
    );
    check.below(
      "Drift of every member's lithium in 1000 samples",
      largest(lithium.map((amount) => amount / lithium[0] - 1)),
      1e-9,
    );
    check.near('Steps of the model in a sample', steps, 3, 0);
    const whole = {
      ...settings,
      processNoise,
      parameters: 'sideFlux',
      initialDeviation: { ...initialDeviation, sideFlux: 1e-8 },
    };
    const ukf = (process) => new SigmaPointFilter(process, unscented(1e-3, 2, 0), 40);
    check.near(
      "The same for the UKF on the paper's 40 states",
      replay({ ...whole, processNoise: { ...processNoise, sideFlux: 1e-10 } }, ukf, data, 3),
      81,
      0,
    );

    const fixed = loaded.compile({
      set: {
        trust: 1,
        'observer.adaptation': 0,
        'observer.adaptProcessNoise': false,
        'observer.processNoise': processNoise,
      },
    });
    const healthy = SEEDS.map((seed) => fixed.solve({ set: { seed, fault: 1 } }));
    const early = healthy.map((run) => 100 * Math.abs(errorsFrom(2, run, 'soc')[0]));
    check.below('Error of the state of charge after 3 samples', median(early), 1, { unit: '%' });
    check.below(
      'RMS error of the state of charge after 10 s (paper: 0.2)',
      median(healthy.map((run) => 100 * rms(errorsFrom(10, run, 'soc')))),
      0.3,
      {
        unit: '%',
        headline: true,
      },
    );

    const faulty = SEEDS.map((seed) => adaptive.solve({ set: { seed } }));
    for (const [at, times] of [
      [1499, 1],
      [2200, 10],
    ]) {
      const noise = (k) => median(faulty.map(({ time, signals }) => signals.noise[2 * time.lastIndexOf(at) + k]));
      check.near(`Estimated noise of the voltage at ${at} s`, 1e3 * noise(0), 10 * times, 2 * times, { unit: 'mV' });
      check.near(`Estimated noise of the temperature at ${at} s`, noise(1), 0.1 * times, 0.02 * times, { unit: 'K' });
    }
    const temperatureError = (runs) => median(runs.map((run) => rms(errorsFrom(0, run, 'temperature'))));
    const unadapted = temperatureError(SEEDS.map((seed) => fixed.solve({ set: { seed } })));
    check.below("RMS error of temperature, over a fixed filter's", temperatureError(faulty) / unadapted, 0.5);

    const ageing = (await loadPaper(AGEING)).compile();
    const ends = SEEDS.map((seed) => ageing.solve({ set: { seed } }).final);
    // Each square metre of plate has 26.4 m2 of negative particles.
    const lost = (1e-6 * 26.4 * 2744) / (NEGATIVE * (27859 / 35900) + POSITIVE * (35348 / 78552));
    check.near(
      'Lithium lost to side reactions',
      100 * (1 - median(ends.map(({ health }) => health))),
      100 * lost,
      20 * lost,
      { unit: '%' },
    );
  },
} satisfies Paper;
