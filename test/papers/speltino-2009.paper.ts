import { join } from 'node:path';
import { createRandom, FARADAY, loadDiagram, reduce } from '../../index.ts';
import { runFit, tableOf } from '../support/fit.ts';
import { between, load, millivolts, PAPERS, pulses, sampled, withModel } from './hybrid-cell.ts';
import { largest, loadPaper, median, type Paper } from './paper.ts';

const NAME = 'speltino-2009-two-reductions';
const mV = { unit: 'mV' };
const POLES = {
  negative: [-0.00556, -0.0605, -0.658, -6.38, -62.4],
  positive: [-0.00853, -0.0608, -0.559, -5.82, -63.7],
  electrolyte: [-0.0949],
};

function errorsOf(loaded, set, stop) {
  const times = between(stop);
  const result = loaded.compile({ set }).solve({ output: { times } });
  const against = (name) => millivolts(sampled(result, name, times), sampled(result, 'voltage', times));
  return { averaged: against('averagedVoltage'), modal: against('reducedVoltage') };
}

async function accuracy(check, shipped) {
  const { averaged, modal } = errorsOf(shipped, {}, 100);
  check.below('FreedomCAR pulses: mean error of the 12-state model (paper: 0.97)', modal.mean, 1.2, {
    ...mV,
    headline: true,
  });
  check.below('Its largest error', modal.peak, 6, mV);
  check.below('Mean error of the electrode-averaged model', averaged.mean, 2, mV);
  check.below('Its largest error', averaged.peak, 12, mV);
  check.above('Its largest error with only 20 nodes', errorsOf(shipped, { nodes: 20 }, 100).averaged.peak, 12, mV);

  const { diagram } = await reduce(join(PAPERS, `${NAME}.json`), { linear: true, poles: POLES, set: { soc: 1 } });
  const fromFull = await withModel(NAME, diagram);
  const [hard, mild] = [60, 30].map((current) => errorsOf(fromFull, { soc: 1, ...pulses(25, current) }, 500));
  check.below('25 pulses of 10C from full: mean error of the electrode-averaged model', hard.averaged.mean, 10, mV);
  check.above("The linear model's, as a multiple of that", hard.modal.mean / hard.averaged.mean, 5);
  check.above("The linear model's, over its own at 5C", hard.modal.mean / mild.modal.mean, 1);
}

async function structure(check, shipped, { modes }) {
  const poles = modes.params.A.map((row, k) => row[k]);
  check.near('States of the linear model', poles.length, 12, 0);
  check.near(
    "Its electrodes' poles differ from the paper's by",
    largest([...POLES.negative, ...POLES.positive].map((pole, k) => poles[k + 1] - pole)),
    0,
    0,
  );
  const { time, signals } = shipped.compile().solve({ solver: { stop: 11 } });
  const jump = (name) => Math.abs(signals[name][time.lastIndexOf(10)] - signals[name][time.indexOf(10)]);
  const reaction = 30 / (1.0452 * 43.5e-6);
  const expected = ((1e-6 / 100 / (3.7e-16 * 1.5e6 * FARADAY)) * reaction) / (23900 * (0.936 - 0.442));
  check.near("The jump of the surface's state of charge as 30 A stops", jump('surfaceSoc'), expected, expected / 100);
  check.below("The jump of the linear model's", jump('reducedSoc'), 1e-12);
}

/** Both models as diagrams that a current drives, with the parameters to fit and their true values. */
function candidates(shipped, { modes, voltageGain }) {
  const { cell, params, blocks } = shipped.diagram;
  const around = (model, more = {}) => ({
    cell: join(PAPERS, cell),
    params: { ...params, ...more },
    blocks: { load: blocks.load, model },
    wires: [['load.value', 'model.current']],
    record: { voltage: 'model.voltage' },
  });
  const averaged = {
    diagram: around(blocks.averaged),
    values: {
      'cell.contactResistance': 1.9135e-3,
      ...Object.fromEntries(
        ['negative', 'positive'].flatMap((side, i) => [
          [`model.${side}Particle.soc`, 0.5],
          [`cell.${side}.diffusivity.scale`, 1],
          [`cell.${side}.rateConstant`, [7.613e-4, 5.821e-4][i]],
          [`cell.${side}.thickness`, [50e-6, 43.5e-6][i]],
        ]),
      ),
    },
  };
  // As magnitudes: every term but the offset lowers the voltage in a discharge.
  const row = voltageGain.params.gain[0];
  const numbered = (name, list) => list.map((value, k) => [`${name}${k}`, Math.abs(value)]);
  const [rates, gains] = [
    numbered('rate', modes.params.A.map((line, k) => line[k]).slice(1)),
    numbered('gain', row.slice(1, 12)),
  ];
  const values = { offset: row[13], resistance: -row[12], slope: row[0], ...Object.fromEntries([...gains, ...rates]) };
  const list = (entries) => `[${entries.map(([name]) => name).join(', ')}]`;
  const equations = [
    `der(level) = ${modes.params.B[0][0]} * current`,
    `der(x) = current - ${list(rates)} * x`,
    `voltage = offset + slope * level - sum(${list(gains)} * x) - resistance * current`,
  ];
  const states = { level: 0, x: { initial: 0, width: 11 } };
  const modal = {
    diagram: around(
      { type: 'equations', params: { inputs: ['current'], states, outputs: { voltage: 'V' }, equations } },
      values,
    ),
    values,
    stages: [3, 14, 25].map((count) => ({ free: Object.keys(values).slice(0, count) })),
  };
  return { averaged, modal };
}

