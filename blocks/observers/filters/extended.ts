import { dense } from '../../../core/index.ts';
import { Bounds } from '../bounds.ts';
import { Factor } from '../factor.ts';
import { type Copy, MOST_HALVINGS, type Process } from '../process.ts';
import type { Readings } from '../readings.ts';
import { type Filter, rankLimits } from './filter.ts';

export interface ExtendedOptions {
  readonly rank?: number;
  /** The most times that a correction linearises the model. By default 1. */
  readonly iterations?: number;
  /** Columns after the process's own, which are mixed and corrected along with them. */
  readonly extraColumns?: number;
}

/** A correction is not iterated if it is as it was foreseen to within this part of the noise. */
const LINEAR_ENOUGH = 0.05;

/**
 * The extended Kalman filter, in square-root form. The model's derivatives are taken along the factor's rows alone, so
 * no matrix of states by states is ever formed.
 */
export class ExtendedFilter implements Filter {
  readonly state: object;
  readonly mean: Float64Array;
  readonly factor: Factor;
  readonly estimate: Copy;
  protected readonly bounds: Bounds;
  private readonly most: number;
  private readonly iterations: number;
  private readonly trial: Copy;
  private readonly foreseen: Float64Array;
  private readonly moved: Float64Array;
  private readonly move: Float64Array;

  constructor(
    protected readonly process: Process,
    { rank, iterations = 1, extraColumns = 0 }: ExtendedOptions = {},
  ) {
    const { most, capacity } = rankLimits(process, rank);
    const width = process.width + extraColumns;
    this.most = most;
    this.iterations = iterations;
    this.estimate = process.createCopy(width);
    this.trial = process.createCopy(width);
    this.mean = this.estimate.vector;
    // A fixed gain adds a row for each reading.
    this.factor = new Factor(capacity + process.readings, width);
    this.bounds = new Bounds(process);
    this.foreseen = new Float64Array(process.readings);
    this.moved = new Float64Array(this.factor.capacity);
    this.move = new Float64Array(this.factor.capacity);
    this.state = { estimate: this.estimate, factor: this.factor };
    process.reserve(this.factor);
    this.factor.append(process.initialSpread);
    this.factor.compress(process.resolution, most);
  }

  predict(): boolean {
    const solved = this.process.step(this.estimate, this.factor);
    this.bounds.clip(this.mean);
    this.process.addNoise(this.factor, this.most);
    return solved;
  }

  observe(): boolean {
    return this.process.observe(this.estimate, this.factor);
  }

  /** Gauss-Newton steps towards the likeliest state (Bell and Cathey 1993). The first is the ordinary update. */
  correct(readings: Readings): boolean {
    const { factor, moved, move } = this;
    moved.fill(0);
    for (let iteration = 1; readings.expect(factor); iteration++) {
      readings.weigh(factor, this.mean, move, moved);
      const improved = this.search(readings);
      if (!improved && iteration === 1) return false;
      if (!improved || iteration === this.iterations || this.wasForeseen(readings) || !this.observe()) {
        readings.condition(factor);
        return true;
      }
    }
    return false;
  }

  /** Takes as much of `move` as leaves the model solvable and, when iterating, makes the state likelier. */
  private search(readings: Readings): boolean {
    const { process, factor, trial, moved, move, mean } = this;
    const { rank } = factor;
    const before = readings.misfit(mean);
    for (let halving = 0; halving < MOST_HALVINGS; halving++) {
      process.assign(trial, this.estimate);
      factor.shift(trial.vector, move);
      this.bounds.project(trial.vector, mean, factor, move);
      dense.copy(this.foreseen, trial.vector, readings.count, 0, readings.firstColumn);
      if (process.observe(trial)) {
        const fromPrior = 2 * dense.dot(moved, move, rank) + dense.dot(move, move, rank);
        if (this.iterations === 1 || fromPrior + readings.misfit(trial.vector) <= before + LINEAR_ENOUGH) {
          process.assign(this.estimate, trial);
          dense.addScaled(moved, move, 1, rank);
          return true;
        }
      }
      for (let k = 0; k < rank; k++) move[k] /= 2;
    }
    return false;
  }

  private wasForeseen({ count, firstColumn, variances }: Readings): boolean {
    for (let j = 0; j < count; j++) {
      if ((this.mean[firstColumn + j] - this.foreseen[j]) ** 2 > LINEAR_ENOUGH ** 2 * variances[j]) return false;
    }
    return true;
  }
}
