import { InputError } from '../problems.ts';
import { applyOperation, type OperationName } from './operations.ts';

export interface Operation {
  readonly op: OperationName;
  readonly args: readonly Expr[];
  /** The table that `interval` and `entry` read. */
  readonly data?: Float64Array;
}

/** A value that the runtime supplies: time, a parameter, a state, an element of an input. */
export interface Leaf {
  readonly op: 'leaf';
}

/** A symbolic scalar. It is plain data, so a block may come from another copy of this package. */
export type Expr = number | Operation | Leaf;

/** What a wire carries: one expression for each element. A scalar is a signal of width 1. */
export type Signal = readonly Expr[];

/** Whatever arithmetic accepts. A scalar is repeated to the width of the rest. */
export type Operand = Expr | Signal;

export const toSignal = (operand: Operand): Signal => (Array.isArray(operand) ? operand : [operand as Expr]);

export function operation(op: OperationName, args: readonly Expr[], data?: Float64Array): Expr {
  for (let i = 0; i < args.length; i++) if (typeof args[i] !== 'number') return { op, args, data };
  const [a, b, c] = args as number[];
  return applyOperation(op, a, b, c, data);
}

export function broadcast(operand: Operand, width: number): Signal {
  const signal = toSignal(operand);
  if (signal.length === width) return signal;
  if (signal.length === 1) return new Array<Expr>(width).fill(signal[0]);
  throw new InputError(`Widths ${signal.length} and ${width} do not match.`);
}

export function elementwise(op: OperationName, operands: readonly Operand[], data?: Float64Array): Signal {
  const signals = operands.map(toSignal);
  const width = signals.find((signal) => signal.length !== 1)?.length ?? 1;
  const [a, b, c] = signals.map((signal) => broadcast(signal, width));
  const result = new Array<Expr>(width);
  for (let i = 0; i < width; i++) result[i] = operation(op, c ? [a[i], b[i], c[i]] : b ? [a[i], b[i]] : [a[i]], data);
  return result;
}

/** Folds pairwise, which keeps both the graph's depth and the rounding error logarithmic. */
export function reduce(op: OperationName, signal: Signal, whenEmpty: number): Signal {
  const fold = (from: number, to: number): Expr => {
    const middle = (from + to) >> 1;
    return to - from === 1 ? signal[from] : operation(op, [fold(from, middle), fold(middle, to)]);
  };
  return [signal.length === 0 ? whenEmpty : fold(0, signal.length)];
}

export const sum = (signal: Signal): Signal => reduce('add', signal, 0);

export const mean = (signal: Signal): Signal => elementwise('div', [sum(signal), signal.length]);

export const dot = (a: Operand, b: Operand): Signal => sum(elementwise('mul', [a, b]));

/** Each element less the one before it: one element shorter. */
export const differences = (signal: Signal): Signal => elementwise('sub', [signal.slice(1), signal.slice(0, -1)]);

/** The mean of each pair of neighbours: one element shorter. */
export const midpoints = (signal: Signal): Signal =>
  elementwise('mul', [0.5, elementwise('add', [signal.slice(1), signal.slice(0, -1)])]);

export const multiplyMatrix = (rows: readonly Signal[], vector: Signal): Signal =>
  rows.flatMap((row) => dot(row, vector));

/** `choices[index]`, for an index that is known only at run time. It is held within the list. */
export function pick(index: Operand, choices: readonly Operand[]): Signal {
  const among = (from: number, to: number): Signal => {
    if (to - from === 1) return toSignal(choices[from]);
    const middle = (from + to) >> 1;
    return elementwise('select', [elementwise('less', [index, middle]), among(from, middle), among(middle, to)]);
  };
  return among(0, choices.length);
}

/** The plain interpreter. Parameters are worked out with it, and the tests hold the kernels against it. */
export function evaluate(expr: Expr, valueOfLeaf: (leaf: Leaf) => number): number {
  const known = new Map<Expr, number>();
  const visit = (node: Expr): number => {
    if (typeof node === 'number') return node;
    if (node.op === 'leaf') return valueOfLeaf(node);
    let value = known.get(node);
    if (value === undefined) {
      const [a, b, c] = node.args.map(visit);
      value = applyOperation(node.op, a, b, c, node.data);
      known.set(node, value);
    }
    return value;
  };
  return visit(expr);
}
