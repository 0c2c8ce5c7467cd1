import { loadDiagram, simulate } from '../../index.ts';
import { errorModes } from '../blocks/observers/sphere.ts';
import { root } from '../support/needs.ts';
import { SEEDS, SUBSTITUTE_CELL, SUBSTITUTE_DRIVE } from './estimates.ts';
import { loadPaper, median, type Paper } from './paper.ts';

const DIAGRAM = 'moura-2014-adaptive-pde-observer';
const folder = `${root}/diagrams/papers`;
const REDUCED = { type: 'parts/reduced-spm.json', params: { soc: 0.8 } };

/** The diffusion identifier alone, on the true surface of a particle with these factors. */
async function identify(particle, diffusion, inputGain) {
  const loaded = await loadPaper(DIAGRAM);
  const { observer } = loaded.diagram.blocks;
  const cellValues = {
    'negative.diffusivity': diffusion * 3.9e-14,
    electrodeArea: 1 / (diffusion * inputGain),
  };
  const settings = { measured: 'negativeSurface', inversion: 'root', filterPole: -3, diffusionAdaptation: 1e12 };
  const held = { lithium: 1, resistance: 0, lithiumAdaptation: 0, resistanceAdaptation: 0 };
  const diagram = {
    ...loaded.diagram,
    blocks: {
      load: loaded.diagram.blocks.load,
      cell: { type: 'cell/spm', params: { soc: 0.8, particle }, cellValues },
      observer: { ...observer, params: { ...observer.params, ...settings, ...held } },
    },
    wires: [
      ['load.current', 'cell.current'],
      ['load.current', 'observer.current'],
      ['cell.negativeSurface', 'observer.negativeSurface'],
    ],
    layout: {},
  };
  return (await simulate(diagram, { folder })).final;
}

/** The sizes of the cosines between the voltage's sensitivities to the lithium, both rate constants and the resistance. */
async function correlations() {
  const names = ['cell.positive.maxStoichiometry', 'cell.positive.minStoichiometry'];
  const others = ['cell.positive.rateConstant', 'cell.negative.rateConstant', 'cell.contactResistance'];
  const diagram = {
    cell: '../cells/moura-2015.json',
    blocks: { load: { type: 'parts/urban-drive.json' }, plant: REDUCED },
    wires: [['load.current', 'plant.current']],
    record: { voltage: 'plant.voltage' },
    output: { every: 1 },
  };
  const { signals } = (await loadDiagram(diagram, { folder }))
    .compile()
    .solve({ sensitivities: [...names, ...others] });
  const by = (name) => signals[`d(voltage)/d(${name})`];
  // More lithium moves both ends of the positive's window alike.
  const lithium = by(names[0]).map((value, row) => value + by(names[1])[row]);
  const dot = (a, b) => a.reduce((sum, value, row) => sum + value * b[row], 0);
  const cosine = (a, b) => Math.abs(dot(a, b)) / Math.sqrt(dot(a, a) * dot(b, b));
  return {
    withLithium: others.map((name) => cosine(lithium, by(name))),
    among: others.map((name, k) => cosine(by(name), by(others[(k + 1) % others.length]))),
  };
}

/** The medians over seeds of a run's last values. */
function lastValues(simulation, set = {}) {
  const finals = SEEDS.map((seed) => simulation.solve({ set: { ...set, seed } }).final);
  const of = (name) => median(finals.map((final) => final[name]));
  return {
    socError: median(finals.map(({ soc, socEstimate }) => Math.abs(socEstimate - soc))),
    lithium: of('lithium'),
    resistance: 1e3 * of('resistance'),
    diffusion: of('diffusion'),
    inputGain: of('inputGain'),
  };
}

