// Random formulas over a few values in memory, as expressions for the interpreter and as nodes of a graph.
import fc from 'fast-check';
import { evaluate } from '../../core/expression/expr.ts';
import { Graph, VARIES } from '../../runtime/graph/graph.ts';

export const LEAVES = [0, 1, 2, 3].map((address) => ({ op: 'leaf', address }));
/** The last leaf is a parameter, so that part of each formula is worked out ahead of the rest. */
export const PARAMETER = LEAVES.length - 1;

const TABLE = Float64Array.of(-1.5, -0.25, 0, 0.4, 1, 1.75);
const op = (name, ...args) => ({ op: name, args });
const positive = (x) => op('add', op('mul', x, x), 0.5);
const small = (x) => op('mul', 0.9, op('sin', x));

// Each keeps its arguments in a range where rounding errors stay small, so that a difference is a fault.
export const SMOOTH = [
  ...['add', 'sub', 'mul'].map((name) => (a, b) => op(name, op('atan', a), b)),
  ...['neg', 'tanh', 'asinh'].map((name) => (a) => op(name, a)),
  ...['exp', 'sinh', 'cosh', 'tan', 'asin', 'acos', 'cos'].map((name) => (a) => op(name, small(a))),
  ...['sqrt', 'log'].map((name) => (a) => op(name, positive(a))),
  ...[-2, -0.5, 1.5, 3, 0.3].map((power) => (a) => op('pow', positive(small(a)), power)),
  (a, b) => op('div', a, positive(b)),
  (a, b) => op('pow', positive(small(a)), small(b)),
  (a, b) => op('atan2', a, positive(b)),
];

// Their conditions are on leaves, which are the same to the last bit on both sides.
const onLeaves = (name, [a, b]) => op(name, a, b);
export const BRANCHING = [
  ...['min', 'max'].map((name) => (a, b) => op(name, a, op('add', b, 0.123))),
  (a) => op('abs', op('add', a, 0.321)),
  ...['less', 'atMost', 'equal'].map((name) => (a, b, leaves) => op('select', onLeaves(name, leaves), a, b)),
  ...['and', 'or'].map(
    (name) => (a, _, leaves) => op('mul', a, op(name, onLeaves('less', leaves), op('not', op('less', leaves[0], 0.1)))),
  ),
  (a, _, [leaf]) => op('add', a, op('floor', leaf)),
  (a, _, [leaf]) => op('add', a, { ...op('entry', { ...op('interval', leaf), data: TABLE }), data: TABLE }),
];

/** Lists of formulas in which each may use any before it, as the blocks of a diagram do. */
export const formulas = (shapes, count) =>
  fc.array(fc.tuple(...Array(5).fill(fc.noBias(fc.nat()))), { minLength: count, maxLength: count }).map((choices) => {
    const made = [...LEAVES, 0, 1, -1, 0.7];
    for (const [shape, a, b, c, d] of choices) {
      const leaves = [c, d].map((k) => LEAVES[k % LEAVES.length]);
      made.push(shapes[shape % shapes.length](made[a % made.length], made[b % made.length], leaves));
    }
    return made.slice(-count);
  });

/** No two values are alike, and none is near a corner of the formulas. */
export const points = fc
  .uniqueArray(fc.integer({ min: -20, max: 20 }), { minLength: LEAVES.length, maxLength: LEAVES.length })
  .map((values) => values.map((value) => value / 10 + 0.0317));

export const interpret = (expr, point) => evaluate(expr, ({ address }) => point[address]);

export function toGraph(exprs) {
  const graph = new Graph();
  const known = new Map();
  const nodeOf = (expr) => {
    if (typeof expr === 'number') return graph.constant(expr);
    if (expr.op === 'leaf')
      return graph.load(expr.address, expr.address === PARAMETER ? VARIES.parameter : VARIES.state);
    if (!known.has(expr)) {
      const [a, b, c] = expr.args.map(nodeOf);
      known.set(expr, graph.apply(expr.op, a, b, c, expr.data));
    }
    return known.get(expr);
  };
  return { graph, nodes: exprs.map(nodeOf) };
}
