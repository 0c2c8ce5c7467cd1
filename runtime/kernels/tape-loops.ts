// One small function for each operation of a tape. The engine optimises each within moments, and never has to start
// over, as it does with one large function each time that another of its branches is first taken.
import { OPERATIONS, type OperationName } from '../../core/expression/operations.ts';
import { KINDS, type NodeKind } from '../graph/graph.ts';
import { calculator } from './calculator.ts';
import { ELEMENTARY } from './elementary.ts';

/** What a tape's loops work on. Line `i` takes its arguments from `values[a[i]]` and so on. */
export interface Reel {
  readonly values: Float64Array;
  readonly a: Int32Array;
  readonly b: Int32Array;
  /** A third argument, or the index of a table. */
  readonly c: Int32Array;
  readonly memory: Float64Array;
  readonly tables: readonly Float64Array[];
  copy: number;
}

export type Loop = (reel: Reel, from: number, to: number) => void;

const OWN_LOOPS: Partial<Record<NodeKind, Loop>> = {
  constant() {},
  inCopy() {},
  load({ values, a, memory }, from, to) {
    for (let i = from; i < to; i++) values[i] = memory[a[i]];
  },
  perCopy({ values, a, memory, copy }, from, to) {
    for (let i = from; i < to; i++) values[i] = memory[a[i] + copy];
  },
  add({ values, a, b }, from, to) {
    for (let i = from; i < to; i++) values[i] = values[a[i]] + values[b[i]];
  },
  sub({ values, a, b }, from, to) {
    for (let i = from; i < to; i++) values[i] = values[a[i]] - values[b[i]];
  },
  mul({ values, a, b }, from, to) {
    for (let i = from; i < to; i++) values[i] = values[a[i]] * values[b[i]];
  },
  div({ values, a, b }, from, to) {
    for (let i = from; i < to; i++) values[i] = values[a[i]] / values[b[i]];
  },
  neg({ values, a }, from, to) {
    for (let i = from; i < to; i++) values[i] = -values[a[i]];
  },
  max({ values, a, b }, from, to) {
    for (let i = from; i < to; i++) values[i] = Math.max(values[a[i]], values[b[i]]);
  },
  sqrt({ values, a }, from, to) {
    for (let i = from; i < to; i++) values[i] = Math.sqrt(values[a[i]]);
  },
  atMost({ values, a, b }, from, to) {
    for (let i = from; i < to; i++) values[i] = values[a[i]] <= values[b[i]] ? 1 : 0;
  },
  select({ values, a, b, c }, from, to) {
    for (let i = from; i < to; i++) values[i] = values[values[a[i]] !== 0 ? b[i] : c[i]];
  },
  pow({ values, a, b }, from, to) {
    for (let i = from; i < to; i++) values[i] = calculator().power(values[a[i]], values[b[i]]);
  },
};

function generalLoop(kind: OperationName): Loop {
  const batch = `batch ${kind}`;
  if (kind in ELEMENTARY) return ({ values, a }, from, to) => calculator().map(batch, values, a, from, to);
  const evaluate: (a: number, b: number, c: number, table: Float64Array) => number = OPERATIONS[kind];
  const readsTable = kind === 'interval' || kind === 'entry';
  return ({ values, a, b, c, tables }, from, to) => {
    for (let i = from; i < to; i++)
      values[i] = evaluate(values[a[i]], values[b[i]], 0, readsTable ? tables[c[i]] : values);
  };
}

/** By the operation's code. */
export const LOOPS: readonly Loop[] = KINDS.map((kind) => OWN_LOOPS[kind] ?? generalLoop(kind as OperationName));
