import { join } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { createRandom, fit, linearize, loadDiagram } from '../../index.ts';
import { root } from '../support/needs.ts';
import { differences, largest, loadPaper, median, type Paper, rms, simulatePaper, valueAt } from './paper.ts';

const NAME = 'farag-2017-four-node-thermal';
const NODES = ['terminal', 'housing', 'core', 'bottom'];
const SEEDS = [1, 2, 3];
const KELVIN = { unit: 'K' };

/** By the trapezoid rule, from a time on. */
const integral = (time, values, from = 0) =>
  time.reduce(
    (sum, t, i) => (i > 0 && t > from ? sum + ((t - time[i - 1]) * (values[i] + values[i - 1])) / 2 : sum),
    0,
  );

async function network(check) {
  const diagram = {
    inputs: { heat: { unit: 'W', default: 'core' }, tabHeat: { unit: 'W', default: 'tab' } },
    params: { core: '10 W', tab: '0 W' },
    blocks: { network: { type: 'thermal/four-node', params: { initial: 300 } } },
    wires: ['heat', 'tabHeat'].map((port) => [`inputs.${port}`, `network.${port}`]),
    record: Object.fromEntries(NODES.map((node) => [node, `network.${node}.temperature`])),
  };
  const simulation = (await loadDiagram(diagram)).compile();
  const { poles, ranks } = linearize(simulation, { outputs: ['core'] });
  for (const [i, lag] of [1208.9, 63.25, 25.36, 18.33].entries()) {
    check.near(`Time constant ${i + 1}`, -1 / poles[i].real, lag, 1e-3 * lag, { unit: 's', headline: i === 0 });
  }
  check.near('Controllability rank', ranks.controllability, 4, 0);
  check.near('Observability rank, from the core', ranks.observability, 4, 0);
  const heated = simulation.solve({ solver: { stop: 600, rtol: 1e-8 } }).final;
  const steady = simulation.solve({ set: { core: 0, tab: 1 }, solver: { stop: 3e4, rtol: 1e-8 } }).final;
  for (const [i, node] of NODES.entries()) {
    const rise = [7.413, 2.767, 1.61, 0.918][i];
    check.near(
      `10 W in the core: rise of the ${node} at 600 s`,
      heated[node] - 300,
      [5.548, 5.877, 6.387, 3.521][i],
      0.01,
      KELVIN,
    );
    check.near(`1 W in the terminal: steady rise of the ${node}`, steady[node] - 300, rise, 1e-3 * rise, KELVIN);
  }
}

async function mixing(check) {
  const anode = {
    thickness: 46e-6,
    activeFraction: 0.958,
    particleRadius: 2.6e-6,
    maxConcentration: 72000,
    diffusivity: 1e-14,
  };
  const negative = { ...anode, ocp: '0.5 - 0.5 * x', entropicCoefficient: 0 };
  const set = {
    ...Object.fromEntries(Object.entries(negative).map(([name, value]) => [`cell.negative.${name}`, value])),
    'cell.electrodeArea': 0.88339,
    'cell.positive.ocp': 4,
    'cell.positive.entropicCoefficient': 0,
    'cell.nr': 50,
    temperature: '25 degC',
    feedback: false,
    times: [0, 600, 1200],
    rates: [1, 0, 0],
    laps: 1,
  };
  const simulation = (await loadPaper(NAME, { set })).compile();
  const record = { mixing: 'heat.mixing', reversible: 'heat.reversible', irreversible: 'heat.irreversible' };
  const { time, signals } = simulation.solve({ record, output: { every: 0.25 }, solver: { rtol: 1e-9, atol: 1e-9 } });
  const released = integral(time, signals.mixing, 600);
  check.near(
    'Enthalpy of mixing stored by 600 s at 26 A',
    released - integral(time, signals.mixing),
    0.544,
    0.02 * 0.544,
    { unit: 'J' },
  );
  check.near('Heat of mixing in the rest that follows', released, 0.544, 0.02 * 0.544, { unit: 'J' });
  const atRest = (name) => signals[name].filter((_, row) => time[row] > 600);
  // Later on it is smaller than rounding error.
  check.above('Least heat of mixing in two minutes of rest', Math.min(...atRest('mixing').slice(0, 480)), 0, {
    unit: 'W',
  });
  check.below('Other heat at rest', largest([...atRest('reversible'), ...atRest('irreversible')]), 0, { unit: 'W' });
}

async function coupled(check) {
  const simulation = (await loadPaper(NAME)).compile();
  const parts = ['core', 'tab', 'irreversible', 'reversible', 'mixing'].map((name) => [name, `heat.${name}`]);
  const record = { ...Object.fromEntries(parts), cooling: 'network.cooling' };
  const { time, signals } = simulation.solve({ record, output: { every: 0.5 } });
  const warm = simulation.solve();
  const stored = NODES.reduce((sum, node, i) => sum + [8.36, 36.5, 683, 47][i] * (warm.final[node] - 263.15), 0);
  const made = integral(time, signals.core) + integral(time, signals.tab);
  check.below(
    'Heat made, less that stored and cooled',
    100 * Math.abs((stored + integral(time, signals.cooling)) / made - 1),
    0.1,
    { unit: '%' },
  );

  const rank = (name, run, options = {}) => {
    const sizes = ['irreversible', 'reversible', 'mixing'].map((part) =>
      integral(run.time, run.signals[part].map(Math.abs)),
    );
    const shown = `${sizes.map((size) => size.toFixed(0)).join(', ')} J`;
    check.that(name, sizes[0] > sizes[1] && sizes[1] > sizes[2], 'in falling order', shown, options);
  };
  const gap =
    "At -10 °C the stand-in's positive diffusivity is 75 times smaller than at 25 °C, so mixing is as large as the reversible heat.";
  rank('Irreversible, reversible and mixing heat, in size', { time, signals }, { gap });
  const set = { temperature: '25 degC' };
  rank('The same from 25 °C', simulation.solve({ set, record, output: { every: 0.5 } }));
  const cut = await simulatePaper(NAME, { set: { feedback: false } });
  const apart = warm.time.map(
    (at) => valueAt(warm.time, warm.signals.voltage, at) - valueAt(cut.time, cut.signals.voltage, at),
  );
  check.above("Effect of the core's feedback on the voltage", 1e3 * largest(apart), 10, { unit: 'mV' });
}

