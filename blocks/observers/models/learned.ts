import { createRandom, dense, didYouMean, InputError, type ModelJacobians, quote } from '../../../core/index.ts';
import type { NamedValues } from '../setup/named-values.ts';
import { UNNAMED } from '../setup/named-values.ts';
import { namesOf, placesOf } from '../setup/signals.ts';
import { type ObservedModel, standIn } from './affine.ts';
import { type LearnedDynamics, learnDynamics, spectralRadius } from './mode-decomposition.ts';
import { runTrial, type Trial } from './trials.ts';

const USUAL_ORDER = 6;
const MOST_STATES = 300;
/** What a model conserves has an eigenvalue of 1, and that is learned only so well. Above this a field is unstable. */
export const MOST_RADIUS = 1 + 1e-4;

/** States that are learned together, such as one particle's. */
export interface Field {
  readonly name: string;
  readonly places: readonly number[];
  readonly order: number;
}

/** The fields that `orders` names, and then each other vector of states. */
export function fieldsOf(model: ObservedModel, orders: NamedValues): Field[] {
  const usual = orders.get(UNNAMED, ['1'])?.[0] ?? USUAL_ORDER;
  const taken = new Set<number>();
  return [...orders.names, ...namesOf(model.states)].flatMap((name) => {
    const all = placesOf(name, model.states);
    if (all.length === 0) {
      throw new InputError({
        message: `The model has no state ${quote(name)}.`,
        hint: didYouMean(name, namesOf(model.states)),
      });
    }
    const places = all.filter((place) => !taken.has(place));
    for (const place of places) taken.add(place);
    const order = orders.get(name, ['1'])?.[0] ?? usual;
    if (!(Number.isInteger(order) && order > 0)) throw new InputError('An order must be a whole number above 0.');
    if (places.length > MOST_STATES) {
      throw new InputError(`A field can have at most ${MOST_STATES} states, but ${quote(name)} has ${places.length}.`);
    }
    return places.length > 0 ? [{ name, places, order }] : [];
  });
}

/** Pulses of random size and length, of up to 1C on a cell, from three states of charge if the model has one. */
export function usualTrials(model: ObservedModel, usualInputs: readonly number[], sampleTime: number): Trial[] {
  const random = createRandom(0);
  const sizes = model.inputs.map(({ unit }) => (unit === 'A' && model.value('cell.oneC')) || 1);
  return [0.3, 0.5, 0.7].map(
    (soc): Trial => ({
      initial: model.value('soc') === undefined ? {} : { soc },
      segments: [1, 0, -1, 1, -1, 0, -1, 0, 1, -1, 1, 0].map((sign) => ({
        duration: (50 + 150 * random.uniform()) * Math.min(sampleTime, 1),
        inputs: Float64Array.from(usualInputs, (usual, i) => usual + sign * sizes[i] * (0.2 + 0.8 * random.uniform())),
      })),
    }),
  );
}

/** One field's step, in the model's own states. It works on their scaled distances from the initial state. */
class FieldStep {
  readonly dynamics: LearnedDynamics;
  private readonly scales: Float64Array;
  private readonly full: Float64Array;
  private readonly reduced: Float64Array;
  private readonly next: Float64Array;

  constructor(
    model: ObservedModel,
    readonly field: Field,
    steps: readonly Readonly<Record<'before' | 'drive' | 'after', Float64Array>>[],
  ) {
    const { places } = field;
    this.scales = Float64Array.from(places, (place) => model.states[place].scale);
    const pick = (states: Float64Array): number[] => places.map((place, i) => states[place] / this.scales[i]);
    const samples = Float64Array.from(
      steps.flatMap(({ before, drive, after }) => [...pick(before), ...drive, ...pick(after)]),
    );
    this.dynamics = learnDynamics(samples, places.length, steps[0].drive.length, field.order);
    this.full = new Float64Array(places.length);
    this.reduced = new Float64Array(this.dynamics.order);
    this.next = new Float64Array(this.dynamics.order);
  }

