import { join } from 'node:path';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { groupedModes } from '../../blocks/reduced/grouping.ts';
import { FARADAY, GAS_CONSTANT, loadDiagram, reduce, simulate } from '../../index.ts';
import { between, bisect, load, millivolts, PAPERS, pulses, sampled, withModel } from './hybrid-cell.ts';
import { differences, largest, loadPaper, type Paper, valueAt } from './paper.ts';

const [LIMITS, REDUCED, GOVERNOR] = ['pulse-limits', 'reduced-model', 'current-governor'].map(
  (topic) => `smith-2006-${topic}`,
);
const cell = join(PAPERS, '../cells/smith-2006.json');
const mV = { unit: 'mV' };

async function fullModel(check) {
  const simulation = (await loadPaper(LIMITS)).compile({ set: { 'cell.voltageMargin': 0 } });
  const pulse = (soc, current, stop, margin = 0) =>
    simulation.solve({ set: { soc, current, 'cell.voltageMargin': margin }, solver: { stop } });
  const lowest = (soc, current) => 1000 * Math.min(...pulse(soc, current, 2, 1).signals.anodePotential);
  const chargeLimit = (soc) => -bisect((size) => pulse(soc, -size, 2, 1).final.voltage - 3.9, 0, 160, 0.05);
  check.between('240 A from half charge reaches 2.7 V after', pulse(0.5, 240, 60).stop.time, 6, 6.7, {
    unit: 's',
    headline: true,
  });
  const limit = chargeLimit(0.5);
  check.near('The 2 s charge from half charge that ends at 3.9 V', limit, -101, 3, { unit: 'A', headline: true });
  check.near('Its lowest anode potential', lowest(0.5, limit), 90.4, 1.5, mV);
  check.near('The same from full charge', lowest(1, chargeLimit(1)), 80.2, 0.5, mV);
  check.near('The lowest anode potential of -155 A for 2 s', lowest(0.5, -155), 80.2, 1.5, mV);
  const lasting = bisect((current) => 17.999 - pulse(0.5, current, 18).stop.time, 100, 200, 0.5);
  check.near('The 18 s discharge limit from half charge', lasting, 160, 16, { unit: 'A' });
  check.between('300 A from full charge reaches 2.7 V after', pulse(1, 300, 60).stop.time, 0.8 * 12, 1.2 * 13, {
    unit: 's',
  });
}

async function groupedParticle(check) {
  const pace = 2e-16 / 1e-6 ** 2;
  // A thousandth of the thesis's 1 A/cm3, which would empty the particle.
  const particle = (modes) => ({
    cell,
    blocks: {
      flux: { type: 'constant', params: { value: 1e3 } },
      particle: { type: 'particle/residue-grouped', params: { modes, fastest: (4 * Math.PI * 10) / pace } },
    },
    wires: [['flux.out', 'particle.reaction']],
    record: { surface: 'particle.surface', average: 'particle.average' },
    solver: { rtol: 1e-10, atol: 1e-13 },
  });
  const roots = Array.from({ length: 1000 }, (_, k) =>
    bisect((x) => Math.tan(x) - x, (k + 1) * Math.PI, (k + 1.5) * Math.PI, 1e-9),
  );
  const scale = 1e-4 / (17400 * FARADAY * 2e-12);
  const series = (t) => -scale * roots.reduce((lag, x) => lag - (2 / x ** 2) * Math.exp(-(x ** 2) * pace * t), 0.2);
  const times = Array.from({ length: 240 }, (_, k) => 1e-3 * 10 ** (k / 40));
  for (const [modes, expected] of [
    [3, 9.84],
    [4, 5.31],
    [5, 2.61],
  ]) {
    const result = await simulate(particle(modes), { output: { times } });
    const lag = differences(sampled(result, 'surface', times), sampled(result, 'average', times));
    const error = largest(lag.map((value, i) => 1e3 * 0.0161 * value - series(times[i])));
    check.near(`Peak error of ${modes} grouped modes (Table 5.1)`, 1e4 * error, expected, expected / 100, {
      unit: '1e-4 mol/cm3',
    });
  }
  const poles = groupedModes(5, (4 * Math.PI * 10) / pace).rates.map((rate) => rate * pace);
  const misses = [0.00603, 0.0534, 0.498, 4.64, 41.8].map((pole, k) => poles[k] / pole - 1);
  check.below('The five grouped poles are off by', 100 * largest(misses), 1, { unit: '%' });
}

