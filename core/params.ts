import type { Curve } from './cell.ts';
import type { DataTable, DataTableOptions } from './data-table.ts';
import { type BlockReference, isJsonObject, type Json, type ParamDeclaration } from './diagram.ts';
import { type Expr, type Operand, type Signal, toSignal } from './expression/expr.ts';
import type { Quantity } from './expression/functions.ts';
import { parseExpression } from './expression/parse.ts';
import { extendScope, type Scope, trace } from './expression/scope.ts';
import { interpolateCurve, interpolateSurface, type Surface } from './expression/tables.ts';
import type { ModelFactory, ModelSource } from './model.ts';
import { didYouMean, InputError, quote } from './problems.ts';
import { formatDimension, parseUnit, sameDimension } from './units.ts';

export interface Bounds {
  readonly min?: number;
  readonly max?: number;
  /** Above zero. */
  readonly positive?: boolean;
}

/** What a parameter can ask for while it reads its value. */
export interface ParamContext {
  /** The diagram's parameters and the cell's values. */
  readonly scope: Scope;
  /** Gives the value a place in memory under the parameter's name, so that changing it compiles nothing. */
  tunable(value: Quantity, bounds?: Bounds): Signal;
  /** The value now. Changing anything that it depends on needs a new compile. */
  fixed(expr: Expr): number;
  model(reference: BlockReference, prefix?: string): ModelSource;
  table(path: string, options?: DataTableOptions): DataTable;
}

/** What turns a parameter's symbolic value into the plain one that sampled behaviour gets. */
export interface NumericContext {
  number(expr: Expr): number;
  model(source: ModelSource): ModelFactory;
}

export interface ParamOptions {
  readonly doc?: string;
  /**
   * Without one the parameter must be given, unless it is optional. `{NAME}` in it stands for the value of an earlier
   * `choice` parameter, as in `cell.{electrode}.thickness`.
   */
  readonly default?: Json;
  /** It is undefined when it is not given and has no default, or a default that the cell cannot supply. */
  readonly optional?: boolean;
}

/** A parameter. Ports and continuous behaviour get it as `Symbolic`, and sampled behaviour as `Numeric`. */
export interface Param<Symbolic = unknown, Numeric = Symbolic>
  extends ParamOptions,
    Bounds,
    Pick<ParamDeclaration, 'unit' | 'options' | 'args' | 'prefix'> {
  /** Chooses the inspector's editor. */
  readonly kind: string;
  read(value: Json, context: ParamContext): Symbolic;
  toNumeric?(value: Symbolic, context: NumericContext): Numeric;
}

type Declared<Options, Symbolic, Numeric = Symbolic> = Options extends { optional: true }
  ? Param<Symbolic | undefined, Numeric | undefined>
  : Param<Symbolic, Numeric>;

/** Makes a kind of parameter. Those of `param` are made with it, and a block may make its own. */
export function defineParam<const Options extends ParamOptions, Symbolic, Numeric = Symbolic>(
  options: Options,
  kind: Param<Symbolic, Numeric>,
): Declared<Options, Symbolic, Numeric> {
  return { ...options, ...kind } as Declared<Options, Symbolic, Numeric>;
}

export function refuseValue(expected: string, value: Json, hint?: string): never {
  const shown = quote(typeof value === 'string' ? value : JSON.stringify(value));
  throw new InputError({ message: `Expected ${expected}, not ${shown}.`, hint });
}

/** Reads a number, a quantity, an expression or a list of them, and holds it to `unit` where both state one. */
export function readQuantity(value: Json, scope: Scope, unit?: string): Quantity {
  if (typeof value === 'number') return { signal: [value], dimension: unit ? parseUnit(unit).dimension : undefined };
  if (Array.isArray(value)) {
    const items = value.map((item) => readQuantity(item, scope, unit));
    const first = items[0]?.dimension;
    const agree = first && items.every(({ dimension }) => dimension && sameDimension(dimension, first));
    return { signal: items.flatMap((item) => item.signal), dimension: agree ? first : undefined };
  }
  if (typeof value !== 'string') return refuseValue('a number, a quantity or an expression', value);
  const { signal, dimension } = trace(parseExpression(value), scope);
  if (!unit) return { signal, dimension };
  const wanted = parseUnit(unit).dimension;
  if (dimension && !sameDimension(dimension, wanted)) {
    const hints: Record<string, string> = {
      A: 'For a C-rate, write "2 * cell.oneC".',
      K: 'For degrees Celsius, write "25 degC".',
    };
    const found = formatDimension(dimension);
    const expected = unit === '1' ? 'a pure number' : `a value in ${unit}`;
    const hint = found === 'C' ? hints[unit] : undefined;
    throw new InputError({ message: `Expected ${expected}, but ${quote(value)} is in ${found}.`, hint });
  }
  return { signal, dimension: wanted };
}

