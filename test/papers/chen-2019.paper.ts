import { join } from 'node:path';
import { FARADAY, simulate } from '../../index.ts';
import { runFit, tableOf } from '../support/fit.ts';
import { root } from '../support/needs.ts';
import { differences, largest, loadPaper, median, type Paper, valueAt } from './paper.ts';

const [TABLES, IDENTIFICATION] = ['chen-2019-lookup-tables', 'chen-2019-identification'];
const Ah = { unit: 'Ah' };

/** Table 4 at 20 degC, by rate: both diffusivities in cm2/s, the porosity, and both active fractions. */
const AT_20 = new Map([
  [0.2, [3.9277e-11, 1.0334e-11, 0.20493, 0.4052, 0.29265]],
  [0.5, [5.5322e-11, 3.3813e-11, 0.055918, 0.43362, 0.28891]],
  [1, [1.7845e-10, 1.0226e-12, 0.072594, 0.40594, 0.66471]],
  [2, [2.7963e-11, 9.6593e-10, 0.043899, 0.66623, 0.30304]],
]);

const settingsOf = ([negative, positive, porosity, negativeActive, positiveActive]) => ({
  'cell.negativeDiffusivity': 1e-4 * negative,
  'cell.positiveDiffusivity': 1e-4 * positive,
  'cell.negativePorosity': porosity,
  'cell.separatorPorosity': porosity,
  'cell.positivePorosity': porosity,
  'cell.negativeActiveFraction': negativeActive,
  'cell.positiveActiveFraction': positiveActive,
});

const delivered = ({ final }) => final.charge / 3600;

function discharges(check, fixed, scheduled) {
  const expected = [
    [3.186, 4.085],
    [3.188, 3.995],
    [3.183, 3.922],
    [2.763, 3.549],
  ];
  for (const [i, [rate, row]] of [...AT_20].entries()) {
    // The tables end at 1C, as the cell warms too much beyond.
    const result =
      rate <= 1
        ? scheduled.solve({ set: { rate, temperature: 293.15 } })
        : fixed.solve({ set: { rate, ...settingsOf(row) } });
    check.near(`Charge at ${rate}C and 20 degC`, delivered(result), expected[i][0], 0.01, {
      ...Ah,
      headline: rate === 1,
    });
    check.near('Its first voltage', result.signals.voltage[result.time.lastIndexOf(0)], expected[i][1], 0.003, {
      unit: 'V',
    });
  }
  check.near(
    'Charge at 1C with the values for 0.2C',
    delivered(fixed.solve({ set: { rate: 1, ...settingsOf(AT_20.get(0.2)) } })),
    2.16,
    0.01,
    Ah,
  );
  check.near('Charge at 0.2C and 25 degC', delivered(scheduled.solve()), 3.319, 0.01, Ah);
}

function scheduling(check, scheduled, { cell }) {
  const record = Object.fromEntries(
    ['negativeFactor', 'positiveFactor', 'negativeReaction', 'positiveReaction', 'separatorPath'].map((name) => [
      name,
      `cell.schedule.${name}`,
    ]),
  );
  const [, , , negativeActive, positiveActive] = AT_20.get(0.5);
  // The cell's own values are those at 0.5C and 20 degC, and the schedule gives ratios to them.
  const valuesAt = (rate, temperature) => {
    const { final } = scheduled.solve({ set: { rate, temperature }, record, solver: { stop: 1 } });
    const density = (3.5 * rate) / 0.2;
    return {
      negativeDiffusivity: final.negativeFactor * 5.5322e-15,
      positiveDiffusivity: final.positiveFactor * 3.3813e-15,
      negativeActiveFraction: (negativeActive * density) / 81e-6 / final.negativeReaction,
      positiveActiveFraction: (-positiveActive * density) / 78e-6 / final.positiveReaction,
      separatorPorosity: (20e-6 / final.separatorPath) ** (2 / 3),
    };
  };
  const { x: temperatures, y: rates } = cell.params.negativeDiffusivity;
  const misses = temperatures.flatMap((temperature, i) =>
    rates.flatMap((rate, j) =>
      Object.entries(valuesAt(rate, temperature)).map(([name, value]) => value / cell.params[name].z[i][j] - 1),
    ),
  );
  check.below('At the breakpoints the model is off its tables by', 100 * largest(misses), 0.01, { unit: '%' });
  const inside = valuesAt(0.75, 298.15);
  check.near('Negative diffusivity at 0.75C and 25 degC', 1e15 * inside.negativeDiffusivity, 8.7667, 8.7667e-4, {
    unit: '1e-11 cm2/s',
  });
  check.near('Positive active fraction there', inside.positiveActiveFraction, 0.38046, 0.38046e-4);
}

async function particle(check) {
  const [radius, diffusivity, reaction] = [1e-5, 5.5322e-15, 1e4];
  const lagTime = radius ** 2 / (30 * diffusivity);
  const { time, signals } = await simulate({
    cell: join(root, 'diagrams/cells/chen-2019.json'),
    blocks: {
      flux: { type: 'constant', params: { value: reaction } },
      particle: { type: 'particle/polynomial', params: { feedthrough: false } },
    },
    wires: [['flux.out', 'particle.reaction']],
    record: { surface: 'particle.surface', average: 'particle.average' },
    output: { times: [lagTime, 20 * lagTime] },
    solver: { rtol: 1e-9, atol: 1e-12 },
  });
  const lags = differences(signals.average, signals.surface);
  const flux = reaction / (((3 * 0.43362) / radius) * FARADAY * 30600);
  check.below("The surface's jump at a step of the flux", Math.abs(lags[0]), 1e-12);
  check.near('Its steady lag, in units of J R / D', lags.at(-1) / ((flux * radius) / diffusivity), 6 / 35, 6 / 35e3);
  const timeConstant = -1 / Math.log(1 - valueAt(time, lags, lagTime) / lags.at(-1));
  check.near('Its time constant, in units of R2 / (30 D)', timeConstant, 1, 1e-3);
}