/** The parts of the reduced model's voltage under a tiny current that has settled. */
async function steadyImpedances(check) {
  const current = 1e-3;
  const record = Object.fromEntries(
    ['negative', 'positive'].flatMap((side) => [
      [`${side}Ocp`, `reduced.${side}Ocp.ocp`],
      [`${side}Rested`, `reduced.${side}Ocp.rested`],
      [`${side}Overpotential`, `reduced.${side}Kinetics.overpotential`],
    ]),
  );
  const { final } = await simulate(
    {
      cell,
      blocks: {
        load: { type: 'constant', params: { value: current } },
        reduced: { type: 'models/smith-2006-scheduled.json', params: { soc: 0.5 } },
      },
      wires: [['load.out', 'reduced.current']],
      record: { ...record, salt: 'reduced.electrolyteConcentration' },
      solver: { stop: 3000, rtol: 1e-9, atol: 1e-12 },
    },
    { folder: PAPERS },
  );
  // The profiles are flat at the collectors.
  const ends = { negative: 0, positive: -1 };
  const parts = Object.entries(ends).flatMap(([side, end]) => [
    final[`${side}Ocp`].at(end) - final[`${side}Rested`],
    final[`${side}Overpotential`].at(end),
  ]);
  const salt = ((2 * GAS_CONSTANT * 298.15) / FARADAY) * (1 - 0.363) * Math.log(final.salt[0] / final.salt.at(-1));
  const expected = {
    'negative diffusion': 365,
    'negative kinetics': 7.85,
    'positive diffusion': 2500,
    'positive kinetics': 14.5,
    'salt diffusion': 213,
  };
  for (const [i, [name, value]] of Object.entries(expected).entries()) {
    const measured = (1e6 * Math.abs([...parts, salt][i])) / current;
    check.near(`Steady impedance of ${name} (Table 6.1)`, measured, value, 0.03 * value, { unit: 'uOhm' });
  }
}

async function reducedModels(check) {
  const source = join(PAPERS, `${LIMITS}.json`);
  const [scheduled, linear] = [await reduce(source), await reduce(source, { linear: true })];
  check.near('States of the reduced model', scheduled.states, 12, 0);
  const compare = (simulation, set, times) => {
    const result = simulation.solve({ set, output: { times } });
    return millivolts(sampled(result, 'reducedVoltage', times), sampled(result, 'voltage', times));
  };
  const withLinear = await withModel(REDUCED, linear.diagram);
  const small = compare(withLinear.compile({ set: pulses(5, 30) }), {}, between(100));
  check.below('Peak error of the linear model on five 30 A pulses', small.peak, 5, mV);

  const full = (await loadPaper(LIMITS)).compile();
  const steady = { set: { ...load([[5000, 1]]), soc: 1, 'error.sampleTime': 1e4 } };
  const both = [await withModel(REDUCED, scheduled.diagram), withLinear].map((diagram) => diagram.compile(steady));
  const peaks = [1, 5, 10, 20, 30, 40, 50].map((rate) => {
    const stop =
      0.9 * full.solve({ set: { soc: 1, current: 6 * rate }, solver: { stop: 5000 }, output: { times: [] } }).stop.time;
    const times = between(stop, stop / 100);
    return both.map((simulation) => {
      const result = simulation.solve({ set: { 'load.scale': 6 * rate }, solver: { stop }, output: { times } });
      return millivolts(sampled(result, 'reducedVoltage', times), sampled(result, 'voltage', times)).peak;
    });
  });
  const worst = Math.max(...peaks.map(([peak]) => peak));
  check.below('Peak error of the scheduled model, 1C to 50C', worst, 25, { ...mV, headline: true });
  check.above('Least such peak of the linear model', Math.min(...peaks.map(([, peak]) => peak)), 50, mV);
}

