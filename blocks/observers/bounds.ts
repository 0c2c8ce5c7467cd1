import { dense } from '../../core/index.ts';
import type { Factor } from './factor.ts';
import type { Process } from './process.ts';

const MOST_PROJECTIONS = 12;

/** Keeps a process's vector within its bounds. */
export class Bounds {
  private readonly columns: readonly number[];
  private readonly min: Float64Array;
  private readonly max: Float64Array;
  private readonly size: number;

  constructor(process: Process) {
    const { min, max } = process.assumed;
    const bounded = [...min.keys()].filter((i) => min[i] > -Infinity || max[i] < Infinity);
    this.columns = bounded.map((i) => process.columnOf(i));
    this.min = Float64Array.from(bounded, (i) => min[i]);
    this.max = Float64Array.from(bounded, (i) => max[i]);
    this.size = process.size;
  }

  /** The largest fraction, up to 1, of `length` times the direction at `start` that can be added to `vector`. */
  room(vector: Float64Array, direction: Float64Array, start: number, length: number): number {
    let fraction = 1;
    for (let k = 0; k < this.columns.length && this.columns[k] < this.size; k++) {
      const column = this.columns[k];
      const move = length * direction[start + column];
      if (move !== 0) fraction = Math.min(fraction, ((move > 0 ? this.max[k] : this.min[k]) - vector[column]) / move);
    }
    return Math.max(fraction, 0);
  }

  /**
   * Moves a corrected vector to the likeliest point on each bound that it broke (Simon and Chia 2002). Unlike clipping,
   * that stays within the directions of `factor`. A bound yields to where the vector was `before`, since what the model
   * itself did is no fault of the correction. The move is added to `weights`, as multiples of the rows.
   */
  project(vector: Float64Array, before: Float64Array, factor: Factor, weights?: Float64Array): void {
    const { rows, width } = factor;
    for (let pass = 0; pass < MOST_PROJECTIONS; pass++) {
      const column = this.worstColumn(vector, before, factor);
      if (column < 0) return;
      const pull = -this.excess(this.columns.indexOf(column), vector, before) / factor.covariance(column, column);
      for (let k = 0; k < factor.rank; k++) {
        const weight = pull * rows[k * width + column];
        dense.addScaled(vector, rows, weight, width, 0, k * width);
        if (weights) weights[k] += weight;
      }
    }
    this.retreat(vector, before);
  }

  /** Shortens the move from `before` until it breaks no bound on a state or a parameter. */
  retreat(vector: Float64Array, before: Float64Array): void {
    let back = 0;
    for (let k = 0; k < this.columns.length && this.columns[k] < this.size; k++) {
      const excess = this.excess(k, vector, before);
      if (excess !== 0) back = Math.max(back, excess / (vector[this.columns[k]] - before[this.columns[k]]));
    }
    for (let i = 0; back > 0 && i < vector.length; i++) vector[i] += back * (before[i] - vector[i]);
  }

  /** The last resort, after a prediction: it conserves nothing. */
  clip(vector: Float64Array): void {
    for (let k = 0; k < this.columns.length && this.columns[k] < this.size; k++) {
      vector[this.columns[k]] = Math.min(Math.max(vector[this.columns[k]], this.min[k]), this.max[k]);
    }
  }

  private excess(k: number, vector: Float64Array, before: Float64Array): number {
    const column = this.columns[k];
    const above = vector[column] - Math.max(this.max[k], before[column]);
    return above > 0 ? above : Math.min(vector[column] - Math.min(this.min[k], before[column]), 0);
  }

  /** The column that is the most deviations out of bounds, or -1. */
  private worstColumn(vector: Float64Array, before: Float64Array, factor: Factor): number {
    let worst = -1;
    let most = 1e-9;
    for (let k = 0; k < this.columns.length; k++) {
      const excess = Math.abs(this.excess(k, vector, before));
      const deviations = excess && excess / factor.deviation(this.columns[k]);
      if (!(deviations > most && deviations < Infinity)) continue;
      worst = this.columns[k];
      most = deviations;
    }
    return worst;
  }
}
