import { didYouMean, InputError, type Model, quote, within } from '../../../core/index.ts';
import { resolveTrials, snapshotSpread } from '../models/trials.ts';
import {
  CURRENT_NOISE,
  type Defaults,
  INITIAL_INPUTS,
  LEAST_PARAMETER_FRACTION,
  lookUp,
  MEASUREMENT_NOISE,
  OTHER_MEASUREMENT_NOISE,
  SIGNAL_BOUNDS,
  VIRTUAL_NOISE,
} from './defaults.ts';
import { covarianceRows, directionsOf } from './directions.ts';
import { type NamedValues, UNNAMED } from './named-values.ts';
import type { ObserverParams } from './params.ts';
import { namesOf, placesOf, type Signals, type Span } from './signals.ts';

/** An observer's parameters, with the defaults filled in and every name turned into a place. */
export interface Assumptions {
  readonly sampleTime: number;
  readonly initialInputs: readonly number[];
  /** Directions over the states and then the parameters, each one deviation long. */
  readonly initialSpread: readonly Float64Array[];
  /** The same, for one sample. */
  readonly processNoise: readonly Float64Array[];
  readonly inputNoise: readonly number[];
  /** For each reading: NaN if it comes from a port, or else the value that it always has. */
  readonly virtualReadings: readonly number[];
  readonly measurementNoise: readonly number[];
  readonly modelError: readonly number[];
  /** For each reading, the deviation of its slope by each input. */
  readonly gainError: readonly (readonly number[])[];
  readonly modelErrorTime: number;
  /** Over the states, the parameters and the outputs, in that order. */
  readonly min: readonly number[];
  readonly max: readonly number[];
}

/** A state at its very bound, such as an empty particle, is where a model's equations tend to be singular. */
const BOUND_MARGIN = 1e-4;

/** A value for each element of some signals. One with no name goes for all of `spans`, but for none of `more`. */
function perElement(
  given: NamedValues,
  spans: readonly Span[],
  more: readonly Span[],
  usual: (place: number) => number,
): number[] {
  const all = [...spans, ...more];
  given.allowOnly(namesOf(all));
  const unnamed = given.get(
    UNNAMED,
    spans.flatMap(({ units }) => units),
  );
  return all.flatMap(
    ({ name, start, units }) => given.get(name, units) ?? units.map((_, i) => unnamed?.[start + i] ?? usual(start + i)),
  );
}

function boundsOf(model: Model, side: 'min' | 'max', given: NamedValues): number[] {
  const inwards = side === 'min' ? 1 : -1;
  const none = -inwards * Infinity;
  const bounds = [
    ...model.states.map((state) => state[side] + inwards * BOUND_MARGIN * Math.min(state.scale, state.max - state.min)),
    ...Array.from(model.initial().parameters, (value) =>
      inwards * value > 0 ? LEAST_PARAMETER_FRACTION * value : none,
    ),
    ...model.outputs.map(({ name }) => lookUp(SIGNAL_BOUNDS[side], name) ?? none),
  ];
  const variables = [...model.states, ...model.parameters, ...model.outputs];
  if (given.get(UNNAMED, [undefined])) throw new InputError('Give each bound a name, as in { "soc": 0.1 }.');
  for (const name of given.names) {
    const places = placesOf(name, variables);
    if (places.length === 0) {
      const message = `${quote(name)} is not a state, an estimated parameter or an estimated signal.`;
      throw new InputError({ message, hint: didYouMean(name, namesOf(variables)) });
    }
    const units = places.map((i) => variables[i].unit);
    for (const [k, value] of (given.get(name, units) ?? []).entries()) bounds[places[k]] = value;
  }
  return bounds;
}

export const initialInputsOf = (model: Model, signals: Signals, given: NamedValues): number[] =>
  within({ param: 'initialInputs' }, () =>
    perElement(given, signals.inputs, [], (i) => lookUp(INITIAL_INPUTS, model.inputs[i].unit) ?? 0),
  );

