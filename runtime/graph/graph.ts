import { applyOperation, OPERATIONS, type OperationName } from '../../core/expression/operations.ts';
import { LIMITS } from '../../core/limits.ts';
import { InputError } from '../../core/problems.ts';

/** The index of a node. A node's arguments always have smaller indices. */
export type Node = number;

export const NONE: Node = -1;
export const ZERO: Node = 0;
export const ONE: Node = 1;

/**
 * A *template* is a node that stands for every copy of a block. `perCopy` makes one: it loads from its address plus the
 * number of the copy. `inCopy` is a template's value in one copy, and is a leaf to all but that template's kernel.
 */
const LEAVES = ['constant', 'inCopy', 'perCopy', 'load'] as const;

export type NodeKind = OperationName | (typeof LEAVES)[number];

export const KINDS = [...LEAVES, ...Object.keys(OPERATIONS)] as readonly NodeKind[];
export const CODES = Object.fromEntries(KINDS.map((kind, code) => [kind, code])) as Readonly<Record<NodeKind, number>>;

/** What a node's value can change with, as bits. */
export const VARIES = { parameter: 1, discrete: 2, time: 4, state: 8, unknown: 16, copy: 32 } as const;
export const CONTINUOUS = VARIES.time | VARIES.state | VARIES.unknown;

const LARGEST_UNROLLED_POWER = 16;
/** Packs a template and a copy into one number. It is odd, so that both reach the hash. */
const COPY_RADIX = 2 * LIMITS.copies + 1;

function doubled<T extends Int32Array | Uint8Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}

/** Scalar expressions over a flat memory, each held once. It knows nothing of how they will be run. */
export class Graph {
  size = 0;
  codes = new Uint8Array(256);
  varies = new Uint8Array(256);
  /** Three to a node, padded with `NONE`. */
  args = new Int32Array(3 * 256);
  /** A constant's value, a load's address, a template with a copy, or the index of an operation's table. */
  payloads = new Float64Array(256);
  readonly tables: Float64Array[] = [];

  private readonly tableIndices = new Map<Float64Array, number>();
  private readonly constants = new Map<number, Node>();
  private buckets = new Int32Array(1024).fill(NONE);
  private visits = new Int32Array(256);
  private visit = 0;

  constructor() {
    this.constant(0);
    this.constant(1);
  }

  kind(node: Node): NodeKind {
    return KINDS[this.codes[node]];
  }

  arg(node: Node, index: number): Node {
    return this.args[3 * node + index];
  }

  constant(value: number): Node {
    let node = this.constants.get(value);
    if (node === undefined) {
      node = this.append(CODES.constant, NONE, NONE, NONE, value, 0);
      this.constants.set(value, node);
    }
    return node;
  }

  load(address: number, varies: number): Node {
    return this.intern(CODES.load, NONE, NONE, NONE, address, varies);
  }

  perCopy(firstAddress: number, varies: number): Node {
    return this.intern(CODES.perCopy, NONE, NONE, NONE, firstAddress, varies | VARIES.copy);
  }

  inCopy(template: Node, copy: number): Node {
    const varies = this.varies[template];
    if (!(varies & VARIES.copy)) return template;
    if (this.codes[template] === CODES.perCopy) return this.load(this.payloads[template] + copy, varies & ~VARIES.copy);
    return this.intern(CODES.inCopy, NONE, NONE, NONE, template * COPY_RADIX + copy, varies);
  }

  unpackCopy(payload: number): { template: Node; copy: number } {
    return { template: Math.floor(payload / COPY_RADIX), copy: payload % COPY_RADIX };
  }

  add(a: Node, b: Node): Node {
    if (a === ZERO || b === ZERO) return a === ZERO ? b : a;
    if (this.isNegation(b)) return this.sub(a, this.arg(b, 0));
    if (this.isNegation(a)) return this.sub(b, this.arg(a, 0));
    return this.fold(CODES.add, Math.min(a, b), Math.max(a, b));
  }

