import { dense, type Model, type ModelPoint } from '../../../core/index.ts';
import { Factor } from '../factor.ts';
import { ExtendedFilter } from '../filters/extended.ts';
import type { Filter } from '../filters/filter.ts';
import type { Process } from '../process.ts';
import type { Readings } from '../readings.ts';
import { addOuter, apply, compress, mirror, type SemiSeparable, zeros } from './matrix.ts';
import { Tangent } from './tangent.ts';

export interface SemiSeparableOptions {
  readonly iterations: number;
  readonly order: number;
  readonly tolerance: number;
}

/** A reading whose variance is below this part of its noise's has nothing to correct. */
const LEAST_SHARE = 1e-9;

/** The estimate itself. Its factor is filled from outside, before each correction. */
class Estimate extends ExtendedFilter {
  get point(): ModelPoint {
    return this.estimate.point;
  }

  override predict(): boolean {
    const solved = this.process.step(this.estimate);
    this.bounds.clip(this.mean);
    return solved;
  }
}

/**
 * The extended Kalman filter with a covariance of full rank, in semi-separable form (Corno et al. 2015). A correction
 * touches only one direction for each reading, so those are split off and handed to the square-root filter.
 */
export class SemiSeparableFilter implements Filter {
  readonly state: object;
  readonly mean: Float64Array;
  /** It has one row, of each column's deviation, and says nothing of how they go together. */
  readonly factor: Factor;
  private readonly estimate: Estimate;
  private readonly tangent: Tangent;
  private readonly covariance: SemiSeparable;
  private readonly half: SemiSeparable;
  /** For each reading, its covariance with every column. */
  private readonly crosses: readonly Float64Array[];
  private readonly vector: Float64Array;

  constructor(
    model: Model,
    private readonly process: Process,
    private readonly options: SemiSeparableOptions,
  ) {
    this.tangent = new Tangent(model, process);
    this.estimate = new Estimate(process, { iterations: options.iterations, rank: process.readings });
    this.mean = this.estimate.mean;
    this.factor = new Factor(1, process.width);
    this.factor.addRow();
    [this.covariance, this.half] = [0, 1].map(() => zeros(this.tangent.slices.map(({ length }) => length)));
    this.crosses = Array.from({ length: process.readings }, () => new Float64Array(process.size));
    this.vector = new Float64Array(process.size);
    this.state = { estimate: this.estimate.state, covariance: this.covariance };

    const own = new Float64Array(process.size);
    for (const direction of process.initialSpread) {
      const moved = direction.filter((entry) => entry !== 0).length;
      if (moved === 1) for (const [i, entry] of direction.entries()) own[i] = Math.hypot(own[i], entry);
      else {
        this.add(direction, 0, 1);
        compress(this.covariance, options.tolerance, options.order);
      }
    }
    this.addIndependent(own);
    mirror(this.covariance);
  }

  predict(): boolean {
    const { process, tangent, covariance, options } = this;
    const solved = tangent.findTransition(this.estimate.point) && this.estimate.predict();
    if (solved) {
      tangent.algebra.multiply(this.half, tangent.transition, covariance);
      tangent.algebra.multiplyLower(covariance, this.half, tangent.transition);
    }
    for (const direction of process.jointNoise) this.add(direction, 0, 1);
    this.addIndependent(process.ownNoise);
    compress(covariance, options.tolerance, options.order);
    mirror(covariance);
    return solved;
  }

  observe(): boolean {
    const { process, tangent, covariance, estimate } = this;
    const { size } = process;
    const deviations = this.factor.rows;
    estimate.factor.rank = 0;
    if (!estimate.observe() || !tangent.findGradients(estimate.point)) return false;
    for (let i = 0; i < covariance.length; i++) {
      const columns = tangent.slices[i];
      for (let k = 0; k < columns.length; k++) {
        const variance = covariance[i].diagonal.values[k * columns.length + k];
        deviations[columns[k]] = tangent.scales[columns[k]] * Math.sqrt(Math.max(variance, 0));
      }
    }
    for (let j = 0; j < tangent.gradients.length; j++) {
      const cross = this.crosses[j] ?? this.vector;
      apply(cross, covariance, tangent.gradients[j]);
      deviations[size + j] = Math.sqrt(Math.max(dense.dot(cross, tangent.gradients[j], size), 0));
    }
    return true;
  }

  correct(readings: Readings): boolean {
    const { factor } = this.estimate;
    this.splitOff(readings);
    for (let k = 0; k < factor.rank; k++) this.add(factor.rows, k * factor.width, -1);
    const corrected = this.estimate.correct(readings);
    for (let k = 0; k < factor.rank; k++) this.add(factor.rows, k * factor.width, 1);
    mirror(this.covariance);
    return corrected;
  }

  /** Gives the estimate's factor the directions that the readings see, each independent of those before it. */
  private splitOff(readings: Readings): void {
    const { size } = this.process;
    const { gradients, columns, scales } = this.tangent;
    const { crosses } = this;
    const { factor } = this.estimate;
    for (let j = 0; j < readings.count; j++) {
      const direction = crosses[j];
      const variance = dense.dot(direction, gradients[j], size);
      if (!readings.has(j) || !(variance > LEAST_SHARE * readings.variances[j])) continue;
      for (let k = 0; k < size; k++) direction[k] /= Math.sqrt(variance);
      const start = factor.addRow();
      for (let k = 0; k < size; k++) factor.rows[start + columns[k]] = direction[k] * scales[columns[k]];
      for (let other = 0; other < gradients.length; other++) {
        const change = dense.dot(direction, gradients[other], size);
        factor.rows[start + size + other] = change;
        if (other > j && other < readings.count) dense.addScaled(crosses[other], direction, -change, size);
      }
    }
  }

  /** Adds or takes away the covariance of a direction over the process's columns. */
  private add(source: Float64Array, start: number, sign: number): void {
    const { columns, scales } = this.tangent;
    for (let k = 0; k < columns.length; k++) this.vector[k] = source[start + columns[k]] / scales[columns[k]];
    addOuter(this.covariance, this.vector, sign);
  }

  private addIndependent(deviations: Float64Array): void {
    const { slices, scales } = this.tangent;
    for (let i = 0; i < slices.length; i++) {
      const columns = slices[i];
      for (let k = 0; k < columns.length; k++) {
        this.covariance[i].diagonal.values[k * columns.length + k] +=
          (deviations[columns[k]] / scales[columns[k]]) ** 2;
      }
    }
  }
}