export function checkBounds(value: number, { min, max, positive }: Bounds, unit = '1'): number {
  const show = (x: number): string => `${Number(x.toPrecision(10))}${unit === '1' ? '' : ` ${unit}`}`;
  const fail = (rule: string, hint?: string): never => {
    throw new InputError({ message: `The value must be ${rule}, but is ${show(value)}.`, hint });
  };
  if (Number.isNaN(value)) throw new InputError('The value is not a number.');
  if (positive && value <= 0) fail('above 0');
  if (min !== undefined && value < min) {
    fail(`at least ${show(min)}`, unit === 'K' ? `For degrees Celsius, write "${value} degC".` : undefined);
  }
  if (max !== undefined && value > max) fail(`at most ${show(max)}`);
  return value;
}

type NumberOptions = ParamOptions & Bounds & { readonly unit?: string };

function readScalar(value: Json, scope: Scope, unit?: string): Quantity {
  const quantity = readQuantity(value, scope, unit);
  return quantity.signal.length === 1 ? quantity : refuseValue('a single number', value);
}

const readFixed = (value: Json, context: ParamContext, options: NumberOptions): number =>
  checkBounds(context.fixed(readScalar(value, context.scope, options.unit).signal[0]), options, options.unit);

/** A property that varies, such as an open-circuit potential. */
export type Property = (...args: Operand[]) => Signal;

type FunctionOptions = NumberOptions & { readonly args: readonly string[] };

function readTable(table: { readonly [key: string]: Json }, argumentCount: number): Property {
  const isList = (list: Json): boolean => Array.isArray(list) && list.every((item) => typeof item === 'number');
  const { x, y, z, extrapolation = 'linear', ...rest } = table;
  const gridFits = z === undefined || (argumentCount > 1 && Array.isArray(z) && z.every(isList));
  const extendsWell = extrapolation === 'linear' || extrapolation === 'hold';
  if (!isList(x) || !isList(y) || !gridFits || !extendsWell || Object.keys(rest).length > 0) {
    const grid = argumentCount > 1 ? ', optionally a grid "z"' : '';
    return refuseValue(`a table with lists of numbers "x" and "y"${grid} and "extrapolation": linear or hold`, table);
  }
  return z === undefined
    ? interpolateCurve(table as unknown as Curve, extrapolation)
    : interpolateSurface(table as unknown as Surface, extrapolation);
}

function readProperty(value: Json, context: ParamContext, options: FunctionOptions): Property {
  const { args, unit } = options;
  if (isJsonObject(value)) return readTable(value, args.length);
  const named = typeof value === 'string' ? context.scope.function(value) : undefined;
  const body = named ? `${value}(${args.slice(0, named.arity[1]).join(', ')})` : value;
  let usesArguments = false;
  const evaluateAt = (operands: readonly Operand[]): Quantity => {
    const inner = extendScope(context.scope, new Map(args.map((name, i) => [name, { signal: toSignal(operands[i]) }])));
    const watched = (name: string): Quantity | undefined => {
      usesArguments ||= args.includes(name);
      return inner.value(name);
    };
    return readQuantity(body, { ...inner, value: watched }, unit);
  };
  // A trial call finds faults now, while the place is known, and shows whether this is only a constant.
  const trial = evaluateAt(args.map(() => ({ op: 'leaf' })));
  if (usesArguments) return (...operands) => evaluateAt(operands).signal;
  const constant = context.tunable(trial, options);
  return () => constant;
}

const readText = (value: Json): string => (typeof value === 'string' ? value : refuseValue('text', value));

