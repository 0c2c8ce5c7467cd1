import { dense } from '../../../core/index.ts';
import type { Copy, Process } from '../process.ts';
import type { Readings } from '../readings.ts';
import { ExtendedFilter } from './extended.ts';

/**
 * An observer whose gain never changes. It still carries the covariance of the error that this gain leaves, so that its
 * deviations mean what any other observer's do.
 */
export class FixedGainFilter extends ExtendedFilter {
  private readonly before: Copy;

  /** `gain` has, for each reading, the change of the process's vector per unit of innovation. */
  constructor(
    process: Process,
    private readonly gain: readonly Float64Array[],
    rank?: number,
  ) {
    super(process, { rank });
    this.before = process.createCopy();
  }

  override correct(readings: Readings): boolean {
    const { process, factor, gain, before, mean } = this;
    const { rows, rank, width } = factor;
    process.assign(before, this.estimate);
    for (let j = 0; j < readings.count; j++) {
      dense.addScaled(mean, gain[j], readings.innovation(j, before.vector), process.size);
    }
    this.bounds.retreat(mean, before.vector);
    if (!process.settle(this.estimate, before)) return false;

    // Joseph's form, (I - K C) P (I - K C)' + K R K', row by row.
    for (let j = 0; j < readings.count; j++) {
      if (!readings.has(j)) continue;
      for (let start = 0; start < rank * width; start += width) {
        dense.addScaled(rows, gain[j], -rows[start + readings.firstColumn + j], process.size, start);
      }
      dense.addScaled(rows, gain[j], Math.sqrt(readings.variances[j]), process.size, factor.addRow());
    }
    return true;
  }
}
