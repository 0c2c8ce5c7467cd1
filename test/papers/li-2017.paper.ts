import { join } from 'node:path';
import { loadDiagram } from '../../index.ts';
import { root } from '../support/needs.ts';
import { type Checks, largest, loadPaper, type Paper, rms, simulatePaper, valueAt } from './paper.ts';

const DIAGRAM = 'li-2017-electrolyte-and-stress';
const CELL = join(root, 'diagrams/cells/li-2017.json');
const DISCHARGE = { steps: ['Discharge at {rate}C until 3 V'] };
const TIGHT = { rtol: 1e-8, atol: 1e-8 };

/** One signal of a run less that of another, at 400 times within both. */
function gap(a, b, name, end = Math.min(a.stop.time, b.stop.time)) {
  const times = Array.from({ length: 400 }, (_, i) => ((i + 1) * end) / 400.001);
  return times.map((t) => valueAt(a.time, a.signals[name], t) - valueAt(b.time, b.signals[name], t));
}

/** Stress divides a particle's steady lag by 1 + θ c. Under a small flux that shows θ. */
async function checkCoupling(check: Checks) {
  const record = { negative: 'negativeParticle.surface', positive: 'positiveParticle.surface' };
  Object.assign(record, { negativeMean: 'negativeParticle.average', positiveMean: 'positiveParticle.average' });
  const steps = ['Discharge at 0.005C for 5000 s'];
  const solver = { rtol: 1e-10, atol: 1e-10 };
  const { final: plain } = await simulatePaper(DIAGRAM, { set: { steps, stress: false }, record, solver });
  const { final: stressed } = await simulatePaper(DIAGRAM, { set: { steps }, record, solver });
  for (const [side, expected] of Object.entries({ negative: 4.59, positive: 0.358 })) {
    const lag = (final) => final[side] - final[`${side}Mean`];
    const coupling = (lag(plain) / lag(stressed) - 1) / stressed[`${side}Mean`];
    check.near(`θ c_max of the ${side} particle`, coupling, expected, 0.01 * expected);
  }
}

async function checkClosedForm(check: Checks) {
  const steps = ['Discharge at 1C for 2800 s'];
  const options = { set: { steps }, record: { drop: 'drop.drop', ohmic: 'drop.ohmic' }, solver: TIGHT };
  const { time, signals, final } = await simulatePaper(DIAGRAM, options);
  const unit = 'mol/m3';
  for (const [i, [side, height, rate, early]] of [
    ['negative', 487.75, 8.195e-3, 2272.8] as const,
    ['positive', -404.18, 5.795e-3, 1822.2] as const,
  ].entries()) {
    const [at100, steady] = [signals.collectors[2 * time.indexOf(100) + i], final.collectors[i] - 2000];
    check.near(`Steady rise at the ${side} collector, 1C`, steady, height, 1e-3 * Math.abs(height), { unit });
    check.near('  its rate', -Math.log(1 - (at100 - 2000) / steady) / 100, rate, 1e-3 * rate, { unit: '1/s' });
    check.near('  the concentration at 100 s', at100, early, 0.5, { unit });
  }
  check.near('Steady concentration term of the voltage', 1000 * (final.ohmic - final.drop), -14.53, 0.05, {
    unit: 'mV',
  });
}

async function checkAgainstMesh(check: Checks) {
  const set = { steps: ['Discharge at 1C for 1500 s', 'Rest for 1500 s'], nx: 60 };
  const options = { record: { profile: 'electrolyte.concentration' }, solver: TIGHT };
  const closed = await simulatePaper(DIAGRAM, { ...options, set });
  const meshed = await simulatePaper(DIAGRAM, { ...options, set: { ...set, electrolyte: 'finite-volume' } });
  const profile = (run, t) => run.signals.profile.subarray(180 * run.time.indexOf(t)).subarray(0, 180);
  const error = (t) => 100 * largest(profile(closed, t).map((c, i) => c / profile(meshed, t)[i] - 1));
  check.below('Largest electrolyte error at 1500 s, 1C', error(1500), 0.36, { unit: '%', headline: true });
  check.below('  at 30 s', error(30), 1.3, { unit: '%' });
  check.below('  at any time', largest(closed.time.filter((t) => t <= 1500).map(error)), 2.5, { unit: '%' });
  check.below('  from even, after 1500 s of rest', largest(profile(closed, 3000).map((c) => c - 2000)), 0.5, {
    unit: 'mol/m3',
  });
}

