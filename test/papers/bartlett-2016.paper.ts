import { join } from 'node:path';
import { linearize, loadDiagram } from '../../index.ts';
import { root } from '../support/needs.ts';
import { differences, largest, loadPaper, median, type Paper, valueAt } from './paper.ts';

const NAME = 'bartlett-2016-blend-observers';
const CELL = join(root, 'diagrams/cells/bartlett-2016.json');
const SEEDS = [1, 2, 3];
const AH = { unit: 'Ah' };

/** By the anode's stoichiometry at full charge: that when empty, and the capacity in Ah. */
const WINDOWS = new Map([
  [0.8, [0.073, 14.89]],
  [0.75, [0.04, 14.54]],
  [0.7, [0.037, 13.57]],
]);

/** The paper's tuning of its particle filter: ten particles, and about fifty times the process noise. */
const BOOTSTRAP = {
  type: 'particle-filter',
  params: {
    particles: 10,
    bandwidth: 0,
    processNoise: { soc: 0, 'graphite.stoichiometry': 1.02e-4, 'graphite.modes': [4.91e-5, 6.06e-5] },
  },
};

/** The shipped diagram with some of its blocks alone, which is quicker. */
async function part(names, set) {
  const { diagram } = await loadPaper(NAME);
  const isKept = (end) => names.includes(end.split('.')[0]);
  const blocks = Object.fromEntries(names.map((name) => [name, diagram.blocks[name]]));
  const wires = diagram.wires.filter(([from, to]) => isKept(from) && isKept(to));
  return (await loadDiagram({ ...diagram, cell: CELL, blocks, wires, record: {}, layout: {} }, { set })).compile();
}

async function particle(check) {
  const [radius, diffusivity] = [5e-6, 3.9e-14];
  const blocks = {
    flux: { type: 'constant', params: { value: 0 } },
    it: { type: 'particle/pade', params: { order: 3 } },
  };
  const simulation = (
    await loadDiagram({ cell: CELL, blocks, wires: [['flux.out', 'it.reaction']], solver: { stop: 1 } })
  ).compile();
  for (const [omega, most] of [
    [10, 0.02],
    [50, 3],
  ]) {
    const frequencies = [(omega * diffusivity) / radius ** 2 / (2 * Math.PI)];
    const [{ real, imaginary }] = linearize(simulation, {
      inputs: ['it.reaction'],
      outputs: ['it.surface'],
      frequencies,
    }).responses;
    // With b = p (1 + i), the sphere gives tanh(b) / (b - tanh(b)).
    const p = Math.sqrt(omega / 2);
    const [re, im] = [Math.sinh(2 * p), Math.sin(2 * p)].map((x) => x / (Math.cosh(2 * p) + Math.cos(2 * p)));
    const gain = -radius / diffusivity / (96485.33212 * 3e5 * 30555) / ((p - re) ** 2 + (p - im) ** 2);
    const exact = [gain * (re * (p - re) + im * (p - im)), gain * (im * (p - re) - re * (p - im))];
    const error = Math.hypot(real[0] - exact[0], imaginary[0] - exact[1]) / Math.hypot(...exact);
    check.below(`Third-order particle: error at ${omega} D/R²`, 100 * error, most, { unit: '%' });
  }
}

async function split(check) {
  const set = { full: 0.8, withElectrolyte: false, times: [0, 3500], rates: [1, 1], laps: 1 };
  const simulation = await part(['load', 'plant'], set);
  const record = { voltage: 'plant.voltage', lmo: 'plant.cathode.lmoCurrent' };
  const [iterated, oneStep] = ['newton', 'one-iteration'].map((loops) =>
    simulation.solve({ record, solver: { method: 'euler', step: 0.1, loops, stop: 3490 }, output: { every: 1 } }),
  );
  const { time, signals } = iterated;
  for (const [at, share] of [
    [600, 0.87],
    [1000, 0.92],
    [2000, 0.82],
    [3000, 0.01],
  ]) {
    check.near(`LMO's share of 1C at ${at} s`, valueAt(time, signals.lmo, at) / 15, share, 0.05);
  }
  const empty = signals.voltage.findIndex((voltage) => voltage < 2.8);
  check.near('Time to 2.8 V', time[empty], 3480, 34.8, { unit: 's' });
  const apart = differences(signals.voltage.subarray(1, empty), oneStep.signals.voltage.subarray(1));
  check.below('One linear solve a step, against the iterated split', 1e3 * largest(apart), 0.1, { unit: 'mV' });
}

