import { dense } from '../../core/index.ts';
import { Factor } from './factor.ts';
import { Readings } from './readings.ts';

/** Recursive least squares, in square-root form. */
export class LeastSquares {
  readonly state: object;
  readonly weights: Float64Array;
  /** Its columns are the weights, and after them the prediction. */
  readonly factor: Factor;
  private readonly mean: Float64Array;
  private readonly readings: Readings;
  private readonly move: Float64Array;

  constructor(
    initial: ArrayLike<number>,
    private readonly initialDeviation: ArrayLike<number>,
  ) {
    const count = initial.length;
    this.mean = new Float64Array(count + 1);
    this.weights = this.mean.subarray(0, count);
    this.weights.set(initial);
    this.factor = new Factor(count, count + 1);
    for (let i = 0; i < count; i++) this.factor.rows[this.factor.addRow() + i] = initialDeviation[i];
    this.readings = new Readings(count, [1]);
    this.move = new Float64Array(count);
    this.state = { mean: this.mean, factor: this.factor };
  }

  /** Weights all that it has seen by `weight`. No deviation grows past its first value. */
  forget(weight: number): void {
    const { factor, initialDeviation } = this;
    for (let i = 0; i < factor.rows.length; i++) factor.rows[i] /= Math.sqrt(weight);
    for (let i = 0; i < initialDeviation.length; i++) {
      // A reading that agrees with the estimate, just good enough to bring this deviation back to its first value.
      const missing = 1 / initialDeviation[i] ** 2 - 1 / factor.covariance(i, i);
      if (missing > 0) factor.condition(i, 1 / missing);
    }
  }

  /** Takes in a measurement that is `innovation` above its prediction, and whose noise has this variance. */
  correct(regressors: Float64Array, innovation: number, variance: number): void {
    const { factor, mean, readings, move } = this;
    const count = move.length;
    for (let start = 0; start < factor.rows.length; start += factor.width) {
      factor.rows[start + count] = dense.dot(factor.rows, regressors, count, start);
    }
    mean[count] = 0;
    readings.values[0] = innovation;
    readings.variances[0] = variance;
    if (!readings.expect(factor)) return;
    readings.weigh(factor, mean, move);
    factor.shift(mean, move);
    readings.condition(factor);
  }
}