async function checkStress(check: Checks) {
  const record = { negative: 'negativeParticle.surface', positive: 'positiveParticle.surface' };
  const paper = await loadPaper(DIAGRAM, { record });
  const [plain, stressed] = [false, true].map((stress) => paper.compile({ set: { ...DISCHARGE, stress } }));
  const shifts = (rate) => {
    const [a, b] = [plain, stressed].map((one) => one.solve({ set: { rate }, output: { every: 1 / rate } }));
    return (name) => largest(gap(a, b, name, a.stop.time));
  };
  const [slow, fast] = [shifts(0.2), shifts(3)];
  check.between('Largest change in voltage from stress, 0.2C', slow('voltage'), 0.005, 0.01, { unit: 'V' });
  check.near('Largest change in voltage from stress, 3C', fast('voltage'), 0.16, 0.02, { unit: 'V', headline: true });
  check.near('  in the negative surface stoichiometry', fast('negative'), 0.067, 0.007);
  check.below('  in the positive one', fast('positive'), 0.005);
}

async function checkAgainstDfn(check: Checks) {
  const library = async (type) => {
    const diagram = {
      cell: CELL,
      params: { rate: 1 },
      blocks: {
        cycler: { type: 'cycler', params: DISCHARGE },
        cell: { type, params: { particle: 'chebyshev', nr: 12 } },
      },
      wires: [
        ['cycler.current', 'cell.current'],
        ['cell.voltage', 'cycler.voltage'],
      ],
      record: { voltage: 'cell.voltage' },
    };
    return (await loadDiagram(diagram)).compile();
  };
  const ours = (await loadPaper(DIAGRAM)).compile({ set: { ...DISCHARGE, stress: false } });
  const models = [await library('cell/dfn'), await library('cell/spm'), ours];
  for (const [rate, most] of [
    [0.2, 6],
    [1, 25],
    [3, 55],
    [5, 95],
  ]) {
    const [dfn, ...reduced] = models.map((model) => model.solve({ set: { rate }, output: { every: 1 / rate } }));
    const [bare, error] = reduced.map((run) => 1000 * rms(gap(run, dfn, 'voltage')));
    check.below(`RMS error against the DFN, ${rate}C`, error, most, { unit: 'mV' });
    check.below("  over the plain SPM's", error / bare, 0.5);
  }
}

export default {
  citation: 'Li, Lotfi, Landers and Park (2017), Journal of The Electrochemical Society 164',
  system: 'SPM with a closed-form electrolyte and stress-enhanced diffusion',
  blocks: ['electrolyte/closed-form', 'electrolyte-drop', 'particle-stress'],
  diagrams: [DIAGRAM],
  basis: 'substitute cell',
  notes: [
    "The electrolyte's figures follow from the paper's table alone. Its voltages need values that it leaves out, which are those of Doyle et al. (1996).",
    'Its printed level and rates of the profile (25, 29, 30) do not meet its own salt balance. Ours are derived from that balance.',
    'It restarts the profile at each change of current, which would never relax. Here each electrode has one state.',
    "Its errors against a DFN, 2.0 to 38 mV from 0.2C to 5C, are lower than ours. Its baseline seems to be an SPM with the electrolyte's resistance.",
  ],
  async checks(check) {
    for (const part of [checkCoupling, checkClosedForm, checkAgainstMesh, checkStress, checkAgainstDfn])
      await part(check);
  },
} satisfies Paper;
