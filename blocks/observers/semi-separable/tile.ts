import { dense } from '../../../core/index.ts';

/** A small matrix whose size changes from use to use. Its storage only grows, so it soon stops allocating. */
export class Tile {
  rows = 0;
  columns = 0;
  values = new Float64Array(0);

  /** Takes a new size, and fills it with zeros. */
  clear(rows: number, columns: number): this {
    this.rows = rows;
    this.columns = columns;
    if (this.values.length < rows * columns) this.values = new Float64Array(2 * rows * columns);
    else this.values.fill(0, 0, rows * columns);
    return this;
  }

  assign(source: Tile, factor = 1): this {
    return this.clear(source.rows, source.columns).add(source, factor);
  }

  /** Adds as much of `source` as fits, with its first entry at this row and column. */
  add(source: Tile, factor = 1, row = 0, column = 0): this {
    const length = Math.min(source.columns, this.columns - column);
    for (let i = 0; i < source.rows && row + i < this.rows; i++) {
      dense.addScaled(
        this.values,
        source.values,
        factor,
        length,
        (row + i) * this.columns + column,
        i * source.columns,
      );
    }
    return this;
  }

  addIdentity(factor = 1): this {
    for (let i = 0; i < this.rows; i++) this.values[i * this.columns + i] += factor;
    return this;
  }
}

const RING = Array.from({ length: 64 }, () => new Tile());
let turn = 0;

/** A tile of zeros, which lasts until 63 more have been taken. Every function below gives its result in one. */
export function scratch(rows: number, columns: number): Tile {
  turn = (turn + 1) % RING.length;
  return RING[turn].clear(rows, columns);
}

export function times(a: Tile, b: Tile): Tile {
  const out = scratch(a.rows, b.columns);
  dense.multiply(out.values, a.values, b.values, a.rows, a.columns, b.columns);
  return out;
}

export function transposed(a: Tile): Tile {
  const out = scratch(a.columns, a.rows);
  dense.transpose(out.values, a.values, a.rows, a.columns);
  return out;
}

export const beside = (a: Tile, b: Tile): Tile =>
  scratch(a.rows, a.columns + b.columns)
    .add(a)
    .add(b, 1, 0, a.columns);

export const above = (a: Tile, b: Tile): Tile =>
  scratch(a.rows + b.rows, a.columns)
    .add(a)
    .add(b, 1, a.rows);

export function columnsOf(a: Tile, first: number, count: number): Tile {
  const out = scratch(a.rows, count);
  for (let i = 0; i < a.rows; i++) dense.copy(out.values, a.values, count, i * count, i * a.columns + first);
  return out;
}

let pivots = new Int32Array(0);

/** Undefined if it is singular. */
export function inverse(a: Tile): Tile | undefined {
  if (pivots.length < a.rows) pivots = new Int32Array(a.rows);
  const factors = scratch(0, 0).assign(a);
  if (!dense.factorLu(factors.values, pivots, a.rows)) return undefined;
  const out = scratch(a.rows, a.rows).addIdentity();
  dense.solveLu(factors.values, pivots, out.values, a.rows, a.rows);
  return out;
}

/** What is left of a row counts as round-off below this part of the square of its first length. */
const ROUND_OFF = 1e-28;

/**
 * Replaces the rows of `a` by at most `most` orthonormal ones, by Gram-Schmidt with pivoting, and returns the tile that
 * turns the new rows back into the old ones. It stops once what is left of every row is shorter than `tolerance`.
 */
export function orthonormalise(a: Tile, tolerance: number, most: number): Tile {
  const { rows, columns } = a;
  const rest = scratch(0, 0).assign(a).values;
  const floors = scratch(1, rows).values;
  const weights = scratch(rows, rows);
  for (let i = 0; i < rows; i++) {
    floors[i] = Math.max(tolerance * tolerance, ROUND_OFF * dense.dot(rest, rest, columns, i * columns, i * columns));
  }
  for (a.rows = 0; a.rows < Math.min(most, rows, columns); a.rows++) {
    let pivot = -1;
    let largest = 0;
    for (let i = 0; i < rows; i++) {
      if (floors[i] === Infinity) continue;
      const square = dense.dot(rest, rest, columns, i * columns, i * columns);
      if (square <= floors[i]) floors[i] = Infinity;
      else if (square > largest) {
        pivot = i;
        largest = square;
      }
    }
    if (pivot < 0) break;
    const start = a.rows * columns;
    const length = Math.sqrt(largest);
    for (let j = 0; j < columns; j++) a.values[start + j] = rest[pivot * columns + j] / length;
    for (let i = 0; i < rows; i++) {
      if (floors[i] === Infinity) continue;
      const weight = dense.dot(rest, a.values, columns, i * columns, start);
      weights.values[i * rows + a.rows] = weight;
      dense.addScaled(rest, a.values, -weight, columns, i * columns, start);
    }
    floors[pivot] = Infinity;
  }
  return columnsOf(weights, 0, a.rows);
}
