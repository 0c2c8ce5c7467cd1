import { CODES, type Graph, type Node, type NodeKind, ONE, ZERO } from './graph.ts';

/** The non-zero derivatives of one expression, in order of column. */
export interface Gradient {
  readonly columns: readonly number[];
  readonly entries: readonly Node[];
}

/** What to differentiate by. */
export interface Variables {
  /** The `VARIES` bits of the variables, which lets the rest of the graph be passed over. */
  readonly mask: number;
  columnOf(address: number): number | undefined;
  /** For an address whose value is worked out from others, the node that does so. */
  definitionOf?(address: number): Node | undefined;
}

/** The partial derivative of `y` by one of its arguments `a` and `b`. */
type Partial = (g: Graph, y: Node, a: Node, b: Node) => Node;

const inverse = (g: Graph, x: Node): Node => g.div(ONE, x);
const square = (g: Graph, x: Node): Node => g.mul(x, x);
const arcsineSlope: Partial = (g, _y, a) => inverse(g, g.apply('sqrt', g.sub(ONE, square(g, a))));
const radiusSquared = (g: Graph, a: Node, b: Node): Node => g.add(square(g, a), square(g, b));

// Roots and powers get a finite slope at zero, or the 0 * infinity of `sqrt(max(x, 0))` would spoil its whole row.
const PARTIALS: { readonly [K in NodeKind]?: readonly Partial[] } = {
  add: [() => ONE, () => ONE],
  sub: [() => ONE, (g) => g.neg(ONE)],
  neg: [(g) => g.neg(ONE)],
  mul: [(_g, _y, _a, b) => b, (_g, _y, a) => a],
  div: [(g, _y, _a, b) => inverse(g, b), (g, y, _a, b) => g.neg(g.mul(y, inverse(g, b)))],
  pow: [
    (g, y, a, b) => g.select(a, g.div(g.mul(b, y), a), g.apply('equal', b, ONE)),
    (g, y, a) => g.select(a, g.mul(y, g.apply('log', a)), ZERO),
  ],
  atan2: [(g, _y, a, b) => g.div(b, radiusSquared(g, a, b)), (g, _y, a, b) => g.neg(g.div(a, radiusSquared(g, a, b)))],
  abs: [(g, _y, a) => g.sub(g.apply('less', ZERO, a), g.apply('less', a, ZERO))],
  sqrt: [(g, y) => g.select(y, g.div(g.constant(0.5), y), ZERO)],
  exp: [(_g, y) => y],
  log: [(g, _y, a) => inverse(g, a)],
  sin: [(g, _y, a) => g.apply('cos', a)],
  cos: [(g, _y, a) => g.neg(g.apply('sin', a))],
  tan: [(g, y) => g.add(ONE, square(g, y))],
  asin: [arcsineSlope],
  acos: [(g, y, a, b) => g.neg(arcsineSlope(g, y, a, b))],
  atan: [(g, _y, a) => inverse(g, g.add(ONE, square(g, a)))],
  sinh: [(g, y) => g.apply('sqrt', g.add(ONE, square(g, y)))],
  cosh: [(g, _y, a) => g.apply('sinh', a)],
  tanh: [(g, y) => g.sub(ONE, square(g, y))],
  asinh: [(g, _y, a) => inverse(g, g.apply('sqrt', g.add(ONE, square(g, a))))],
};

/**
 * A gradient as a factor times another. A long formula in one variable, such as an open-circuit potential, then costs
 * one scalar chain rule, however many columns that variable depends on.
 */
interface Scaled {
  readonly factor: Node;
  readonly base: Gradient;
}

const EMPTY: Gradient = { columns: [], entries: [] };
const CONSTANT: Scaled = { factor: ZERO, base: EMPTY };

function merge(g: Graph, a: Scaled, b: Scaled, join: (da: Node, db: Node) => Node): Scaled {
  const columns: number[] = [];
  const entries: Node[] = [];
  const left = a.base.columns;
  const right = b.base.columns;
  for (let i = 0, j = 0; i < left.length || j < right.length; ) {
    const column = j === right.length || (i < left.length && left[i] < right[j]) ? left[i] : right[j];
    const da = i < left.length && left[i] === column ? g.mul(a.factor, a.base.entries[i++]) : ZERO;
    const db = j < right.length && right[j] === column ? g.mul(b.factor, b.base.entries[j++]) : ZERO;
    columns.push(column);
    entries.push(join(da, db));
  }
  return { factor: ONE, base: { columns, entries } };
}

const unit = (column: number): Scaled => ({ factor: ONE, base: { columns: [column], entries: [ONE] } });

function expand(g: Graph, { factor, base }: Scaled): Gradient {
  if (factor === ONE && !base.entries.includes(ZERO)) return base;
  const entries = base.entries.map((entry) => g.mul(factor, entry));
  return { columns: base.columns.filter((_, k) => entries[k] !== ZERO), entries: entries.filter((e) => e !== ZERO) };
}

