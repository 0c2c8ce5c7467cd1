import {
  defineParam,
  InputError,
  isJsonObject,
  type Json,
  type Param,
  quote,
  refuseValue,
} from '../../../core/index.ts';
import { Factor } from '../factor.ts';
import { type NamedValues, namedValues, UNNAMED } from '../setup/named-values.ts';
import type { ObservedModel } from './affine.ts';

/** A run of a model on its own, under inputs that hold for a while each. */
export interface Trial {
  /** Other values of the model's parameters. */
  readonly initial: Readonly<Record<string, number>>;
  readonly segments: readonly { readonly duration: number; readonly inputs: Float64Array }[];
}

const PARTS = ['initial', 'inputs', 'durations'] as const;
const MOST_STEPS = 1_000_000;
const part = namedValues('');

type Written<Value> = readonly Readonly<Record<(typeof PARTS)[number], Value>>[];
type Symbolic = Written<ReturnType<typeof part.read>>;
export type WrittenTrials = Written<NamedValues>;

const eachPart = <From, To>(trial: Written<From>[number], convert: (value: From) => To): Written<To>[number] => ({
  initial: convert(trial.initial),
  inputs: convert(trial.inputs),
  durations: convert(trial.durations),
});

function readTrial(trial: Json): Written<Json>[number] {
  const isKnown = (key: string): boolean => PARTS.some((name) => name === key);
  if (!isJsonObject(trial) || !Object.keys(trial).every(isKnown) || trial.durations === undefined) {
    return refuseValue('a trial: an object with "durations", and optionally "initial" and "inputs"', trial);
  }
  return { initial: trial.initial ?? {}, inputs: trial.inputs ?? {}, durations: trial.durations };
}

/** A parameter such as `[{ "initial": { "soc": 1 }, "inputs": { "current": [5, 0] }, "durations": [600, 60] }]`. */
export const trialsParam = (doc: string): Param<Symbolic, WrittenTrials> =>
  defineParam(
    { doc, default: [] },
    {
      kind: 'json',
      read: (value, context): Symbolic =>
        (Array.isArray(value) ? value : [value]).map((trial) =>
          eachPart(readTrial(trial), (json) => part.read(json, context)),
        ),
      toNumeric: (trials: Symbolic, context) =>
        trials.map((trial) => eachPart(trial, (value) => part.toNumeric(value, context))),
    },
  );

export function resolveTrials(written: WrittenTrials, model: ObservedModel, usualInputs: readonly number[]): Trial[] {
  return written.map(({ initial, inputs, durations }) => {
    const times = durations.get(UNNAMED, new Array(durations.count(UNNAMED)).fill('s')) ?? [];
    if (times.length === 0 || !times.every((time) => time > 0)) throw new InputError('Durations must be above 0.');
    inputs.allowOnly(model.inputs.map(({ name }) => name));
    const levels = model.inputs.map(({ name, unit }) => inputs.get(name, new Array(times.length).fill(unit)));
    const stranger = initial.names.find((name) => model.value(name) === undefined);
    if (stranger) throw new InputError(`The model has no parameter ${quote(stranger)}.`);
    return {
      initial: Object.fromEntries(initial.names.map((name) => [name, initial.get(name, [undefined])?.[0] ?? 0])),
      segments: times.map((duration, k) => ({
        duration,
        inputs: Float64Array.from(usualInputs, (usual, i) => levels[i]?.[k] ?? usual),
      })),
    };
  });
}

/** One step of a trial. The arrays are reused. */
export interface TrialStep {
  readonly before: Float64Array;
  readonly inputs: Float64Array;
  readonly after: Float64Array;
  /** How many steps came before it under these inputs. */
  readonly age: number;
}

const stepsOf = (duration: number, sampleTime: number): number => Math.max(1, Math.round(duration / sampleTime));

export const trialLength = ({ segments }: Trial, sampleTime: number): number =>
  segments.reduce((total, { duration }) => total + stepsOf(duration, sampleTime), 0);

export function* runTrial(model: ObservedModel, trial: Trial, sampleTime: number): Generator<TrialStep> {
  if (trialLength(trial, sampleTime) > MOST_STEPS)
    throw new InputError(`A trial can have at most ${MOST_STEPS} samples.`);
  const point = model.initial(trial.initial);
  const before = point.states.slice();
  for (const { duration, inputs } of trial.segments) {
    for (let age = 0; age < stepsOf(duration, sampleTime); age++) {
      before.set(point.states);
      if (!model.step(point, inputs, sampleTime)) {
        throw new InputError({
          message: `The model has no solution after ${point.time} s of a trial.`,
          hint: 'Make it milder.',
        });
      }
      yield { before, inputs, after: point.states, age };
    }
  }
}

const SNAPSHOTS = 40;
/** Directions that the snapshots span by less than this part of a state's scale are dropped. */
const SNAPSHOT_RESOLUTION = 1e-5;

/** Directions that make up the sample covariance of evenly spaced states from each trial. */
export function snapshotSpread(model: ObservedModel, trials: readonly Trial[], sampleTime: number): Float64Array[] {
  const snapshots: Float64Array[] = [];
  for (const trial of trials) {
    const every = Math.ceil(trialLength(trial, sampleTime) / SNAPSHOTS);
    let step = 0;
    for (const { before } of runTrial(model, trial, sampleTime))
      if (step++ % every === 0) snapshots.push(before.slice());
  }
  const size = model.states.length;
  const mean = model.states.map((_, i) => snapshots.reduce((total, states) => total + states[i], 0) / snapshots.length);
  const factor = new Factor(snapshots.length, size);
  factor.append(
    snapshots.map((states) => states.map((value, i) => (value - mean[i]) / Math.sqrt(snapshots.length - 1 || 1))),
  );
  factor.compress(
    Float64Array.from(model.states, ({ scale }) => SNAPSHOT_RESOLUTION * scale),
    size,
  );
  return Array.from({ length: factor.rank }, (_, k) => factor.rows.slice(k * size, (k + 1) * size));
}