  sub(a: Node, b: Node): Node {
    if (a === b) return ZERO;
    if (a === ZERO || b === ZERO) return a === ZERO ? this.neg(b) : a;
    return this.isNegation(b) ? this.add(a, this.arg(b, 0)) : this.fold(CODES.sub, a, b);
  }

  /** Signs move outwards, where sums absorb them. */
  mul(a: Node, b: Node): Node {
    if (a === ZERO || b === ZERO) return ZERO;
    if (a === ONE || b === ONE) return a === ONE ? b : a;
    if (this.isNegation(a) || this.isConstant(a, -1)) return this.neg(this.mul(this.neg(a), b));
    if (this.isNegation(b) || this.isConstant(b, -1)) return this.neg(this.mul(a, this.neg(b)));
    return this.fold(CODES.mul, Math.min(a, b), Math.max(a, b));
  }

  div(a: Node, b: Node): Node {
    if (b === ONE || (a === ZERO && b !== ZERO)) return a;
    return this.isNegation(a) ? this.neg(this.div(this.arg(a, 0), b)) : this.fold(CODES.div, a, b);
  }

  neg(a: Node): Node {
    return this.isNegation(a) ? this.arg(a, 0) : this.fold(CODES.neg, a);
  }

  select(condition: Node, whenTrue: Node, whenFalse: Node): Node {
    if (this.codes[condition] === CODES.constant) return condition === ZERO ? whenFalse : whenTrue;
    return whenTrue === whenFalse ? whenTrue : this.fold(CODES.select, condition, whenTrue, whenFalse);
  }

  apply(op: OperationName, a: Node, b = NONE, c = NONE, table?: Float64Array): Node {
    switch (op) {
      case 'add':
        return this.add(a, b);
      case 'sub':
        return this.sub(a, b);
      case 'mul':
        return this.mul(a, b);
      case 'div':
        return this.div(a, b);
      case 'neg':
        return this.neg(a);
      case 'select':
        return this.select(a, b, c);
      case 'pow':
        return this.power(a, b);
      default:
        return this.fold(CODES[op], a, b, c, table);
    }
  }

  /** The nodes that `roots` need, each after its arguments. Nodes that `includes` refuses are not entered. */
  postOrder(roots: ArrayLike<Node>, includes?: (node: Node) => boolean): Node[] {
    const { visits, args } = this;
    const visit = ++this.visit;
    const order: Node[] = [];
    const stack: number[] = [];
    for (let i = 0; i < roots.length; i++) {
      let top = 0;
      for (stack[top++] = roots[i]; top > 0; ) {
        const node = stack[--top];
        if (node < 0) order.push(~node);
        else if (visits[node] !== visit && (!includes || includes(node))) {
          visits[node] = visit;
          stack[top++] = ~node;
          for (let k = 3 * node + 2; k >= 3 * node; k--) {
            const arg = args[k];
            if (arg !== NONE && visits[arg] !== visit) stack[top++] = arg;
          }
        }
      }
    }
    return order;
  }

  /** The addresses that `roots` read, among those that vary as `mask` says. */
  support(roots: ArrayLike<Node>, mask: number): number[] {
    const leavesOf = (from: ArrayLike<Node>): Node[] =>
      this.postOrder(from, (node) => (this.varies[node] & mask & ~VARIES.copy) !== 0).filter(
        (node) => this.codes[node] <= CODES.load,
      );
    const ofTemplates = new Map<Node, Node[]>();
    const addresses = new Set<number>();
    for (const leaf of leavesOf(roots)) {
      if (this.codes[leaf] === CODES.load) {
        addresses.add(this.payloads[leaf]);
        continue;
      }
      const { template, copy } = this.unpackCopy(this.payloads[leaf]);
      if (!ofTemplates.has(template)) ofTemplates.set(template, leavesOf([template]));
      for (const inner of ofTemplates.get(template) as Node[]) {
        addresses.add(this.payloads[inner] + (this.codes[inner] === CODES.perCopy ? copy : 0));
      }
    }
    return [...addresses];
  }