/** Forward accumulation, from the gradients of the leaves. It remembers what it has worked out. */
function accumulate(g: Graph, mask: number, ofLeaf: (leaf: Node) => Scaled): (root: Node) => Scaled {
  const known = new Array<Scaled | undefined>(g.size);
  const of = (node: Node): Scaled => known[node] ?? CONSTANT;
  const add = (da: Node, db: Node): Node => g.add(da, db);

  // Only the branch that is taken counts, even where the other is not a number.
  const branch = (condition: () => Node, a: Scaled, b: Scaled): Scaled => {
    if (a === CONSTANT && b === CONSTANT) return CONSTANT;
    const taken = condition();
    return merge(g, a, b, (da, db) => g.select(taken, da, db));
  };

  const chain = (node: Node, partial: Partial | undefined, arg: Node): Scaled => {
    if (!partial || of(arg) === CONSTANT) return CONSTANT;
    return { factor: g.mul(partial(g, node, g.arg(node, 0), g.arg(node, 1)), of(arg).factor), base: of(arg).base };
  };

  const ofNode = (node: Node): Scaled => {
    if (g.codes[node] <= CODES.load) return ofLeaf(node);
    const kind = g.kind(node);
    const a = g.arg(node, 0);
    const b = g.arg(node, 1);
    if (kind === 'select') return branch(() => a, of(b), of(g.arg(node, 2)));
    if (kind === 'min') return branch(() => g.apply('atMost', a, b), of(a), of(b));
    if (kind === 'max') return branch(() => g.apply('atMost', b, a), of(a), of(b));
    const first = chain(node, PARTIALS[kind]?.[0], a);
    const second = chain(node, PARTIALS[kind]?.[1], b);
    if (first === CONSTANT || second === CONSTANT) return first === CONSTANT ? second : first;
    if (first.base === second.base) return { factor: g.add(first.factor, second.factor), base: first.base };
    return merge(g, first, second, add);
  };

  const isOpen = (node: Node): boolean => (g.varies[node] & mask) !== 0 && !known[node];
  return (root) => {
    for (const node of g.postOrder([root], isOpen)) known[node] ??= ofNode(node);
    return of(root);
  };
}

/** Exact sparse derivatives of `roots`. They are added to the graph. */
export function differentiate(g: Graph, roots: ArrayLike<Node>, variables: Variables): Gradient[] {
  const ofLoad = (address: number): Scaled => {
    const column = variables.columnOf(address);
    if (column !== undefined) return unit(column);
    const definition = variables.definitionOf?.(address);
    return definition === undefined ? CONSTANT : of(definition);
  };

  // A template is differentiated once, by its own leaves, and each copy chains that with its own values.
  let ofTemplate: ((template: Node) => Scaled) | undefined;
  const templates = new Map<Node, Gradient>();
  const ofCopy = ({ template, copy }: { template: Node; copy: number }): Scaled => {
    const isFixed = (leaf: Node): boolean => g.codes[leaf] === CODES.load && ofLoad(g.payloads[leaf]) === CONSTANT;
    ofTemplate ??= accumulate(g, variables.mask, (leaf) => (isFixed(leaf) ? CONSTANT : unit(leaf)));
    if (!templates.has(template)) templates.set(template, expand(g, ofTemplate(template)));
    const { columns: leaves, entries: slopes } = templates.get(template) as Gradient;
    const sums = new Map<number, Node>();
    for (const [k, leaf] of leaves.entries()) {
      const { columns, entries } = expand(g, ofLoad(g.payloads[leaf] + (g.codes[leaf] === CODES.perCopy ? copy : 0)));
      for (const [j, column] of columns.entries()) {
        sums.set(column, g.add(sums.get(column) ?? ZERO, g.mul(g.inCopy(slopes[k], copy), entries[j])));
      }
    }
    const columns = [...sums.keys()].sort((a, b) => a - b);
    const entries = columns.map((column) => sums.get(column) as Node);
    return columns.length > 0 ? { factor: ONE, base: { columns, entries } } : CONSTANT;
  };

  const of = accumulate(g, variables.mask, (leaf) =>
    g.codes[leaf] === CODES.load ? ofLoad(g.payloads[leaf]) : ofCopy(g.unpackCopy(g.payloads[leaf])),
  );
  return Array.from(roots, (root) => expand(g, of(root)));
}

/** Where a sparse matrix has entries, by rows. */
export interface Pattern {
  /** Row `i` has the entries from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  readonly columns: Int32Array;
}

export function compressRows(rows: readonly Gradient[]): Pattern & { readonly entries: Int32Array } {
  const starts = new Int32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) starts[i + 1] = starts[i] + rows[i].columns.length;
  const columns = new Int32Array(starts[rows.length]);
  const entries = new Int32Array(columns.length);
  for (let i = 0; i < rows.length; i++) {
    columns.set(rows[i].columns, starts[i]);
    entries.set(rows[i].entries, starts[i]);
  }
  return { starts, columns, entries };
}
