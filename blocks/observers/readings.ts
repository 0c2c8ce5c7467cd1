import { dense } from '../../core/index.ts';
import type { Factor } from './factor.ts';

/** One sample's measurements, and the Kalman update that they make. They are readings of adjacent columns. */
export class Readings {
  readonly count: number;
  /** NaN where one is missing. */
  readonly values: Float64Array;
  readonly variances: Float64Array;
  private readonly covariance: Float64Array;
  private readonly residual: Float64Array;

  constructor(
    readonly firstColumn: number,
    deviations: readonly number[],
  ) {
    this.count = deviations.length;
    this.values = new Float64Array(this.count);
    this.variances = Float64Array.from(deviations, (deviation) => deviation ** 2);
    this.covariance = new Float64Array(this.count ** 2);
    this.residual = new Float64Array(this.count);
  }

  has(j: number): boolean {
    return Number.isFinite(this.values[j]);
  }

  /** A reading less what `vector` says of it; 0 if it is missing. */
  innovation(j: number, vector: Float64Array): number {
    return this.has(j) ? this.values[j] - vector[this.firstColumn + j] : 0;
  }

  /** Twice the negative logarithm of the readings' likelihood, if `vector` is the truth. */
  misfit(vector: Float64Array): number {
    let total = 0;
    for (let j = 0; j < this.count; j++) total += this.innovation(j, vector) ** 2 / this.variances[j];
    return total;
  }

  /** Factorises the innovation's covariance, for `weigh` and `gain`. False if it is not finite. */
  expect(factor: Factor): boolean {
    const { count, firstColumn, covariance } = this;
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) {
        const shared = this.has(i) && this.has(j) ? factor.covariance(firstColumn + i, firstColumn + j) : 0;
        covariance[i * count + j] = shared + (i === j ? this.variances[i] : 0);
      }
    }
    return dense.cholesky(covariance, count);
  }

  /**
   * The correction of `vector`, as multiples of the factor's rows. If the vector is already `moved` from the prediction
   * by such multiples, this is the Gauss-Newton step from there.
   */
  weigh(factor: Factor, vector: Float64Array, weights: Float64Array, moved?: Float64Array): void {
    const { count, firstColumn, residual } = this;
    const { rows, rank, width } = factor;
    for (let j = 0; j < count; j++) {
      residual[j] = this.innovation(j, vector);
      for (let k = 0; moved && this.has(j) && k < rank; k++)
        residual[j] += moved[k] * rows[k * width + firstColumn + j];
    }
    dense.solveCholesky(this.covariance, residual, count);
    for (let k = 0; k < rank; k++) {
      weights[k] = dense.dot(rows, residual, count, k * width + firstColumn) - (moved ? moved[k] : 0);
    }
  }

  /** The Kalman gain, with a row for each reading. */
  gain(factor: Factor, gain: Float64Array): void {
    const { width } = factor;
    for (let j = 0; j < this.count; j++) {
      if (this.has(j)) factor.crossCovariance(this.firstColumn + j, gain, j * width);
      else gain.fill(0, j * width, (j + 1) * width);
    }
    dense.solveCholesky(this.covariance, gain, this.count, width);
  }

  /** Turns the covariance before the readings into that after them. */
  condition(factor: Factor): void {
    for (let j = 0; j < this.count; j++) if (this.has(j)) factor.condition(this.firstColumn + j, this.variances[j]);
  }
}