async function identification(check, shipped, linear) {
  const records = [
    [
      [10, 30],
      [20, 0],
      [10, -22.5],
      [20, 0],
      [40, 18],
      [20, 0],
      [60, -18],
      [20, 0],
    ],
    [
      [30, -15],
      [15, 0],
      [20, 24],
      [10, -30],
      [25, 0],
      [30, 12],
      [20, 0],
    ],
  ].map((steps) => shipped.compile({ set: load(steps) }).solve({ output: { every: 0.5 } }));
  const [before, after] = [{}, {}].map(() => ({ averaged: [], modal: [] }));
  for (const seed of [1, 2, 3]) {
    const [training, test] = records.map((record) =>
      tableOf(record, ['current', 'voltage'], { noise: { voltage: 1e-3 }, seed }),
    );
    const data = [
      { name: 'training', table: training },
      { name: 'test', table: test, validate: true },
    ];
    for (const [name, { diagram, values, stages }] of Object.entries(candidates(shipped, linear))) {
      const random = createRandom(seed, name);
      const set = Object.fromEntries(
        Object.entries(values).map(([key, value]) => [key, value * (random.uniform() < 0.5 ? 0.7 : 1.3)]),
      );
      // An offset that is 30% wrong would make any fit look good.
      if ('offset' in set) set.offset = values.offset + 0.3 * 0.5 * values.slope;
      const free = Object.entries(values).map(([key, value]) => ({ name: key, low: value / 2, high: 1.9 * value }));
      const { comparisons } = await runFit(diagram, { set, data, free, stages, iterations: 12 });
      const { time, measured, simulated } = comparisons.find(({ validate }) => validate);
      after[name].push(millivolts([...simulated], measured).mean);
      const replay = { ...set, 'load.times': [...time], 'load.values': [...test.columns[0].values] };
      const times = between(time.at(-1), 1);
      const unfitted = (await loadDiagram(diagram)).compile({ set: replay }).solve({ output: { times } });
      before[name].push(millivolts(sampled(unfitted, 'voltage', times), sampled(records[1], 'voltage', times)).mean);
    }
  }
  for (const [name, label] of [
    ['averaged', 'electrode-averaged'],
    ['modal', '12-state'],
  ]) {
    check.below(
      `Fitted from 30% off: mean error of the ${label} model on a second record`,
      median(after[name]),
      10,
      mV,
    );
    check.above('Its error before the fit, as a multiple of that', median(before[name]) / median(after[name]), 3);
  }
  check.below("The 12-state model's error over the other's", median(after.modal) / median(after.averaged), 1);
}

export default {
  citation: 'Speltino, Di Domenico, Fiengo and Stefanopoulou (2009), IEEE Conference on Decision and Control',
  system: 'The electrode-averaged model against a linear model with 12 states',
  blocks: ['cell/eam', 'particle/finite-difference', 'electrolyte/constant', 'state-space'],
  diagrams: [NAME],
  basis: 'substitute cell',
  notes: [
    "The paper gives no cell values, so this is the cell of Smith (2006). The DFN with 1 mV of noise stands for the paper's measurements.",
    "The paper's errors of 0.06 to 0.5 mV for the electrode-averaged model are out of reach: the salt gradient alone is worth 12.6 mV at 60 A.",
    "The linear model has the paper's poles, but for the electrolyte's, which is a tenth of the printed one; its residues are fitted.",
    "The particles take in the whole flux, of which the paper's stencil loses 0.5%.",
  ],
  async checks(check) {
    const shipped = await loadPaper(NAME);
    const linear = (await loadDiagram(join(PAPERS, 'models/speltino-2009-linear.json'))).diagram.blocks;
    await accuracy(check, shipped);
    await structure(check, shipped, linear);
    await identification(check, shipped, linear);
  },
} satisfies Paper;
