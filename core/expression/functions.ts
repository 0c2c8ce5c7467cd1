import { InputError } from '../problems.ts';
import { combine, DIMENSIONLESS, type Dimension, formatDimension, sameDimension } from '../units.ts';
import { elementwise, mean, type Operand, reduce, type Signal, sum } from './expr.ts';
import type { OperationName } from './operations.ts';

/** A symbolic value. A plain number has no stated dimension, and agrees with any. */
export interface Quantity {
  readonly signal: Signal;
  readonly dimension?: Dimension;
}

export interface SymbolicFunction {
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  call(args: readonly Quantity[]): Quantity;
}

type DimensionRule = (args: readonly Quantity[]) => Dimension | undefined;

const unstated: DimensionRule = () => undefined;

const common: DimensionRule = (args) => {
  const [first, ...others] = args.flatMap(({ dimension }) => (dimension ? [dimension] : []));
  const odd = others.find((other) => !sameDimension(first, other));
  if (odd) throw new InputError(`Units ${formatDimension(first)} and ${formatDimension(odd)} do not agree.`);
  return first;
};

const compared: DimensionRule = (args) => common(args) && undefined;

// A plain factor may hide a unit, as 3600 does in `capacity / 3600`, so it leaves the product's unit unstated.
const product =
  (power: number): DimensionRule =>
  ([a, b]) =>
    a.dimension && b.dimension && combine(a.dimension, b.dimension, power);

const raised = ({ dimension }: Quantity, power: unknown): Dimension | undefined =>
  dimension && typeof power === 'number' ? combine(DIMENSIONLESS, dimension, power) : undefined;

function define(arity: number | [number, number], rule: DimensionRule, build: (...args: Signal[]) => Signal) {
  return {
    arity: typeof arity === 'number' ? [arity, arity] : arity,
    call: (args) => ({ dimension: rule(args), signal: build(...args.map((arg) => arg.signal)) }),
  } satisfies SymbolicFunction;
}

const apply = (op: OperationName, ...operands: Operand[]): Signal => elementwise(op, operands);

const primitive = (op: OperationName, arity: number, rule: DimensionRule): SymbolicFunction =>
  define(arity, rule, (...args) => elementwise(op, args));

/** With one argument it is the extreme of a vector; with more, the extreme of each element. */
const extreme = (op: 'min' | 'max'): SymbolicFunction =>
  define([1, Infinity], common, (...args) =>
    args.length === 1 ? reduce(op, args[0], Number.NaN) : args.reduce((a, b) => apply(op, a, b)),
  );

function element(vector: Signal, [index]: Signal): Signal {
  const found = typeof index === 'number' && Number.isInteger(index) ? vector.at(index) : undefined;
  if (found === undefined) throw new InputError(`An index must be a whole number from 0 to ${vector.length - 1}.`);
  return [found];
}

const sign = (x: Signal): Signal => apply('sub', apply('less', 0, x), apply('less', x, 0));

const TRANSCENDENTAL = [
  'exp',
  'log',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
  'asinh',
] as const;

/** The operators and functions of the expression language. */
export const FUNCTIONS: ReadonlyMap<string, SymbolicFunction> = new Map<string, SymbolicFunction>([
  ...TRANSCENDENTAL.map((op) => [op, primitive(op, 1, unstated)] as const),
  ...Object.entries({
    '+': primitive('add', 2, common),
    '-': primitive('sub', 2, common),
    '*': primitive('mul', 2, product(1)),
    '/': primitive('div', 2, product(-1)),
    '^': primitive('pow', 2, ([base, exponent]) => raised(base, exponent.signal[0])),
    '<': primitive('less', 2, compared),
    '<=': primitive('atMost', 2, compared),
    '>': define(2, compared, (a, b) => apply('less', b, a)),
    '>=': define(2, compared, (a, b) => apply('atMost', b, a)),
    '==': primitive('equal', 2, compared),
    '!=': define(2, compared, (a, b) => apply('not', apply('equal', a, b))),
    '&&': primitive('and', 2, unstated),
    '||': primitive('or', 2, unstated),
    '!': primitive('not', 1, unstated),
    '[,]': define([1, Infinity], unstated, (...items) => items.flat()),
    '[]': define(2, ([vector]) => vector.dimension, element),
    negate: primitive('neg', 1, common),
    if: primitive('select', 3, (args) => common(args.slice(1))),
    abs: primitive('abs', 1, common),
    sqrt: primitive('sqrt', 1, ([x]) => raised(x, 0.5)),
    pow: primitive('pow', 2, unstated),
    atan2: primitive('atan2', 2, compared),
    ln: primitive('log', 1, unstated),
    log10: define(1, unstated, (x) => apply('div', apply('log', x), Math.LN10)),
    sign: define(1, unstated, sign),
    floor: primitive('floor', 1, common),
    ceil: define(1, common, (x) => apply('neg', apply('floor', apply('neg', x)))),
    round: define(1, common, (x) => apply('mul', sign(x), apply('floor', apply('add', apply('abs', x), 0.5)))),
    mod: define(2, common, (x, y) => apply('sub', x, apply('mul', y, apply('floor', apply('div', x, y))))),
    clamp: define(3, common, (x, low, high) => apply('min', apply('max', x, low), high)),
    min: extreme('min'),
    max: extreme('max'),
    sum: define(1, common, sum),
    mean: define(1, common, mean),
  }),
]);
