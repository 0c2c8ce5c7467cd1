import { defineBlock, InputError, param, within } from '../../core/index.ts';
import { ExtendedFilter } from './filters/extended.ts';
import { FixedGainFilter } from './filters/fixed-gain.ts';
import { withFirstCorrection } from './filters/hand-over.ts';
import { SigmaPointFilter } from './filters/sigma-point.ts';
import { decayGain, placedGain, steadyGain } from './gain-design.ts';
import { linearised } from './models/affine.ts';
import { Observer } from './observer.ts';
import type { Process } from './process.ts';
import { DEFAULTS, STEADY_DEFAULTS } from './setup/defaults.ts';
import { setUp } from './setup/index.ts';
import { FIRST_CORRECTION, ITERATIONS, OBSERVER_PARAMS, RANK } from './setup/params.ts';
import { observerPorts } from './setup/signals.ts';
import { centralDifference, unscented } from './sigma-points.ts';

const CORRECTION = String.raw`\hat x \leftarrow \hat x + K \, (y - \hat y)`;
const SIGMA_GAIN = String.raw`K = P_{xy} \, (P_{yy} + R)^{-1}`;
const KALMAN = [
  String.raw`P \leftarrow A P A^\top + Q`,
  String.raw`K = P C^\top (C P C^\top + R)^{-1}`,
  CORRECTION,
  String.raw`P \leftarrow (I - K C) \, P`,
];

export const ekf = defineBlock({
  type: 'ekf',
  family: 'observers',
  doc: `An extended Kalman filter on any model, with or without algebraic unknowns.

The first choice for a cell. It keeps its covariance as a few directions, so its cost grows only in proportion to the
model's size. A large correction is linearised again until it settles, so a poor first guess does not leave it
confidently wrong.`,
  equations: KALMAN,
  params: { ...OBSERVER_PARAMS, iterations: ITERATIONS, rank: RANK },
  ports: (params) => observerPorts(params),
  sampled({ params }) {
    const setup = setUp(params);
    return new Observer(new ExtendedFilter(setup.process, params), setup);
  },
});

export const kalman = defineBlock({
  type: 'kalman',
  family: 'observers',
  doc: `A linear Kalman filter, with a time-varying or a steady-state gain.

A model that is not linear is linearised once, in its initial state and at \`initialInputs\`.`,
  equations: KALMAN,
  params: {
    ...OBSERVER_PARAMS,
    steadyState: param.boolean({
      doc: 'Use the settled gain from the start. The defaults are then `soc` 1e-4 for `processNoise`, and no model error.',
      default: false,
    }),
    rank: RANK,
  },
  ports: (params) => observerPorts(params),
  sampled({ params }) {
    const { steadyState, rank } = params;
    const setup = setUp(params, {
      defaults: steadyState ? STEADY_DEFAULTS : DEFAULTS,
      simplify: (model, { initialInputs, sampleTime }) => linearised(model, initialInputs, sampleTime),
    });
    const { process } = setup;
    const filter = steadyState
      ? new FixedGainFilter(process, steadyGain(process), rank)
      : new ExtendedFilter(process, { rank });
    return new Observer(filter, setup);
  },
});

export const ukf = defineBlock({
  type: 'ukf',
  family: 'observers',
  doc: `An unscented Kalman filter, in square-root form.

It sees a curve's bend across its own uncertainty, where \`ekf\` sees only its slope. It runs two copies of the model for each
direction of its covariance, not for each state.`,
  equations: [
    String.raw`\chi_{\pm i} = \hat x \pm \alpha \sqrt{n + \kappa} \; s_i, \quad P = \sum_i s_i s_i^\top`,
    SIGMA_GAIN,
    CORRECTION,
  ],
  params: {
    ...OBSERVER_PARAMS,
    alpha: param.number({ doc: "Scales the points' distance from the mean.", default: 1, min: 1e-4 }),
    beta: param.number({ doc: 'Weights the centre in the covariance; 2 suits a normal error.', default: 2, min: 0 }),
    kappa: param.number({ doc: 'By default, 3 less the number of directions.', optional: true }),
    firstCorrection: FIRST_CORRECTION,
    rank: RANK,
  },
  ports: (params) => observerPorts(params),
  sampled({ params }) {
    const setup = setUp(params);
    const rule = unscented(params.alpha, params.beta, params.kappa);
    const filter = new SigmaPointFilter(setup.process, rule, params.rank);
    return new Observer(withFirstCorrection(setup.process, filter, params), setup);
  },
});