/** The kinds of parameter. `number`, `vector`, `matrix` and a constant `function` can change with no new compile. */
export const param = {
  number: <const O extends NumberOptions>(options: O) =>
    defineParam<O, Signal, number>(options, {
      kind: 'number',
      read: (value, context) => context.tunable(readScalar(value, context.scope, options.unit), options),
      toNumeric: ([expr], context) => context.number(expr),
    }),

  /** One number or several. */
  vector: <const O extends NumberOptions>(options: O) =>
    defineParam<O, Signal, number[]>(options, {
      kind: 'vector',
      read: (value, context) => context.tunable(readQuantity(value, context.scope, options.unit), options),
      toNumeric: (signal, context) => signal.map((expr) => context.number(expr)),
    }),

  /** A list of rows; a flat list is one row. Literal numbers are compiled in, so that zeros cost nothing. */
  matrix: <const O extends NumberOptions>(options: O) =>
    defineParam<O, Signal[], number[][]>(options, {
      kind: 'matrix',
      read(value, context) {
        const listed: readonly Json[] = Array.isArray(value) && value.every(Array.isArray) ? value : [value];
        const rows = listed.map((row) => readQuantity(row, context.scope, options.unit).signal);
        return rows.every((row) => row.length === rows[0].length) ? rows : refuseValue('rows of one length', value);
      },
      toNumeric: (rows, context) => rows.map((row) => row.map((expr) => context.number(expr))),
    }),

  /** A number that shapes the equations, and so is known while they are written. */
  fixed: <const O extends NumberOptions>(options: O) =>
    defineParam<O, number>(options, { kind: 'fixed', read: (value, context) => readFixed(value, context, options) }),

  integer: <const O extends NumberOptions>(options: O) =>
    defineParam<O, number>(options, {
      kind: 'integer',
      read(value, context) {
        const number = readFixed(value, context, options);
        return Number.isInteger(number) ? number : refuseValue('a whole number', number);
      },
    }),

  boolean: <const O extends ParamOptions>(options: O) =>
    defineParam<O, boolean>(options, {
      kind: 'boolean',
      read: (value, context) => (typeof value === 'boolean' ? value : readFixed(value, context, {}) !== 0),
    }),

  choice: <const O extends ParamOptions & { readonly options: readonly string[] }>(options: O) =>
    defineParam<O, O['options'][number]>(options, {
      kind: 'choice',
      read: (value) =>
        options.options.find((option) => option === value) ??
        refuseValue(`one of ${options.options.join(', ')}`, value, didYouMean(String(value), options.options)),
    }),

  text: <const O extends ParamOptions>(options: O) => defineParam<O, string>(options, { kind: 'text', read: readText }),

  /** A list of texts; one text alone is a list of one. */
  texts: <const O extends ParamOptions>(options: O) =>
    defineParam<O, string[]>(options, {
      kind: 'texts',
      read: (value) => (Array.isArray(value) ? value : [value]).map(readText),
    }),

  /** A number, an expression in `args`, the name of another function, or a table. */
  function: <const O extends FunctionOptions>(options: O) =>
    defineParam<O, Property, (...args: number[]) => number>(options, {
      kind: 'function',
      read: (value, context) => readProperty(value, context, options),
      toNumeric(property, context) {
        // Traced once, on leaves that each call then fills in.
        const leaves = options.args.map(() => ({ op: 'leaf' as const, value: 0 }));
        const [body] = property(...leaves);
        return (...args) => {
          for (let i = 0; i < leaves.length; i++) leaves[i].value = args[i];
          return context.number(body);
        };
      },
    }),

  /** Any block or subsystem: its type, or `{ type, params, cell, cellValues }`. */
  model: <const O extends ParamOptions & Pick<ParamDeclaration, 'options' | 'prefix'>>(options: O) =>
    defineParam<O, ModelSource, ModelFactory>(options, {
      kind: 'model',
      read(value, context) {
        const reference = typeof value === 'string' ? { type: value } : value;
        if (!isJsonObject(reference) || typeof reference.type !== 'string') {
          return refuseValue('a block type, or an object with "type" and "params"', value);
        }
        return context.model(reference as unknown as BlockReference, options.prefix);
      },
      toNumeric: (source, context) => context.model(source),
    }),

  /** Any JSON, which the block checks itself. */
  json: <const O extends ParamOptions>(options: O) =>
    defineParam<O, Json>(options, { kind: 'json', read: (value) => value }),

  /** The path of a data file, relative to the diagram. The block gets a function that reads it. */
  table: <const O extends ParamOptions>(options: O) =>
    defineParam<O, (answers?: DataTableOptions) => DataTable>(options, {
      kind: 'table',
      read(value, context) {
        const path = readText(value);
        return (answers) => context.table(path, answers);
      },
    }),
};

/** The parameter that a diagram's declaration describes. */
export function declaredParam(declaration: ParamDeclaration): Param {
  const { kind = 'number', options = [], args = ['x'] } = declaration;
  if (kind === 'choice') return param.choice({ ...declaration, options });
  if (kind === 'function') return param.function({ ...declaration, args });
  return (param[kind] as (options: ParamDeclaration) => Param)(declaration);
}
