import { simulate } from '../../index.ts';
import { errorModes } from '../blocks/observers/sphere.ts';
import { root } from '../support/needs.ts';
import { errorsFrom, SUBSTITUTE_CELL, SUBSTITUTE_DRIVE } from './estimates.ts';
import { largest, loadPaper, type Paper, rms, valueAt } from './paper.ts';

const DIAGRAM = 'moura-2015-spme-observer';
const SETTLED = 750;
/** Each electrode's lithium at a stoichiometry of 1, in mol. */
const [NEGATIVE, POSITIVE] = [0.6e-4 * 24983, 0.5e-4 * 51218];
const TABLE_I = [
  [0.1, 2],
  [0.5, 5],
  [1, 9],
  [2, 13],
  [5, 19],
];

const steady = (rate) => ({ type: 'equations', params: { equations: [`current = ${rate} * cell.oneC`] } });

const discharge = (rate, type, params, solver = {}) =>
  simulate(
    {
      cell: '../cells/moura-2015.json',
      blocks: { load: steady(rate), cell: { type, params: { soc: 0.8224, ...params } } },
      wires: [['load.current', 'cell.current']],
      record: { voltage: 'cell.voltage' },
      solver: { stop: 5000 / rate, ...solver },
      output: { every: 5 / rate },
    },
    { folder: `${root}/diagrams/papers` },
  );

/** The RMS errors in mV of the SPMe and the SPM, until the DFN's cut-off. */
async function modelErrors(rate) {
  const truth = await discharge(rate, 'cell/dfn', { nx: 12, nr: 30, voltageMargin: 0 });
  const errorOf = async (type, params) => {
    const { time, signals } = await discharge(rate, type, params, { stop: truth.stop.time });
    return 1e3 * rms(time.map((t, row) => signals.voltage[row] - valueAt(truth.time, truth.signals.voltage, t)));
  };
  return [await errorOf('parts/moura-spme.json', { bulk: true }), await errorOf('cell/spm', { nr: 30 })];
}

/** The negative's gains, from what one correction does to its shells. */
function negativeGains(simulation) {
  const [shells, sampleTime] = [30, 0.001];
  const run = simulation.start({ set: { 'observer.sampleTime': sampleTime } });
  run.advanceTo(0.5 * sampleTime);
  const change = (shell) => run.read('observer.state', shell) - 0.4;
  const error = run.read('observer.invertedSurface') - (2.5 - 0.4 * NEGATIVE) / POSITIVE;
  const inflow = (change(shells - 1) - change(0)) * (1 - (1 - 1 / shells) ** 3);
  return [change(0), (inflow * 1e-5) / (3 * 3.9e-14)].map((gain) => (gain * 24983) / (error * 51218 * sampleTime));
}

export default {
  citation: 'Moura et al. (2015), IEEE Transactions on Control Systems Technology 25',
  system: 'SPMe observer with lithium-conserving anode gains',
  blocks: ['pde-observer', 'electrolyte-drop', 'cell/dfn'],
  diagrams: [DIAGRAM],
  basis: 'substitute cell',
  notes: [
    SUBSTITUTE_CELL,
    SUBSTITUTE_DRIVE,
    "The paper's errors on its own cell and drive are 0.60% and 0.30% of the surface stoichiometries, and 6.7 mV.",
  ],
  async checks(check) {
    const loaded = await loadPaper(DIAGRAM, {
      record: { negative: 'observer.negativeParticleAverage', positive: 'observer.positiveParticleAverage' },
    });
    const estimated = [
      'voltage',
      'negativeSurface',
      'positiveSurface',
      'negativeParticle.average',
      'positiveParticle.average',
    ];
    const compile = (set = {}) => loaded.compile({ set: { 'observer.estimated': estimated, ...set } });
    const driving = compile();
    const runs = {
      drive: driving.solve(),
      steady: compile({ drive: steady(1) }).solve({ solver: { stop: 5000 } }),
      lithium: driving.solve({ set: { lithium: 1.05 } }),
      salt: driving.solve({ set: { salt: 1.05 } }),
    };

    check.near('Slowest error mode, in units of D/R^2', errorModes(-0.5, 1)[0], -3.8731, 0.005 * 3.8731);
    check.near('The same with no interior gain', errorModes(-0.5, 1, { interior: false })[0], -3.763, 0.005 * 3.763);
    const [interior, boundary] = negativeGains(driving);
    check.near("The negative's interior gain", interior, -1.333e-4, 1.333e-6, { unit: '1/s' });
    check.near("The negative's boundary gain", boundary, -3.739e5, 3.739e3, { unit: '1/m' });
    const drifts = Object.values(runs).map(({ signals: { negative, positive } }) => {
      const lithium = negative.map((x, row) => NEGATIVE * x + POSITIVE * positive[row]);
      return largest(lithium.map((amount) => amount / lithium[0] - 1));
    });
    check.below('Drift of the estimated lithium, in every run', largest(drifts), 1e-6);

    for (const [rate, printed] of TABLE_I) {
      const [spme, spm] = await modelErrors(rate);
      check.near(`SPMe against DFN at ${rate}C, RMS`, spme, printed, rate < 5 ? 5 : 8, {
        unit: 'mV',
        headline: rate === 1,
      });
      if (rate >= 0.5) check.below(`The same over the SPM's error at ${rate}C`, spme / spm, 0.5);
    }

    const errorsOf = (run) => [
      100 * rms(errorsFrom(SETTLED, run, 'negativeSurface')),
      100 * rms(errorsFrom(SETTLED, run, 'positiveSurface')),
      1e3 * rms(errorsFrom(SETTLED, run, 'voltage')),
    ];
    for (const [name, run, limits] of [
      ['On the drive', runs.drive, [1.3, 0.6, 9]],
      ['At 1C', runs.steady, [4, 2.3, 13]],
    ]) {
      const [negative, positive, voltage] = errorsOf(run);
      check.below(`${name}: RMS error of the negative surface`, negative, limits[0], { unit: '%' });
      check.below(`${name}: RMS error of the positive surface`, positive, limits[1], { unit: '%' });
      check.below(`${name}: RMS error of voltage`, voltage, limits[2], { unit: 'mV' });
    }
    const misses = errorsFrom(SETTLED, runs.steady, 'positiveSurface').map(Math.abs);
    const worstAt = runs.steady.signals.positiveSurface.at(misses.indexOf(largest(misses)) - misses.length);
    check.between("At 1C: the positive's stoichiometry at its largest error", worstAt, 0.78, 0.92);

    const [negative, , voltage] = errorsOf(runs.lithium);
    check.between('With 5% too much lithium: RMS error of the negative surface', negative, 4, 8, { unit: '%' });
    check.below('With 5% too much lithium: RMS error of voltage', voltage, 10, {
      unit: 'mV',
      gap: 'The limit is for the UDDSx2 current. On ours the error is 8.6 mV with the right lithium, where the paper has 6.7.',
    });
    for (const side of ['negative', 'positive']) {
      const errors = errorsFrom(SETTLED, runs.lithium, `${side}Surface`);
      check.above(
        `With 5% too much lithium: bias of the ${side} surface`,
        (100 * errors.reduce((a, b) => a + b)) / errors.length,
        0,
        { unit: '%' },
      );
    }
    const moves = [0, 1].map((k) => errorsOf(runs.salt)[k] - errorsOf(runs.drive)[k]);
    check.below("With 5% too much salt: change in the surfaces' errors", largest(moves), 0.3, { unit: 'points' });
  },
} satisfies Paper;