/** The filter alone, and what one volt of innovation does to its state in a second. */
async function filterGain(check, { subsystems, params, blocks }) {
  const sampleTime = 1e-3;
  const filter = { ...blocks.filter, params: { ...blocks.filter.params, timing: 'corrected', min: { soc: -9 } } };
  const constant = (value) => ({ type: 'constant', params: { value } });
  const { signals } = await simulate(
    {
      cell,
      params,
      subsystems,
      blocks: { filter, current: constant(0), voltage: constant(3.7) },
      wires: [
        ['current.out', 'filter.current'],
        ['voltage.out', 'filter.voltage'],
      ],
      record: { state: 'filter.state', innovation: 'filter.innovation' },
      solver: { stop: sampleTime / 2 },
    },
    { folder: PAPERS, set: { sampleTime, guess: 0.5 } },
  );
  const gain = Array.from(signals.state.slice(-7), (change) => change / signals.innovation.at(-1) / sampleTime);
  check.near("The filter's gain on the state of charge", gain[0], 0.4, 0.004, { unit: '1/(V s)' });

  const model = (await loadDiagram(join(PAPERS, 'models/smith-2006-seven-states.json'))).diagram.blocks;
  const [A, C] = [new Matrix(model.modes.params.A), Matrix.rowVector(model.voltageGain.params.gain[0].slice(0, 7))];
  const closed = new EigenvalueDecomposition(Matrix.sub(A, Matrix.columnVector(gain).mmul(C))).realEigenvalues;
  const nearest = (pole) => closed.reduce((a, b) => (Math.abs(a - pole) < Math.abs(b - pole) ? a : b));
  const open = A.diag().slice(1);
  check.near(
    'The pole of the state of charge moves to',
    closed.find((pole) => !open.map(nearest).includes(pole)),
    -0.16,
    0.01,
    { unit: '1/s' },
  );
  check.below('The other poles move by', 100 * largest(open.map((pole) => nearest(pole) / pole - 1)), 1, { unit: '%' });
}

async function filterAndGovernor(check) {
  const loaded = await loadPaper(GOVERNOR);
  await filterGain(check, loaded.diagram);
  const errorAt30 = ({ time, signals }) =>
    100 * Math.abs(valueAt(time, differences(signals.socEstimate, signals.soc), 30));
  const result = loaded.compile().solve();
  check.below('From 30% off, the error after 30 s', errorAt30(result), 2, { unit: '%' });
  const set = { spread: 0, 'filter.inputNoise': '2 A / sqrt(sampleTime / (1 s))' };
  check.near(
    'The same with the noise entering as the current does',
    errorAt30(loaded.compile({ set }).solve({ solver: { stop: 30 } })),
    29,
    1.5,
    { unit: '%' },
  );
  check.that('The governed pulses run to their end', result.stop.kind === 'end', 'end', result.stop.kind);
  check.below(
    'The charge governor passes its anode limit by',
    80.2 - 1000 * Math.min(...result.signals.anodePotential),
    15,
    mV,
  );

  const { subsystems, params, blocks } = loaded.diagram;
  const forecast = { ...blocks.forecast, params: { ...blocks.forecast.params, sampleTime: 100, maxStep: 0.01 } };
  const { final } = await simulate(
    {
      cell,
      params,
      subsystems,
      blocks: { most: blocks.most, forecast, plant: { type: 'linear' } },
      wires: [
        ['most.out', 'forecast.request'],
        ['forecast.current', 'plant.current'],
      ],
      record: { current: 'forecast.current', surface: 'plant.meanSurface' },
      solver: { stop: 10, rtol: 1e-10, atol: 1e-10 },
    },
    { folder: PAPERS, set: { guess: 0.5 } },
  );
  check.near('The 10 s current limit from rest at half charge', final.current, 199, 0.05 * 199, { unit: 'A' });
  check.near('The surface that it leaves in the linear model', final.surface, 0.03, 1e-6);
}

export default {
  citation: 'Smith (2006), PhD thesis, Pennsylvania State University',
  system: 'Residue grouping to 12 states; Kalman filter, current governor and power limits',
  blocks: ['cell/dfn', 'particle/residue-grouped', 'scheduled-gain', 'integrated-charge', 'kalman', 'governor'],
  diagrams: [LIMITS, REDUCED, GOVERNOR],
  basis: 'exact',
  notes: [
    'The positive electrode is 43.5 um thick and the exponent of the conductivity is negative, which recovers Table 6.1; the printed values do not.',
    "The reduced model takes the voltage from the means over each electrode, with full kinetics, where the thesis takes the collectors' values.",
    "Its poles are fitted anew; the filter's seven are the thesis's.",
    'The drive cycle of the thesis is not public, so the filter converges under pulses of 2C.',
  ],
  async checks(check) {
    for (const part of [fullModel, groupedParticle, steadyImpedances, reducedModels, filterAndGovernor])
      await part(check);
  },
} satisfies Paper;