const FREE = Object.keys(settingsOf([])).map((name) => {
  const [low, high] = name.endsWith('Diffusivity')
    ? [1e-16, 1e-13]
    : name.endsWith('Porosity')
      ? [0.01, 0.9]
      : [0.2, 0.7];
  return { name, low, high, scale: name.endsWith('Diffusivity') ? 'log' : 'linear' };
});

const fitTo = (options) => runFit(`diagrams/papers/${IDENTIFICATION}.json`, options);
const measured = (result) => tableOf(result, ['current', 'voltage']);

async function geneticSearch(check, fixed) {
  const data = [{ name: '0.5C', table: measured(fixed.solve({ output: { every: 120 } })) }];
  const settings = { method: 'genetic', population: 50, crossover: 0.6, mutation: 0.007, selection: 'roulette' };
  const search = (seed, iterations) =>
    fitTo({
      data,
      free: FREE,
      seed,
      iterations,
      ...settings,
      set: { 'cell.voltageMargin': 2 },
      solver: { rtol: 1e-4, atol: 1e-5 },
    });
  const errors = [];
  for (let seed = 1; seed <= 8; seed++) {
    const [{ simulated, measured }] = (await search(seed, 100)).comparisons;
    errors.push(
      (1000 * differences(simulated, measured).reduce((sum, error) => sum + Math.abs(error), 0)) / measured.length,
    );
  }
  check.below('Genetic search from random starts: the best mean error of 8 seeds', Math.min(...errors), 12, {
    unit: 'mV',
    headline: true,
  });
  check.below('Their median', median(errors), 16, { unit: 'mV' });
  const [first, again] = [await search(1, 5), await search(1, 5)].map(({ params }) => Object.values(params));
  check.near('A seed that is repeated differs by', largest(differences(first, again)), 0, 0);
}

/** From a discharge at each condition to tables, which then stand in for the shipped ones. */
async function tablesFromFits(check, scheduled) {
  const conditions = [303.15, 313.15].flatMap((temperature) => [0.2, 0.5].map((rate) => ({ temperature, rate })));
  const data = conditions.map((set) => ({
    name: JSON.stringify(set),
    table: measured(scheduled.solve({ set, output: { every: 60 / set.rate } })),
    set: { temperature: set.temperature },
    conditions: { rate: set.rate },
  }));
  const free = FREE.filter(({ name }) => !/negativePorosity|positivePorosity/.test(name)).map((entry) => ({
    ...entry,
    each: true,
  }));
  const set = {
    'cell.voltageMargin': 2,
    'cell.negativePorosity': 0.9,
    'cell.positivePorosity': 0.9,
    'cell.separatorPorosity': 0.05,
    // A local search needs a start with capacity to spare, or its runs end before the data do.
    'cell.negativeActiveFraction': 0.5,
    'cell.positiveActiveFraction': 0.35,
  };
  const { tables } = await fitTo({ data, free, over: ['temperature', 'rate'], set });
  const inside = { set: { temperature: 308.15, rate: 0.2 } };
  const refitted = (await loadPaper(TABLES)).compile({ set: { ...set, ...tables } }).solve(inside);
  check.near(
    'With tables from four fits, the charge between their temperatures',
    delivered(refitted),
    delivered(scheduled.solve(inside)),
    0.01,
    Ah,
  );
}

function sensitivity(check, fixed) {
  const run = (set) => fixed.solve({ set, solver: { stop: 5400 } }).signals.voltage;
  const effects = Object.entries(settingsOf(AT_20.get(0.5))).map(([name, value]) => ({
    isPorosity: name.endsWith('Porosity'),
    size: largest(differences(run({ [name]: 1.1 * value }), run({}))),
  }));
  const sizes = (wanted) => effects.filter(({ isPorosity }) => isPorosity === wanted).map(({ size }) => size);
  check.above(
    'The weakest of the other four parameters, over the strongest porosity',
    Math.min(...sizes(false)) / Math.max(...sizes(true)),
    1,
  );
}

export default {
  citation: 'Chen, Xu, Rao, Li, Wang, Yang and Jiang (2019), Int. J. Electrochem. Sci. 14',
  system: 'A four-state cell with look-up tables over temperature and rate, fitted by a genetic search',
  blocks: ['cell/scheduled', 'particle/polynomial'],
  diagrams: [TABLES, IDENTIFICATION],
  basis: 'exact',
  notes: [
    'The printed rate constants are multiplied by 1e10, without which the cell starts below its cut-off.',
    "The paper's measurements are private. Its charges and voltages here were recomputed from its Table 4, and the fits are to curves of that model.",
    'The active fractions follow the current, as in the paper, so lithium is not conserved when the current changes.',
  ],
  async checks(check) {
    const loaded = await loadPaper(TABLES);
    const [scheduled, fixed] = [loaded.compile(), (await loadPaper(IDENTIFICATION)).compile()];
    discharges(check, fixed, scheduled);
    scheduling(check, scheduled, loaded.diagram.blocks);
    await particle(check);
    sensitivity(check, fixed);
    await geneticSearch(check, fixed);
    await tablesFromFits(check, scheduled);
  },
} satisfies Paper;
