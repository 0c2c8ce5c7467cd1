import { dense } from '../../core/index.ts';

/**
 * A covariance as a sum of outer products, `P = S' S`. Each row of S is a direction in which the estimate may be wrong,
 * one deviation long. P cannot turn indefinite, and every operation here only mixes rows, so a quantity that no row
 * changes, such as a cell's lithium, is changed by no correction either.
 */
export class Factor {
  rank = 0;
  readonly rows: Float64Array;
  readonly #work: Float64Array;
  readonly #waiting: Float64Array;

  constructor(
    readonly capacity: number,
    readonly width: number,
  ) {
    this.rows = new Float64Array(capacity * width);
    this.#work = new Float64Array(width);
    this.#waiting = new Float64Array(width);
  }

  /** Adds a row of zeros, and returns where it starts. */
  addRow(): number {
    const start = this.rank++ * this.width;
    this.rows.fill(0, start, start + this.width);
    return start;
  }

  /** Adds the covariance of independent errors. */
  append(directions: readonly Float64Array[]): void {
    for (const direction of directions) this.rows.set(direction, this.addRow());
  }

  covariance(first: number, second: number): number {
    const { rows, width } = this;
    let total = 0;
    for (let start = 0, end = this.rank * width; start < end; start += width) {
      total += rows[start + first] * rows[start + second];
    }
    return total;
  }

  deviation(column: number): number {
    return Math.sqrt(this.covariance(column, column));
  }

  /** `vector += S' weights`. */
  shift(vector: Float64Array, weights: Float64Array): void {
    for (let k = 0; k < this.rank; k++) dense.addScaled(vector, this.rows, weights[k], this.width, 0, k * this.width);
  }

  /** Fills `target`, from `start`, with one column's covariance with every column. */
  crossCovariance(column: number, target: Float64Array, start = 0): void {
    const { rows, width } = this;
    target.fill(0, start, start + width);
    for (let k = 0; k < this.rank; k++)
      dense.addScaled(target, rows, rows[k * width + column], width, start, k * width);
  }

  /** Takes in a reading of one column, whose noise has this variance, by Potter's square-root update. */
  condition(column: number, variance: number): void {
    const { rows, width } = this;
    const cross = this.#work;
    this.crossCovariance(column, cross);
    const total = cross[column] + variance;
    const weight = 1 / (total + Math.sqrt(total * variance));
    for (let k = 0; k < this.rank; k++)
      dense.addScaled(rows, cross, -weight * rows[k * width + column], width, k * width);
  }

  /**
   * Cuts the rows to at most `most`, by a pivoted QR factorisation of the columns that `resolution` covers. It stops
   * early once what is left of each one's deviation is below its resolution. Independent `noise` on those columns is
   * added on the way, as a row for each pivot only, which keeps the cost in proportion to the width.
   */
  compress(resolution: Float64Array, most: number, noise?: Float64Array): void {
    const { rows, width } = this;
    const waiting = this.#waiting.fill(0);
    if (noise) waiting.set(noise);
    let kept = 0;
    for (; kept < most; kept++) {
      const pivot = this.choosePivot(kept, resolution);
      if (pivot < 0) break;
      if (waiting[pivot] > 0) rows[this.addRow() + pivot] = waiting[pivot];
      waiting[pivot] = 0;
      dense.reflectRows(rows, kept, this.rank, width, pivot, this.#work);
    }
    this.rank = kept;
  }

  /**
   * Puts the best resolved column into `pattern`, with a length of 1, and takes that pattern out of every column. False
   * if all that is left is below its resolution.
   */
  removePattern(resolution: Float64Array, pattern: Float64Array): boolean {
    const { rows, rank, width } = this;
    this.#waiting.fill(0);
    const pivot = this.choosePivot(0, resolution);
    if (pivot < 0) return false;
    const length = this.deviation(pivot);
    for (let k = 0; k < rank; k++) pattern[k] = rows[k * width + pivot] / length;
    const shares = this.#work.fill(0);
    this.shift(shares, pattern);
    for (let k = 0; k < rank; k++) dense.addScaled(rows, shares, -pattern[k], width, k * width);
    return true;
  }

  private choosePivot(firstRow: number, resolution: Float64Array): number {
    const { rows, width, rank } = this;
    const squares = this.#work;
    const size = resolution.length;
    for (let i = 0; i < size; i++) squares[i] = this.#waiting[i] * this.#waiting[i];
    for (let start = firstRow * width; start < rank * width; start += width) {
      for (let i = 0; i < size; i++) squares[i] += rows[start + i] * rows[start + i];
    }
    let pivot = -1;
    let largest = 1;
    for (let i = 0; i < size; i++) {
      const resolved = squares[i] / (resolution[i] * resolution[i]);
      if (!(resolved > largest)) continue;
      pivot = i;
      largest = resolved;
    }
    return pivot;
  }
}
