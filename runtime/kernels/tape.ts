import { CODES, KINDS, NONE } from '../graph/graph.ts';
import type { Listing } from './listing.ts';
import { LOOPS, type Reel } from './tape-loops.ts';

const { constant: CONSTANT, inCopy: IN_COPY, perCopy: PER_COPY, load: LOAD } = CODES;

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
    const { a, b, c, tables, results, batches, steadyBatches } = this;
    const values = new Float64Array(a.length);
    values.set(this.constants);
    const reel: Reel = { values, a, b, c, memory, tables, copy: 0 };
    // Pairs of a place in the output and a line.
    const firstChanging = batches[steadyBatches - 1] ?? this.constants.length;
    const stores: [steady: number[], changing: number[]] = [[], []];
    for (let k = 0; k < results.length; k++)
      stores[results[k] < firstChanging ? 0 : 1].push(targets ? targets[k] : k, results[k]);
    const [steady, changing] = stores.map((pairs) => new Int32Array(pairs));
    return {
      setup: (): void => {
        this.play(reel, 0, steadyBatches);
        store(values, output, steady);
      },
      main: (offset: number): void => {
        fillCopies?.(values);
        reel.copy = offset >> 3;
        this.play(reel, steadyBatches, batches.length);
        store(values, output, changing);
      },
    };
  }

  private play(reel: Reel, from: number, to: number): void {
    const { batches } = this;
    for (let batch = from; batch < to; batch += 2) {
      LOOPS[batches[batch]](reel, batch === 0 ? this.constants.length : batches[batch - 1], batches[batch + 1]);
    }
  }
}

function store(values: Float64Array, output: Float64Array, pairs: Int32Array): void {
  for (let k = 0; k < pairs.length; k += 2) output[pairs[k]] = values[pairs[k + 1]];
}
