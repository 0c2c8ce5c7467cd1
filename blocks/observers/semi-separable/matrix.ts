// Sequentially semi-separable matrices (Rice and Verhaegen 2009). The rows and columns are cut into a chain of slices,
// and all that passes between two slices goes through those in between, as a few signals. Every operation here is one
// or two sweeps along the chain, so it costs in proportion to the number of slices.
import { dense } from '../../../core/index.ts';
import { above, beside, columnsOf, orthonormalise, scratch, Tile, times, transposed } from './tile.ts';

/** One slice's part in the entries below the diagonal: `A[i][j] = take[i]' pass[i - 1] ... pass[j + 1] give[j]`. */
export class Link {
  /** A row for each signal that leaves the slice. */
  readonly give = new Tile();
  /** From the signals that arrive to those that leave. */
  readonly pass = new Tile();
  /** A row for each signal that arrives. */
  readonly take = new Tile();

  set(give: Tile, pass: Tile, take: Tile): void {
    this.give.assign(give);
    this.pass.assign(pass);
    this.take.assign(take);
  }
}

export interface Slice {
  readonly diagonal: Tile;
  readonly lower: Link;
  /** The lower link of the transpose. */
  readonly upper: Link;
}

export type SemiSeparable = readonly Slice[];

export function zeros(sizes: readonly number[]): SemiSeparable {
  const link = (size: number): Link => {
    const empty = new Link();
    empty.give.clear(0, size);
    empty.take.clear(0, size);
    return empty;
  };
  return sizes.map((size) => ({ diagonal: new Tile().clear(size, size), lower: link(size), upper: link(size) }));
}

export function transpose(out: SemiSeparable, a: SemiSeparable): SemiSeparable {
  for (let i = 0; i < a.length; i++) {
    const { diagonal, lower, upper } = a[i];
    out[i].diagonal.assign(transposed(diagonal));
    out[i].lower.set(upper.give, upper.pass, upper.take);
    out[i].upper.set(lower.give, lower.pass, lower.take);
  }
  return out;
}

/** `out = A x`, or `A' x`. */
export function apply(out: Float64Array, a: SemiSeparable, x: Float64Array, isTransposed = false): void {
  let start = 0;
  let signals = scratch(0, 1);
  for (const { diagonal, lower, upper } of a) {
    const { give, pass, take } = isTransposed ? upper : lower;
    const part = scratch(diagonal.rows, 1);
    dense.copy(part.values, x, part.rows, 0, start);
    const result = times(isTransposed ? transposed(diagonal) : diagonal, part).add(times(transposed(take), signals));
    dense.copy(out, result.values, part.rows, start);
    signals = times(pass, signals).add(times(give, part));
    start += part.rows;
  }
  signals = scratch(0, 1);
  for (let i = a.length - 1; i >= 0; i--) {
    const { give, pass, take } = isTransposed ? a[i].lower : a[i].upper;
    const part = scratch(a[i].diagonal.rows, 1);
    start -= part.rows;
    dense.copy(part.values, x, part.rows, 0, start);
    dense.addScaled(out, times(transposed(give), signals).values, 1, part.rows, start);
    signals = times(transposed(pass), signals).add(times(take, part));
  }
}

// A symmetric matrix is worked on through its diagonal and its lower links, and `mirror` then makes it whole.

export function mirror(a: SemiSeparable): void {
  for (const { diagonal, lower, upper } of a) {
    dense.symmetrise(diagonal.values, diagonal.rows);
    upper.set(lower.give, lower.pass, lower.take);
  }
}

/** `A += sign v v'`, which takes one more signal. */
export function addOuter(a: SemiSeparable, vector: Float64Array, sign: number): void {
  for (let i = 0, start = 0; i < a.length; start += a[i++].diagonal.rows) {
    const { diagonal, lower } = a[i];
    const part = scratch(1, diagonal.rows);
    dense.copy(part.values, vector, diagonal.rows, 0, start);
    diagonal.add(times(transposed(part), part), sign);
    const arriving = scratch(i > 0 ? 1 : 0, part.columns).add(part, sign);
    const leaving = scratch(i < a.length - 1 ? 1 : 0, part.columns).add(part);
    const pass = scratch(lower.pass.rows + leaving.rows, lower.pass.columns + arriving.rows).add(lower.pass);
    if (leaving.rows * arriving.rows > 0) pass.values[pass.rows * pass.columns - 1] = 1;
    lower.set(above(lower.give, leaving), pass, above(lower.take, arriving));
  }
}

/** Keeps at most `most` signals between two slices, and drops those that change the entries by less than `tolerance`. */
export function compress(a: SemiSeparable, tolerance: number, most: number): void {
  // Once the signals are orthonormal in what makes them, each one's size is that of its effect.
  for (let i = 0; i < a.length - 1; i++) {
    const { give, pass } = a[i].lower;
    const next = a[i + 1].lower;
    const sources = beside(pass, give);
    const mix = orthonormalise(sources, 0, Infinity);
    give.assign(columnsOf(sources, pass.columns, give.columns));
    pass.assign(columnsOf(sources, 0, pass.columns));
    next.pass.assign(times(next.pass, mix));
    next.take.assign(times(transposed(mix), next.take));
  }
  for (let i = a.length - 1; i > 0; i--) {
    const { take, pass } = a[i].lower;
    const previous = a[i - 1].lower;
    const effects = beside(take, transposed(pass));
    const mix = transposed(orthonormalise(effects, tolerance, most));
    pass.assign(transposed(columnsOf(effects, take.columns, pass.rows)));
    take.assign(columnsOf(effects, 0, take.columns));
    previous.pass.assign(times(mix, previous.pass));
    previous.give.assign(times(mix, previous.give));
  }
}
