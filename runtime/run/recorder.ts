import { LIMITS } from '../../core/limits.ts';
import { SolverError } from '../../core/problems.ts';
import type { LinkedSignal } from '../compile/system.ts';
import type { Channel, Rows } from '../results.ts';
import type { Dae } from '../solvers/dae.ts';

export const toChannel = ({ nodes: _, labels, ...channel }: LinkedSignal): Channel =>
  labels ? { ...channel, labels } : channel;

export interface RowSource {
  readonly values: Float64Array;
  /** Brings `values` up to the present point. */
  run(): Float64Array;
}

/** What is known of the recorded signals. */
export interface RowPlan {
  /** The variables that a row is made from, if they are few. */
  readonly needed?: Int32Array;
  /** For each value of the first source, the relative change at one instant that is no jump. */
  readonly noise: readonly number[];
}

const isAlike = (a: number, b: number, noise: number): boolean =>
  Math.abs(a - b) <= noise * Math.abs(a) || Object.is(a, b);

/** Keeps the rows of a run until they are taken. */
export class Recorder {
  /** The last row, which outlives its taking. */
  private readonly last: Float64Array;
  private values: Float64Array;
  private length = 0;

  /** The values of `sources`, one after another, are those of `channels`. */
  constructor(
    private readonly dae: Dae,
    readonly channels: readonly Channel[],
    private readonly sources: readonly RowSource[],
    readonly plan: RowPlan,
  ) {
    this.last = new Float64Array(sources.reduce((total, { values }) => total + values.length, 1)).fill(Number.NaN);
    this.values = new Float64Array(256 * this.last.length);
  }

  /** How many numbers are waiting. */
  get pending(): number {
    return this.length;
  }

  /** Adds the present point, unless it would only repeat the last row. */
  record(): void {
    const { last, dae } = this;
    let isNew = dae.time !== last[0];
    last[0] = dae.time;
    for (let k = 0, column = 1; k < this.sources.length; k++) {
      const row = this.sources[k].run();
      for (let i = 0; i < row.length; i++, column++) {
        isNew ||= k === 0 && !isAlike(row[i], last[column], this.plan.noise[i]);
        last[column] = row[i];
      }
    }
    if (!isNew) return;
    if (this.length + last.length > this.values.length) this.grow();
    for (let i = 0; i < last.length; i++) this.values[this.length++] = last[i];
  }

  take(): Rows {
    const values = this.values.slice(0, this.length);
    this.length = 0;
    return { channels: this.channels, count: values.length / this.last.length, values };
  }

  /** Each channel's value in the last row. */
  final(): Record<string, number | number[]> {
    let column = 1;
    return Object.fromEntries(
      this.channels.map(({ name, width }) => {
        column += width;
        return [name, width === 1 ? this.last[column - 1] : [...this.last.subarray(column - width, column)]];
      }),
    );
  }

  private grow(): void {
    if (this.length >= LIMITS.resultValues) {
      throw new SolverError(this.dae.time, {
        message: `The result has passed ${LIMITS.resultValues} numbers, which is all that is kept in memory.`,
        hint: 'Record less often with "output", or stream the run.',
      });
    }
    const larger = new Float64Array(2 * this.values.length);
    larger.set(this.values);
    this.values = larger;
  }
}