export default {
  citation: 'Moura, Chaturvedi and Krstic (2014), Journal of Dynamic Systems, Measurement, and Control 136',
  system: 'Adaptive PDE observer for charge and health, all four parts at once',
  blocks: ['adaptive-pde-observer', 'cell/spm', 'cell/dfn'],
  diagrams: [DIAGRAM],
  basis: 'substitute cell',
  notes: [
    SUBSTITUTE_CELL,
    SUBSTITUTE_DRIVE,
    'The paper gives no gains but lambda, so ours are tuned for each plant.',
    "On the DFN the diffusion estimate hangs on those gains: it ends at 0.5 with three times its gain, and at 1.9 with a tenth of the resistance's.",
    'The diffusion identifier waits while no surface explains the voltage, and discounts the moves that the health estimates cause. The paper does neither.',
  ],
  async checks(check) {
    for (const [diffusion, expected] of [
      [1, [-8.373, -28.19]],
      [2, [-11.746, -51.38]],
    ]) {
      const modes = errorModes(-5, diffusion);
      for (const [k, mode] of expected.entries()) {
        check.near(`Error mode ${k + 1} with diffusion ${diffusion}`, modes[k], mode, -0.005 * mode);
      }
    }
    check.near('The slowest with no interior gain', errorModes(-5, 1, { interior: false })[0], -6.03, 0.03);

    const exact = await identify({ type: 'pade', params: { order: 2 } }, 0.7, 1.2);
    check.near('Diffusion of a Pade plant', exact.diffusion, 0.7, 0.007);
    check.near('Its input gain', exact.inputGain, 1.2, 0.012);
    const biased = await identify({ type: 'finite-volume', params: { nr: 60 } }, 1, 1);
    check.near("Diffusion of a true sphere, with the Pade model's bias", biased.diffusion, 1.18, 0.08);
    check.near('Its input gain', biased.inputGain, 0.93, 0.05);

    const { withLithium, among } = await correlations();
    check.above(
      'Least correlation among the rate constants and the resistance (paper: 0.93)',
      Math.min(...among),
      0.85,
      {
        headline: true,
      },
    );
    check.above('Their least correlation with the lithium', Math.min(...withLithium), 0.2);
    check.below('Their largest', Math.max(...withLithium), 0.5);

    const loaded = await loadPaper(DIAGRAM);
    const plant = { ...REDUCED, cellValues: { contactResistance: '1 mOhm' } };
    const known = { 'observer.diffusion': 1, 'observer.inputGain': 1, 'observer.diffusionAdaptation': 0 };
    const reduced = loaded.compile({ set: { plant, ...known, 'observer.resistanceAdaptation': 2e-6 } });
    const joint = lastValues(reduced);
    check.near('Lithium, from 1.25', joint.lithium, 1, 0.05);
    check.near('Resistance, from 3', joint.resistance, 1, 0.25, { unit: 'mOhm' });
    check.below('Error of the state of charge', joint.socError, 0.06);
    const fixed = { 'observer.lithiumAdaptation': 0, 'observer.resistanceAdaptation': 0 };
    check.above('The same with no adaptation', lastValues(reduced, fixed).socError, 0.2);
    const tuned = reduced.parameter('observer.lithiumAdaptation').value;
    for (const times of [0.1, 10]) {
      const { lithium } = lastValues(reduced, { 'observer.lithiumAdaptation': times * tuned });
      check.above(`Error of the lithium with ${times} times its gain`, Math.abs(lithium - 1), 0.1);
    }

    const whole = lastValues(loaded.compile());
    check.below('All four parts on the DFN: error of the state of charge', whole.socError, 0.06);
    check.near('All four parts on the DFN: lithium', whole.lithium, 1, 0.05);
    // The observer's model has no electrolyte, which adds up to 0.8 mOhm: 24 mV in a steady 1C.
    check.between('All four parts on the DFN: resistance', whole.resistance, 1, 1.8, { unit: 'mOhm' });
    check.near('All four parts on the DFN: diffusion, from 2', whole.diffusion, 1, 0.4);
    check.near('All four parts on the DFN: input gain, from 0.5', whole.inputGain, 1, 0.2);
  },
} satisfies Paper;
