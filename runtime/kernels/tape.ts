import { OPERATIONS, type OperationName } from '../../core/expression/operations.ts';
import { CODES, KINDS, NONE } from '../graph/graph.ts';
import { calculator } from './calculator.ts';
import { ELEMENTARY } from './elementary.ts';
import type { Listing } from './listing.ts';

const {
  constant: CONSTANT,
  inCopy: IN_COPY,
  perCopy: PER_COPY,
  load: LOAD,
  add: ADD,
  sub: SUB,
  mul: MUL,
  div: DIV,
  neg: NEG,
  max: MAX,
  sqrt: SQRT,
  select: SELECT,
  pow: POW,
} = CODES;

type Evaluate = (a: number, b: number, c: number, table: Float64Array) => number;
const EVALUATORS = KINDS.map((kind) => OPERATIONS[kind as OperationName] as Evaluate);
const BATCH_FUNCTIONS = KINDS.map((kind) => (kind in ELEMENTARY ? `batch ${kind}` : ''));

/** The lines in order of steadiness, then depth, then operation. */
function sortLines({ length, codes, args, isSteady }: Listing): Int32Array {
  const depths = new Int32Array(length);
  let deepest = 0;
  for (let line = 0; line < length; line++) {
    let depth = 0;
    for (let k = 3 * line; k < 3 * line + 3 && args[k] !== NONE; k++) {
      if (depths[args[k]] >= depth) depth = depths[args[k]] + 1;
    }
    depths[line] = depth;
    if (depth > deepest) deepest = depth;
  }
  const keys = depths;
  const starts = new Int32Array(2 * (deepest + 1) * KINDS.length + 1);
  for (let line = 0; line < length; line++) {
    keys[line] = ((isSteady[line] ? 0 : deepest + 1) + depths[line]) * KINDS.length + codes[line];
    starts[keys[line] + 1]++;
  }
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const sorted = new Int32Array(length);
  for (let line = 0; line < length; line++) sorted[starts[keys[line]]++] = line;
  return sorted;
}

/**
 * Runs a program from tables, with no code of its own: for one that has not run often, or is too large to unroll.
 * Like operations of one depth form a batch, which goes through one tight loop.
 */
export class Tape {
  /** The payloads of the `inCopy` lines, and the first of their places. The caller fills those in. */
  readonly copied = { payloads: [] as number[], first: 0 };
  private readonly a: Int32Array;
  private readonly b: Int32Array;
  private readonly c: Int32Array;
  /** Operation and end of each batch. */
  private readonly batches: number[] = [];
  private readonly steadyBatches: number;
  private readonly constants: Float64Array;
  private readonly results: Int32Array;
  private readonly tables: readonly Float64Array[];

  constructor(listing: Listing) {
    const { length, codes, args, payloads, isSteady } = listing;
    const lines = sortLines(listing);
    const positions = new Int32Array(length);
    this.a = new Int32Array(length);
    this.b = new Int32Array(length);
    this.c = new Int32Array(length);
    const constants: number[] = [];
    let steadyBatches = 0;
    for (let i = 0; i < length; i++) {
      const line = lines[i];
      const code = codes[line];
      positions[line] = i;
      if (code === CONSTANT) constants.push(payloads[line]);
      if (code === IN_COPY && this.copied.payloads.push(payloads[line]) === 1) this.copied.first = i;
      this.a[i] = code > LOAD ? positions[args[3 * line]] : code >= PER_COPY ? payloads[line] : 0;
      this.b[i] = args[3 * line + 1] === NONE ? 0 : positions[args[3 * line + 1]];
      this.c[i] = args[3 * line + 2] === NONE ? (code > LOAD ? payloads[line] : 0) : positions[args[3 * line + 2]];
      const next = lines[i + 1];
      if (i + 1 < length && codes[next] === code && isSteady[next] === isSteady[line]) continue;
      if (code !== CONSTANT) this.batches.push(code, i + 1);
      if (isSteady[line]) steadyBatches = this.batches.length;
    }
    this.steadyBatches = steadyBatches;
    this.constants = Float64Array.from(constants);
    this.results = listing.results.map((line) => positions[line]);
    this.tables = listing.tables;
  }

  /** Reads `memory`, and writes result `k` to `output[targets[k]]`, or with no targets to `output[k]`. */
  bind(
    memory: Float64Array,
    output: Float64Array,
    targets?: ArrayLike<number>,
    fillCopies?: (values: Float64Array) => void,
  ) {
    const values = new Float64Array(this.a.length);
    values.set(this.constants);
    const { results, steadyBatches, batches } = this;
    const places = targets ? new Int32Array(targets) : results.map((_, k) => k);
    return {
      setup: (): void => this.play(memory, values, 0, steadyBatches, 0),
      main: (offset: number): void => {
        fillCopies?.(values);
        this.play(memory, values, steadyBatches, batches.length, offset >> 3);
        for (let k = 0; k < results.length; k++) output[places[k]] = values[results[k]];
      },
    };
  }

  private play(memory: Float64Array, values: Float64Array, from: number, to: number, copy: number): void {
    const { a, b, c, batches, tables } = this;
    let i = from === 0 ? this.constants.length : batches[from - 1];
    for (let batch = from; batch < to; batch += 2) {
      const code = batches[batch];
      const end = batches[batch + 1];
      if (code === LOAD) for (; i < end; i++) values[i] = memory[a[i]];
      else if (code === PER_COPY) for (; i < end; i++) values[i] = memory[a[i] + copy];
      else if (code === IN_COPY) i = end;
      else if (code === MUL) for (; i < end; i++) values[i] = values[a[i]] * values[b[i]];
      else if (code === ADD) for (; i < end; i++) values[i] = values[a[i]] + values[b[i]];
      else if (code === SUB) for (; i < end; i++) values[i] = values[a[i]] - values[b[i]];
      else if (code === DIV) for (; i < end; i++) values[i] = values[a[i]] / values[b[i]];
      else if (code === NEG) for (; i < end; i++) values[i] = -values[a[i]];
      else if (code === MAX) for (; i < end; i++) values[i] = Math.max(values[a[i]], values[b[i]]);
      else if (code === SQRT) for (; i < end; i++) values[i] = Math.sqrt(values[a[i]]);
      else if (code === SELECT) for (; i < end; i++) values[i] = values[values[a[i]] !== 0 ? b[i] : c[i]];
      else if (code === POW) for (; i < end; i++) values[i] = calculator().power(values[a[i]], values[b[i]]);
      else if (BATCH_FUNCTIONS[code]) {
        calculator().map(BATCH_FUNCTIONS[code], values, a, i, end);
        i = end;
      } else {
        const evaluate = EVALUATORS[code];
        const readsTable = code === CODES.interval || code === CODES.entry;
        for (; i < end; i++) {
          values[i] = evaluate(values[a[i]], values[b[i]], values[c[i]] ?? 0, readsTable ? tables[c[i]] : values);
        }
      }
    }
  }
}
