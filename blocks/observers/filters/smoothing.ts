import { dense, InputError } from '../../../core/index.ts';
import type { Process } from '../process.ts';
import { ExtendedFilter, type ExtendedOptions } from './extended.ts';
import { rankLimits } from './filter.ts';

const MOST_STORED_NUMBERS = 30_000_000;

/**
 * What the backward pass needs of one sample. There, the truth is the filter's mean plus `z` times each row of its
 * factor, for a standard normal `z`. Given the next sample's `z`, this one's has the mean `shift + link' z` and the
 * covariance `lost`.
 */
interface Sample {
  rank: number;
  readonly values: Float64Array;
  readonly rows: Float64Array;
  readonly shift: Float64Array;
  readonly link: Float64Array;
  readonly lost: Float64Array;
}

/**
 * An extended Kalman filter that smooths some of its columns over each run of `length` samples (Rauch, Tung and
 * Striebel 1965). It carries each sample's `z` into the next as extra columns, so the backward pass inverts nothing and
 * a singular covariance does no harm.
 */
export class SmoothingFilter extends ExtendedFilter {
  /** For each sample of the last whole interval, the columns' means and then their deviations. */
  readonly smoothed: Float64Array;
  readonly progress = { samples: 0 };
  private readonly history: readonly Sample[];
  private readonly backward: Readonly<Record<'mean' | 'nextMean' | 'covariance' | 'product', Float64Array>>;

  constructor(
    process: Process,
    private readonly columns: readonly number[],
    readonly length: number,
    options: ExtendedOptions,
  ) {
    const { most } = rankLimits(process, options.rank);
    super(process, { ...options, extraColumns: most });
    const perSample = (2 * most + 1) * most + (most + 3) * columns.length;
    if (length * perSample > MOST_STORED_NUMBERS) {
      throw new InputError({
        param: 'interval',
        message: `With this model an interval can have at most ${Math.floor(MOST_STORED_NUMBERS / perSample)} samples.`,
        hint: 'Shorten it, or lower "rank".',
      });
    }
    const zeros = (rows: number, width = 1): Float64Array => new Float64Array(rows * width);
    this.history = Array.from({ length }, () => ({
      rank: 0,
      values: zeros(columns.length),
      rows: zeros(columns.length, most),
      shift: zeros(most),
      link: zeros(most, most),
      lost: zeros(most, most),
    }));
    this.smoothed = zeros(length, 2 * columns.length);
    this.backward = {
      mean: zeros(most),
      nextMean: zeros(most),
      covariance: zeros(most, most),
      product: zeros(most, most),
    };
    Object.assign(this.state, { history: this.history, smoothed: this.smoothed, progress: this.progress });
  }

  override predict(): boolean {
    const { factor, mean, history } = this;
    const { rows, rank, width } = factor;
    const first = this.process.width;
    const index = this.progress.samples++ % this.length;
    const sample = history[index];
    this.observe();
    sample.rank = rank;
    for (let j = 0; j < this.columns.length; j++) {
      sample.values[j] = mean[this.columns[j]];
      for (let k = 0; k < rank; k++) sample.rows[j * rank + k] = rows[k * width + this.columns[j]];
    }
    if (index > 0) {
      const earlier = history[index - 1];
      dense.copy(earlier.shift, mean, earlier.rank, 0, first);
      for (let k = 0; k < rank; k++) dense.copy(earlier.link, rows, earlier.rank, k * earlier.rank, k * width + first);
    }
    if (index === this.length - 1) this.smooth();

    mean.fill(0, first);
    for (let k = 0; k < rank; k++) rows.fill(0, k * width + first, (k + 1) * width)[k * width + first + k] = 1;
    const solved = super.predict();
    for (let i = 0; i < rank; i++) {
      for (let j = 0; j < rank; j++)
        sample.lost[i * rank + j] = Number(i === j) - factor.covariance(first + i, first + j);
    }
    return solved;
  }

  private smooth(): void {
    const { history, smoothed } = this;
    const { mean, nextMean, covariance, product } = this.backward;
    const count = this.columns.length;
    mean.fill(0);
    dense.setIdentity(covariance, history[this.length - 1].rank);
    for (let index = this.length - 1; index >= 0; index--) {
      const { rank, values, rows, shift, link, lost } = history[index];
      if (index < this.length - 1) {
        const nextRank = history[index + 1].rank;
        nextMean.set(mean);
        dense.multiplyAtB(mean, link, nextMean, rank, nextRank, 1);
        dense.addScaled(mean, shift, 1, rank);
        dense.multiply(product, covariance, link, nextRank, nextRank, rank);
        dense.multiplyAtB(covariance, link, product, rank, nextRank, rank);
        dense.addScaled(covariance, lost, 1, rank * rank);
      }
      for (let j = 0; j < count; j++) {
        let variance = 0;
        for (let k = 0; k < rank; k++)
          variance += rows[j * rank + k] * dense.dot(covariance, rows, rank, k * rank, j * rank);
        smoothed[2 * index * count + j] = values[j] + dense.dot(rows, mean, rank, j * rank);
        smoothed[(2 * index + 1) * count + j] = Math.sqrt(Math.max(variance, 0));
      }
    }
  }
}