export const cdkf = defineBlock({
  type: 'cdkf',
  family: 'observers',
  doc: `A central-difference Kalman filter, in square-root form.

It takes the model's slopes and curvatures from differences across its own uncertainty. It costs what \`ukf\` does, and
has one setting.`,
  equations: [String.raw`\chi_{\pm i} = \hat x \pm h \, s_i, \quad P = \sum_i s_i s_i^\top`, SIGMA_GAIN, CORRECTION],
  params: {
    ...OBSERVER_PARAMS,
    interval: param.number({
      doc: 'The step of the differences, in deviations. The default suits a normal error.',
      default: 'sqrt(3)',
      min: 1,
    }),
    firstCorrection: FIRST_CORRECTION,
    rank: RANK,
  },
  ports: (params) => observerPorts(params),
  sampled({ params }) {
    const setup = setUp(params);
    const filter = new SigmaPointFilter(setup.process, centralDifference(params.interval), params.rank);
    return new Observer(withFirstCorrection(setup.process, filter, params), setup);
  },
});

/** A gain as users write it, with a column for each reading; with one reading, a flat list will do. */
function givenGain({ model, readings, size }: Process, matrix: readonly (readonly number[])[]): Float64Array[] {
  const rows = readings === 1 ? matrix.flat().map((entry) => [entry]) : matrix;
  const count = model.states.length + model.parameters.length;
  if (rows.length !== count || rows[0].length !== readings) {
    throw new InputError(`It must be ${count} by ${readings}: a row for each state, and a column for each reading.`);
  }
  return rows[0].map((_, j) => Float64Array.from({ length: size }, (_, i) => rows[i]?.[j] ?? 0));
}

export const luenberger = defineBlock({
  type: 'luenberger',
  family: 'observers',
  doc: `A copy of the model, corrected through a constant gain.

The gain is given, or designed in the initial state for the directions of \`initialDeviation\`: for a cell, the state
of charge alone. The noise settings do not change it; they give the deviations that it leaves.`,
  equations: [CORRECTION],
  params: {
    ...OBSERVER_PARAMS,
    timeConstant: param.number({
      doc: "How fast the first guess's error dies away. By default 100 samples.",
      unit: 's',
      optional: true,
      positive: true,
    }),
    poles: param.vector({
      doc: "The error's real poles, one for each direction or one for all. For one measured signal only.",
      unit: '1/s',
      optional: true,
      max: 0,
    }),
    gain: param.matrix({ doc: "Each state's correction in one sample, per unit of each innovation.", optional: true }),
    rank: RANK,
  },
  ports: (params) => observerPorts(params),
  sampled({ params }) {
    const { gain, poles, timeConstant, sampleTime } = params;
    if ([gain, poles, timeConstant].filter((choice) => choice !== undefined).length > 1) {
      throw new InputError('Give only one of "timeConstant", "poles" and "gain".');
    }
    const setup = setUp(params);
    const { process } = setup;
    const design = (): Float64Array[] => {
      if (gain) return within({ param: 'gain' }, () => givenGain(process, gain));
      if (poles) return within({ param: 'poles' }, () => placedGain(process, poles));
      return decayGain(process, timeConstant ?? 100 * sampleTime);
    };
    return new Observer(new FixedGainFilter(process, design(), params.rank), setup);
  },
});