const ANODE_SIDE = [
  'load',
  'plant',
  'ammeter',
  'voltmeter',
  'openLoop',
  'pseudo',
  'anodeFilter',
  'charge',
  'wait',
  'capacity',
];
const ESTIMATES = { capacity: 'capacity.capacity', full: 'capacity.negativeFull', empty: 'capacity.negativeEmpty' };

/** Medians over the seeds, of the errors of the capacity in Ah and of the stoichiometry at full charge. */
function errorsOf(simulation, full, set = {}, stop = 2700) {
  const finals = SEEDS.map(
    (seed) =>
      simulation.solve({ set: { full, seed, ...set }, record: ESTIMATES, solver: { stop }, output: { times: [0] } })
        .final,
  );
  return {
    capacity: median(finals.map(({ capacity }) => Math.abs(capacity / 3600 - WINDOWS.get(full)[1]))),
    full: median(finals.map((final) => final.full - full)),
  };
}

async function capacity(check) {
  const ekf = await part(ANODE_SIDE, {});
  for (const [believed, [empty, charge]] of WINDOWS) {
    const { final } = ekf.solve({ set: { believed }, record: ESTIMATES, solver: { stop: 0 } });
    check.near(`Equilibrium from ${believed}: the anode when empty`, final.empty, empty, 0.001);
    check.near(`Equilibrium from ${believed}: capacity`, final.capacity / 3600, charge, 0.05, AH);
  }
  const found = new Map([0.75, 0.7].map((full) => [full, errorsOf(ekf, full)]));
  for (const [full, errors] of found) {
    check.below(`EKF, aged to ${full}: error of the anode when full`, Math.abs(errors.full), 0.005);
    check.below(`EKF, aged to ${full}: capacity error (paper: 0.01 to 0.48)`, errors.capacity, 0.15, {
      ...AH,
      headline: full === 0.7,
    });
  }
  check.between(
    'A bias of +10 mV raises that stoichiometry by',
    errorsOf(ekf, 0.7, { bias: 0.01 }).full - found.get(0.7).full,
    0.01,
    0.03,
  );
  for (const [name, method, stop] of [
    ['Smoother', 'smoother', 3300],
    ['Particle filter', BOOTSTRAP, 2700],
  ]) {
    const simulation = await part(ANODE_SIDE, { method });
    for (const full of found.keys())
      check.below(`${name}, aged to ${full}: capacity error`, errorsOf(simulation, full, {}, stop).capacity, 0.3, AH);
  }
  return 0.7 + found.get(0.7).full;
}

async function stateOfCharge(check, learned) {
  const simulation = (await loadPaper(NAME, { set: { guess: 0.9 } })).compile();
  for (const [name, full, believed] of [
    ['new', 0.8, 0.8],
    ['aged, with its new windows', 0.7, learned],
  ]) {
    const worst = SEEDS.map((seed) => {
      const record = { soc: 'soc.out', charge: 'charge.out' };
      const { time, signals } = simulation.solve({ set: { full, believed, seed }, record, solver: { stop: 2700 } });
      const counted = signals.charge.map((charge) => 1 - charge / 3600 / WINDOWS.get(full)[1]);
      return largest(differences(signals.soc, counted).filter((_, row) => time[row] >= 300));
    });
    check.below(`SOC error after 300 s, ${name} (paper: 2)`, 100 * median(worst), 2, {
      unit: '%',
      headline: full === 0.7,
    });
  }
}

export default {
  citation: 'Bartlett et al. (2016), IEEE Trans. Control Syst. Technol. 24, 384',
  system: 'SOC and capacity of a blended LMO-NMC cell',
  blocks: ['particle/pade', 'electrolyte/first-order', 'ekf', 'smoother', 'particle-filter', 'capacity-estimator'],
  diagrams: [NAME],
  basis: 'substitute cell',
  notes: [
    "The paper's cell and its ageing data are unpublished.",
    "The filters sample at 1 s, not 0.1 s. Table II's process noise is carried over to the particles' modes for each second, without its correlations.",
    "The plant's split is solved exactly; the paper's single linear solve is the setting `loops: one-iteration`.",
    'A first guess puts each cathode material at that share of its own window, not at a common potential.',
  ],
  async checks(check) {
    await particle(check);
    await split(check);
    await stateOfCharge(check, await capacity(check));
  },
} satisfies Paper;