  /** Steps one of the `count` columns of `from` into `to`, which may be the same array. */
  apply(from: Float64Array, drive: Float64Array, to: Float64Array, column = 0, count = 1): void {
    const { order, basis, transition, byInput } = this.dynamics;
    const { full, reduced, next, scales } = this;
    const { places } = this.field;
    for (let i = 0; i < full.length; i++) full[i] = from[places[i] * count + column] / scales[i];
    dense.multiply(reduced, basis, full, order, full.length, 1);
    dense.multiply(next, transition, reduced, order, order, 1);
    full.fill(0);
    for (let k = 0; k < order; k++) {
      const amplitude = next[k] + dense.dot(byInput, drive, drive.length, k * drive.length);
      dense.addScaled(full, basis, amplitude, full.length, 0, k * full.length);
    }
    for (let i = 0; i < full.length; i++) to[places[i] * count + column] = full[i] * scales[i];
  }
}

/** A transient says most soon after its step, so samples are kept ever further apart. */
export const isKept = (age: number): boolean =>
  age < 4 || Number.isInteger(Math.log2(age)) || Number.isInteger(Math.log2(age / 3));

export interface LearnedModel {
  readonly model: ObservedModel;
  /** The fields whose learned dynamics grow. */
  readonly unstable: readonly string[];
  /** Each field's dynamics, on its states over their scales and on the inputs over these sizes. */
  readonly steps: readonly { readonly field: Field; readonly dynamics: LearnedDynamics }[];
  readonly inputSizes: readonly number[];
}

/** `model`, with a linear step that is learned from trials of it, field by field. Its outputs stay its own. */
export function learnModel(
  model: ObservedModel,
  fields: readonly Field[],
  trials: readonly Trial[],
  sampleTime: number,
): LearnedModel {
  const origin = model.initial().states;
  const levels = trials.flatMap(({ segments }) => segments.map(({ inputs }) => inputs));
  const sizes = model.inputs.map(
    (_, i) => levels.reduce((most, inputs) => Math.max(most, Math.abs(inputs[i])), 0) || 1,
  );
  // The inputs, scaled, and then a constant for a model that does not start at rest.
  const drive = new Float64Array(sizes.length + 1);
  const setDrive = (inputs: Float64Array | undefined, constant: number, column = 0, count = 1): Float64Array => {
    for (let i = 0; i < sizes.length; i++) drive[i] = inputs ? inputs[i * count + column] / sizes[i] : 0;
    drive[sizes.length] = constant;
    return drive;
  };
  const away = (states: Float64Array): Float64Array => states.map((value, i) => value - origin[i]);
  const kept: ConstructorParameters<typeof FieldStep>[2][number][] = [];
  for (const trial of trials) {
    for (const { before, inputs, after, age } of runTrial(model, trial, sampleTime)) {
      if (isKept(age)) kept.push({ before: away(before), drive: setDrive(inputs, 1).slice(), after: away(after) });
    }
  }
  const steps = fields.map((field) => new FieldStep(model, field, kept));

  const stepAlong = ({ count, states, inputs, result }: NonNullable<ModelJacobians['along']>): void => {
    for (let column = 0; column < count; column++) {
      for (const step of steps) step.apply(states, setDrive(inputs, 0, column, count), result, column, count);
    }
  };
  return {
    steps,
    inputSizes: sizes,
    unstable: steps.filter(({ dynamics }) => spectralRadius(dynamics) > MOST_RADIUS).map(({ field }) => field.name),
    model: standIn(model, {
      step({ states }, inputs, _, jacobians) {
        dense.addScaled(states, origin, -1, origin.length);
        for (const step of steps) step.apply(states, setDrive(inputs, 1), states);
        dense.addScaled(states, origin, 1, origin.length);
        if (jacobians?.along) stepAlong(jacobians.along);
        return true;
      },
    }),
  };
}