  private isNegation(node: Node): boolean {
    return this.codes[node] === CODES.neg;
  }

  private isConstant(node: Node, value: number): boolean {
    return this.codes[node] === CODES.constant && this.payloads[node] === value;
  }

  /** Whole and half powers become products and square roots, which are many times cheaper. */
  private power(base: Node, exponent: Node): Node {
    const value = this.codes[exponent] === CODES.constant ? this.payloads[exponent] : Number.NaN;
    if (!Number.isInteger(2 * value) || Math.abs(value) > LARGEST_UNROLLED_POWER) {
      return this.fold(CODES.pow, base, exponent);
    }
    const raise = (power: number): Node => {
      if (power < 1) return power === 0 ? ONE : this.fold(CODES.sqrt, base);
      if (power % 2 !== 0) return this.mul(base, raise(power - 1));
      const half = raise(power / 2);
      return this.mul(half, half);
    };
    return value < 0 ? this.div(ONE, raise(-value)) : raise(value);
  }

  private fold(code: number, a: Node, b = NONE, c = NONE, table?: Float64Array): Node {
    const varies = this.varies[a] | (b === NONE ? 0 : this.varies[b]) | (c === NONE ? 0 : this.varies[c]);
    if (varies === 0) {
      const { payloads } = this;
      return this.constant(applyOperation(KINDS[code] as OperationName, payloads[a], payloads[b], payloads[c], table));
    }
    if (table && !this.tableIndices.has(table)) this.tableIndices.set(table, this.tables.push(table) - 1);
    return this.intern(code, a, b, c, table ? (this.tableIndices.get(table) as number) : 0, varies);
  }

  /** The bucket that holds such a node, or the empty one where it belongs. */
  private findBucket(code: number, a: Node, b: Node, c: Node, payload: number): number {
    const { buckets, args } = this;
    const mask = buckets.length - 1;
    const hash = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca77) + Math.imul(c + 64 * payload + code, 0xc2b2ae3d);
    for (let bucket = (hash ^ (hash >>> 15)) & mask; ; bucket = (bucket + 1) & mask) {
      const node = buckets[bucket];
      if (node === NONE) return bucket;
      const sameArgs = args[3 * node] === a && args[3 * node + 1] === b && args[3 * node + 2] === c;
      if (sameArgs && this.codes[node] === code && this.payloads[node] === payload) return bucket;
    }
  }

  private intern(code: number, a: Node, b: Node, c: Node, payload: number, varies: number): Node {
    if (2 * this.size > this.buckets.length) this.rehash();
    const bucket = this.findBucket(code, a, b, c, payload);
    if (this.buckets[bucket] === NONE) this.buckets[bucket] = this.append(code, a, b, c, payload, varies);
    return this.buckets[bucket];
  }

  private rehash(): void {
    const { codes, args, payloads } = this;
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(3 * this.size))).fill(NONE);
    for (let node = 0; node < this.size; node++) {
      if (codes[node] === CODES.constant) continue;
      const k = 3 * node;
      this.buckets[this.findBucket(codes[node], args[k], args[k + 1], args[k + 2], payloads[node])] = node;
    }
  }

  private append(code: number, a: Node, b: Node, c: Node, payload: number, varies: number): Node {
    if (this.size === this.codes.length) {
      if (this.size >= LIMITS.graphNodes) {
        const message = `The diagram's equations and their derivatives pass ${LIMITS.graphNodes} operations.`;
        throw new InputError({ message, hint: 'Use coarser meshes or fewer blocks.' });
      }
      this.codes = doubled(this.codes);
      this.varies = doubled(this.varies);
      this.args = doubled(this.args);
      this.payloads = doubled(this.payloads);
      this.visits = doubled(this.visits);
    }
    const node = this.size++;
    this.codes[node] = code;
    this.varies[node] = varies;
    this.payloads[node] = payload;
    this.args[3 * node] = a;
    this.args[3 * node + 1] = b;
    this.args[3 * node + 2] = c;
    return node;
  }
}
