import {
  defineParam,
  type Json,
  math,
  type ParamContext,
  type ParamOptions,
  param,
  readQuantity,
  refuseValue,
  type Signal,
  type SystemBuilder,
} from '../../core/index.ts';

export const SAMPLING = {
  sampleTime: param.number({ doc: 'The time between samples.', unit: 's', default: 1, positive: true }),
  offset: param.number({ doc: 'The time of the first sample.', unit: 's', default: 0, min: 0 }),
};

export const clockOf = (params: { sampleTime: number; offset: number }) => ({
  period: params.sampleTime,
  offset: params.offset,
});

export const seedParam = param.number({
  doc: 'The same seed gives the same numbers in every run. Two blocks never share theirs.',
  default: 0,
});

export const BOUNDS = {
  min: param.vector({ doc: 'The lower limit, if any.', optional: true }),
  max: param.vector({ doc: 'The upper limit, if any.', optional: true }),
};

export interface Bounds<T> {
  readonly min?: T;
  readonly max?: T;
}

export function clampTo(x: Signal, { min, max }: Bounds<Signal>): Signal {
  const raised = min ? math`max(${x}, ${min})` : x;
  return max ? math`min(${raised}, ${max})` : raised;
}

/** Element `i` of a vector parameter, where one number serves for every element. */
export const elementOf = (values: readonly number[], i: number): number => values[values.length === 1 ? 0 : i];

export const clampElement = (x: number, { min, max }: Bounds<readonly number[]>, i: number): number =>
  Math.min(Math.max(x, min ? elementOf(min, i) : -Infinity), max ? elementOf(max, i) : Infinity);

/** The check is made as the run starts, since either parameter may change with no new compile. */
export function requireOrder(system: SystemBuilder, { min, max }: Bounds<Signal>, names = ['min', 'max']): void {
  if (min && max) system.whenever(math`max(${min} - ${max}) > 0`, { fail: `"${names[0]}" is above "${names[1]}".` });
}

const MAX_COEFFICIENTS = 1000;

function readCoefficients(value: Json, { scope }: ParamContext): Signal {
  const { signal } = readQuantity(value, scope);
  const areFinite = signal.every((item) => typeof item !== 'number' || Number.isFinite(item));
  if (signal.length > 0 && signal.length <= MAX_COEFFICIENTS && areFinite) return signal;
  return refuseValue(`1 to ${MAX_COEFFICIENTS} finite numbers`, value);
}

/** A polynomial's coefficients. Literal numbers are compiled in, as a zero decides the order and the feedthrough. */
export const coefficientsParam = <const O extends ParamOptions>(options: O) =>
  defineParam<O, Signal, number[]>(options, {
    kind: 'vector',
    read: readCoefficients,
    toNumeric: (signal, context) => signal.map((expr) => context.number(expr)),
  });