function measured({ time, signals }, names, noise, seed) {
  const random = createRandom(seed, names.join());
  const columns = names.map((name) => ({
    name,
    values: signals[name].map((value) => value + noise * random.normal()),
  }));
  return { time, columns, notes: [] };
}

const search = async (options) =>
  (await lastValueFrom(fit(join(root, 'diagrams/papers', `${NAME}.json`), { method: ['genetic', 'lm'], ...options })))
    .result;

const ISOTHERMAL = { feedback: false, times: [0, 300, 600, 660, 900], rates: [0.5, 0, -0.5, 0, 0], laps: 1 };
const TEMPERATURES = [-25, -10, 0, 10, 25, 40].map((celsius) => celsius + 273.15);
const DIFFUSIVITY = 'cell.negative.diffusivity.scale';

/** The diffusivity and the resistance at each temperature, and then their laws. */
async function electrochemical(truth, seed) {
  const data = TEMPERATURES.map((temperature, i) => ({
    name: `${temperature} K`,
    set: { temperature },
    table: measured(truth.solve({ set: { temperature }, output: { every: 15 } }), ['voltage'], 1e-3, 10 * seed + i),
  }));
  const free = [
    { name: DIFFUSIVITY, low: 0.01, high: 100, each: true },
    { name: 'resistance', low: 1e-4, high: 0.1, each: true },
  ];
  const set = { ...ISOTHERMAL, resistanceEnergy: 0, 'cell.negative.diffusivityActivationEnergy': 0 };
  const { arrhenius } = await search({ set, data, free, over: ['temperature'], seed, population: 12, iterations: 4 });
  return {
    [DIFFUSIVITY]: arrhenius[DIFFUSIVITY].reference,
    'cell.negative.diffusivityActivationEnergy': arrhenius[DIFFUSIVITY].activationEnergy,
    resistance: arrhenius.resistance.reference,
    resistanceEnergy: -arrhenius.resistance.activationEnergy,
  };
}

/** A light load, a heavy one and a rest, on a plate at 5 degC. */
const HEATING = {
  temperature: '25 degC',
  coolant: '5 degC',
  times: [0, 300, 600, 720, 840, 960, 1080, 1200, 1320, 2400],
  rates: [1, -1, 6, -4, 6, -6, 4, -4, 0, 0],
  laps: 1,
};
const LINKS = ['coreHousing', 'housingBottom', 'coreBottom', 'coreTerminal', 'housingTerminal', 'bottomCooler'];
const CONSTANTS = [
  ...NODES.map((node) => ({ name: `network.${node}Capacity`, low: 1, high: 2000 })),
  ...LINKS.map((link) => ({ name: `network.${link}Resistance`, low: 0.001, high: 500 })),
];

async function identification(check) {
  const plate = { x: [0, 600, 610, 1500, 1510, 2400], y: [298, 298, 278, 278, 298, 298] };
  const another = (await loadPaper(NAME, { set: { temperature: '10 degC', coolant: plate } })).compile();
  const isothermal = (await loadPaper(NAME, { set: ISOTHERMAL })).compile();
  const heating = await simulatePaper(NAME, { set: HEATING, output: { every: 15 } });
  const truth = another.solve().signals;
  const errors = [];
  for (const seed of SEEDS) {
    const laws = await electrochemical(isothermal, seed);
    const data = [{ name: 'heating', table: measured(heating, NODES, 0.1, seed) }];
    const { set } = await search({
      set: { ...HEATING, ...laws },
      data,
      free: CONSTANTS,
      seed,
      population: 30,
      iterations: 25,
    });
    const { signals } = another.solve({ set: { ...laws, ...set } });
    errors.push(['voltage', ...NODES].map((name) => rms(differences(signals[name], truth[name]))));
  }
  const medianOf = (column) => median(errors.map((row) => row[column]));
  check.below('After both fits, on another cycle: voltage RMSE', 1e3 * medianOf(0), 39, { unit: 'mV' });
  for (const [i, most] of [0.415, 0.673, 0.493, 1.134].entries()) {
    check.below(`After both fits, on another cycle: RMSE of the ${NODES[i]}`, medianOf(i + 1), most, {
      ...KELVIN,
      headline: i === 2,
    });
  }
}

export default {
  citation: 'Farag et al. (2017), J. Power Sources',
  system: 'Single-particle model, three heat sources and a four-node thermal network',
  blocks: ['cell/spm', 'thermal/four-node', 'thermal-node', 'thermal-link', 'arrhenius'],
  diagrams: [NAME],
  basis: 'substitute cell',
  notes: [
    "The network is the paper's own. Its cell and its measurements are unpublished, so the fits are to simulated " +
      "data with noise, against the paper's errors on real data.",
    "The particles have four finite volumes, since the paper's stencil moves lithium 14% too fast; " +
      '`particle/finite-difference` has a conservative form of it, the stencil `ghost`.',
    'Levenberg-Marquardt finishes each genetic search, and the positive diffusivity is taken as known. The heating cycle goes up to 6C, not 12C.',
  ],
  async checks(check) {
    await network(check);
    await mixing(check);
    await coupled(check);
    await identification(check);
  },
} satisfies Paper;