function aboutInputs(
  model: Model,
  signals: Signals,
  params: ObserverParams,
): Pick<Assumptions, 'initialInputs' | 'inputNoise'> {
  const usualNoise = (i: number): number =>
    model.inputs[i].unit === 'A' ? CURRENT_NOISE * (model.value('cell.oneC') ?? 0) : 0;
  return {
    initialInputs: initialInputsOf(model, signals, params.initialInputs),
    inputNoise: within({ param: 'inputNoise' }, () => perElement(params.inputNoise, signals.inputs, [], usualNoise)),
  };
}

function aboutReadings(
  model: Model,
  { measured, conserved }: Signals,
  params: ObserverParams,
  defaults: Defaults,
  initialInputs: readonly number[],
): Pick<Assumptions, 'virtualReadings' | 'measurementNoise' | 'modelError' | 'gainError'> {
  const first = new Float64Array(model.outputs.length);
  const byInput = new Float64Array(first.length * initialInputs.length);
  if (!model.output(model.initial(), Float64Array.from(initialInputs), first, { byInput })) {
    const hint = 'Check its parameters, and "initialInputs".';
    throw new InputError({ param: 'model', message: 'The model has no solution in its initial state.', hint });
  }
  const count = measured.flatMap(({ units }) => units).length;
  const byUnit = (table: Defaults['modelError']) => (j: number) => lookUp(table, model.outputs[j].unit) ?? 0;
  const usualNoise = (j: number): number =>
    j < count ? byUnit(MEASUREMENT_NOISE)(j) || OTHER_MEASUREMENT_NOISE : VIRTUAL_NOISE * (Math.abs(first[j]) || 1);
  const measurementNoise = within({ param: 'measurementNoise' }, () => {
    const deviations = perElement(params.measurementNoise, measured, conserved, usualNoise);
    if (deviations.includes(0)) throw new InputError('The value must be above 0.');
    return deviations;
  });
  const ratios = measured.map((span) => ({ ...span, units: span.units.map(() => '1') }));
  return {
    virtualReadings: measurementNoise.map((_, j) => (j < count ? Number.NaN : first[j])),
    measurementNoise,
    modelError: within({ param: 'modelError' }, () =>
      perElement(params.modelError, measured, [], byUnit(defaults.modelError)),
    ),
    gainError: within({ param: 'gainError' }, () =>
      perElement(params.gainError, ratios, [], byUnit(defaults.gainError)),
    ).map((ratio, j) => initialInputs.map((_, i) => ratio * Math.abs(byInput[j * initialInputs.length + i]))),
  };
}

export function assume(model: Model, signals: Signals, params: ObserverParams, defaults: Defaults): Assumptions {
  const { sampleTime, modelErrorTime } = params;
  const bounds = (side: 'min' | 'max'): number[] => within({ param: side }, () => boundsOf(model, side, params[side]));
  const [min, max] = [bounds('min'), bounds('max')];
  const crossed = [...model.states, ...model.parameters, ...model.outputs].find((_, i) => min[i] > max[i]);
  if (crossed) throw new InputError({ param: 'min', message: `The bounds on ${quote(crossed.name)} leave no room.` });

  const byName = (param: 'initialDeviation' | 'processNoise', hasMatrix: unknown): Float64Array[] =>
    within({ param }, () => directionsOf(model, param, params[param], defaults, !hasMatrix));
  const byMatrix = (param: 'initialCovariance' | 'processCovariance'): Float64Array[] =>
    within({ param }, () => covarianceRows(model, params[param]));
  const overOneSample = (row: Float64Array): Float64Array => row.map((entry) => Math.sqrt(sampleTime) * entry);
  const inputs = aboutInputs(model, signals, params);
  const snapshots = within({ param: 'snapshots' }, () =>
    snapshotSpread(model, resolveTrials(params.snapshots, model, inputs.initialInputs), sampleTime),
  );
  const hasFirstCovariance = params.initialCovariance || snapshots.length > 0;
  return {
    sampleTime,
    modelErrorTime,
    min,
    max,
    initialSpread: [...byName('initialDeviation', hasFirstCovariance), ...byMatrix('initialCovariance'), ...snapshots],
    processNoise: [
      ...byName('processNoise', params.processCovariance).map(overOneSample),
      ...byMatrix('processCovariance'),
    ],
    ...inputs,
    ...aboutReadings(model, signals, params, defaults, inputs.initialInputs),
  };
}
