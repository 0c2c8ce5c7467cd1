import { dense } from '../../core/index.ts';
import { loadDiagram } from '../../index.ts';
import { unitSphere } from '../blocks/observers/sphere.ts';
import { root } from '../support/needs.ts';
import { SEEDS, SUBSTITUTE_CELL, SUBSTITUTE_DRIVE, settlingTime } from './estimates.ts';
import { largest, loadPaper, median, type Paper, valueAt } from './paper.ts';

const DIAGRAM = 'perez-2015-interval-observer';
const SHELLS = 30;
/** The LFP cell's graphite: R^2/D in seconds, and its capacity in Ah. */
const [DIFFUSION_TIME, CAPACITY] = [744.9, 2.7];

/** Pulses on that graphite, with an exact inversion: the observer reads the surface itself. */
async function pulses() {
  const cellValues = {
    'negative.diffusivity': 1e-10 / DIFFUSION_TIME,
    electrodeArea: (CAPACITY * 3600) / (96485.33212 * 0.6e-4 * 24983),
  };
  const params = { nr: SHELLS, heatOfMixing: false, voltageMargin: 9 };
  const load = { times: [0, 300, 600, 900, 1200], values: [2.3, 0, -2.3, 0, 0], interpolation: 'hold', repeat: 2 };
  const observer = {
    model: { type: 'cell/spm', params: { ...params, soc: 0.3 }, cellValues },
    measured: 'negativeSurface',
    estimated: 'soc',
    timing: 'corrected',
    otherSurface: 'equilibrium',
    lambda: -5,
    guessRange: [0, 3.3],
  };
  const outputs = ['socLower', 'socUpper', 'state', 'sensitivities', 'ranking', 'invertedSurface'];
  const diagram = {
    cell: 'diagrams/cells/moura-2015.json',
    blocks: {
      load: { type: 'profile', params: load },
      cell: { type: 'cell/spm', params: { ...params, soc: 0.6 }, cellValues },
      observer: { type: 'interval-pde-observer', params: observer },
    },
    wires: [
      ['load.value', 'cell.current'],
      ['load.value', 'observer.current'],
      ['cell.negativeSurface', 'observer.negativeSurface'],
    ],
    record: {
      soc: 'cell.soc',
      socEstimate: 'observer.soc',
      ...Object.fromEntries(outputs.map((port) => [port, `observer.${port}`])),
    },
    output: { every: 1 },
  };
  return (await loadDiagram(diagram, { folder: root })).compile();
}

/** The row after each sample. */
const sampleRows = ({ time }) => [...time.keys()].filter((row) => time[row] !== time[row + 1]).slice(0, -1);

/** The observer's shells at each sample, run by hand on the same readings with its diffusivity scaled and its gains not. */
function scaledObserver(run, factor) {
  const { model, sphere, gain } = unitSphere(SHELLS);
  const gains = gain(-5, [1]);
  const dwell = sphere.dwell(gains, 1 / DIFFUSION_TIME);
  // The boundary gain of 4 is a gradient, so its inflow scales too.
  sphere.addInflow(gains, 3 * 4 * (factor - 1));
  const point = model.initial();
  point.states.fill(0.3);
  return sampleRows(run).map((row, k) => {
    const error = run.signals.invertedSurface[row] - sphere.surface(point.states);
    dense.addScaled(point.states, gains, dwell * error, SHELLS);
    const shells = point.states.slice();
    const current = [2.3, 0, -2.3, 0][Math.floor(k / 300) % 4];
    model.step(point, Float64Array.of(1, (current * DIFFUSION_TIME) / (3 * 3600 * CAPACITY)), factor / DIFFUSION_TIME);
    return shells;
  });
}

const shareInside = ({ signals: { soc, socLower, socUpper } }) =>
  (100 * soc.filter((value, row) => value >= socLower[row] && value <= socUpper[row]).length) / soc.length;
const halfWidth = ({ final }) => (final.socUpper - final.socLower) / 2;

export default {
  citation: 'Perez and Moura (2015), American Control Conference',
  system: 'Interval observer from live sensitivities',
  blocks: ['interval-pde-observer', 'cell/spm'],
  diagrams: [DIAGRAM],
  basis: 'substitute cell',
  notes: [
    `${SUBSTITUTE_CELL} The checks with an exact inversion give it the diffusion time and capacity of his LFP cell's graphite.`,
    SUBSTITUTE_DRIVE,
    'The paper converges in 4.13 min from a first error that it does not state; 0.2 gives that time.',
  ],
  async checks(check) {
    const simulation = await pulses();
    const run = simulation.solve();
    const { state, sensitivities } = run.signals;
    const width = run.final.state.length;
    const [more, less] = [scaledObserver(run, 1.001), scaledObserver(run, 0.999)];
    const nodes = sampleRows(run).flatMap((row, k) =>
      Array.from({ length: SHELLS }, (_, i) => {
        const [diffusion, input, inversion, guess] = sensitivities.subarray(4 * (row * width + i));
        const difference = (more[k][i] - less[k][i]) / 0.002;
        return { diffusion, miss: diffusion - difference, rest: state[row * width + i] - input - inversion - guess };
      }),
    );
    const most = (key) => largest(nodes.map((node) => node[key]));
    check.below('The estimate less its three linear sensitivities', most('rest'), 1e-6);
    check.below(
      'Sensitivity to diffusion against a central difference',
      (100 * most('miss')) / most('diffusion'),
      0.1,
      { unit: '% of its peak' },
    );

    const left = (valueAt(run.time, run.signals.soc, 248) - valueAt(run.time, run.signals.socEstimate, 248)) / 0.3;
    check.near('Share of the first error that is left at 248 s', left, 0.0499, 0.002);
    const nearer = simulation.solve({ set: { 'cell.soc': 0.5 } });
    check.near('Time to within 0.01, from 0.2 off (paper: 248)', settlingTime(nearer, 'soc', 0.01), 247, 10, {
      unit: 's',
      headline: true,
    });

    check.above('Samples whose band holds the truth', shareInside(run), 100, { unit: '%' });
    check.near("The band's last half-width, from 0.6", halfWidth(run), 0.06, 0.003);
    check.near(
      "The band's last half-width, from 0.8",
      halfWidth(simulation.solve({ set: { 'cell.soc': 0.8 } })),
      0.08,
      0.004,
    );
    const scores = { diffusion: 0.0062, 'input gain': 0.0051, inversion: 0.554, 'first guess': 0.0053 };
    // The scores are a continuous observer's, so these samples are short.
    const { ranking } = simulation.solve({
      set: { 'observer.sampleTime': 0.2 },
      record: { ranking: 'observer.ranking' },
    }).final;
    for (const [k, [name, score]] of Object.entries(scores).entries()) {
      check.near(`Score of the ${name}`, ranking[k], score, 0.1 * score);
    }

    const full = (await loadPaper(DIAGRAM, { record: { ranking: 'observer.ranking' } })).compile();
    const noisy = SEEDS.map((seed) => full.solve({ set: { seed } }));
    const leads = noisy.map(({ final: { ranking } }) => ranking[2] / Math.max(...ranking.toSpliced(2, 1)));
    check.above('From a noisy voltage: samples whose band holds the truth', median(noisy.map(shareInside)), 99, {
      unit: '%',
    });
    check.above("From a noisy voltage: the inversion's score over the next", median(leads), 10);
  },
} satisfies Paper;
