import { type NumericParams, param, type SymbolicParams } from '../../../core/index.ts';
import { SAMPLING } from '../../shared/params.ts';
import { trialsParam } from '../models/trials.ts';
import { namedDeviations, namedValues } from './named-values.ts';

/** The parameters of every observer that has a model. */
export const OBSERVER_PARAMS = {
  model: param.model({
    doc: 'What the observer believes the plant to be. Its initial state is the first guess.',
    default: 'cell/spme',
    options: ['cell/ecm', 'cell/spm', 'cell/spme', 'cell/dfn'],
  }),
  ...SAMPLING,
  timing: param.choice({
    doc: 'A `predicted` estimate uses the readings before this sample, so a controller can close a loop through it. A `corrected` one uses this sample too.',
    options: ['predicted', 'corrected'],
    default: 'predicted',
  }),
  maxStep: param.fixed({
    doc: "The model's longest step. By default it takes one step for each sample.",
    unit: 's',
    optional: true,
    positive: true,
  }),
  inputs: param.texts({ doc: "The model's inputs to drive. By default, those that must be wired.", optional: true }),
  measured: param.texts({
    doc: "The model's signals that are measured. By default `voltage`, or its only output.",
    optional: true,
  }),
  conserved: param.texts({
    doc: 'Signals that must keep their first values, such as total lithium. Each is a virtual measurement (Corno 2015).',
    default: [],
  }),
  estimated: param.texts({
    doc: "The model's signals to put out, at any depth. By default, its scalar outputs.",
    optional: true,
  }),
  parameters: param.texts({
    doc: 'Parameters of the model or its cell to estimate along with the state.',
    default: [],
  }),
  measurementNoise: namedDeviations("Each measured or conserved signal's noise. By default 5 mV, 0.2 K, or else 0.01."),
  inputNoise: namedDeviations("Each input's noise. By default 0.2% of 1C on a cell's current, or else none."),
  initialDeviation: namedDeviations(
    'How wrong the first guess may be: by state, by estimated parameter, or by a parameter that sets the initial state. By default `soc` 0.25.',
  ),
  processNoise: namedDeviations('How far the same things may wander in one second. By default `soc` 1e-5.'),
  initialCovariance: param.matrix({ doc: "The states' first covariance, in place of the defaults.", optional: true }),
  snapshots: trialsParam(
    'Trials of the model. The covariance of the states that they pass through is the first covariance, in place of the defaults (Bizeray 2015).',
  ),
  processCovariance: param.matrix({
    doc: "The covariance that each sample adds to the states', in place of the defaults.",
    optional: true,
  }),
  modelError: namedDeviations(
    "The model's slowly changing error in each measured signal. By default 10 mV on a voltage.",
  ),
  gainError: namedDeviations(
    "The relative error of each measured signal's instant response to the inputs, such as a resistance. By default 0.2 on a voltage.",
  ),
  modelErrorTime: param.number({
    doc: 'How long `modelError` and `gainError` take to change.',
    unit: 's',
    default: 300,
    positive: true,
  }),
  min: namedValues('Lower bounds on states, estimated parameters and estimated signals. By default `soc` 0.'),
  max: namedValues('Upper bounds on the same. By default `soc` 1.'),
  initialInputs: namedValues(
    'The inputs until the first reading, and the operating point of a linear design. By default 0, or 25 degC.',
  ),
  adaptation: param.number({
    doc: 'The weight of each sample in a running estimate of the measurement noise (Li 2021). With 0 the noise is as given.',
    default: 0,
    min: 0,
    max: 1,
  }),
};

export type ObserverParams = NumericParams<typeof OBSERVER_PARAMS>;

/** Those that decide the ports, which read alike while a diagram compiles and while it runs. */
export type SignalParams = Pick<
  SymbolicParams<typeof OBSERVER_PARAMS>,
  'model' | 'timing' | 'inputs' | 'measured' | 'conserved' | 'estimated' | 'parameters' | 'maxStep'
>;

export const RANK = param.integer({
  doc: 'The most directions that the covariance keeps. By default 24, or as many as it is given.',
  optional: true,
  min: 1,
});

export const ITERATIONS = param.integer({
  doc: 'The most times that one correction linearises the model again. With 1 it is the textbook filter.',
  default: 10,
  min: 1,
  max: 100,
});

export const FIRST_CORRECTION = param.choice({
  doc: 'An `iterated` one is made by `ekf`, which recovers from any first guess. A `plain` one is like every other, as in the textbook.',
  options: ['iterated', 'plain'],
  default: 'iterated',
});
