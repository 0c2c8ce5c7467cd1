import { LIMITS } from '../../core/limits.ts';
import { SolverError } from '../../core/problems.ts';
import type { LinkedSignal } from '../compile/system.ts';
import type { Kernel } from '../kernels/program.ts';
import type { Channel, Rows } from '../results.ts';
import type { Dae } from '../solvers/dae.ts';

export const toChannel = ({ nodes: _, labels, ...channel }: LinkedSignal): Channel =>
  labels ? { ...channel, labels } : channel;

/** Keeps the rows of a run until they are taken. */
export class Recorder {
  readonly channels: readonly Channel[];
  /** The last row, which outlives its taking. */
  private readonly last: Float64Array;
  private readonly kernel: Kernel;
  private values: Float64Array;
  private length = 0;

  constructor(
    private readonly dae: Dae,
    signals: readonly LinkedSignal[],
  ) {
    this.channels = signals.map(toChannel);
    this.kernel = dae.machine.kernel(dae.system.probe(signals.flatMap(({ nodes }) => nodes)));
    this.last = new Float64Array(1 + this.kernel.values.length).fill(Number.NaN);
    this.values = new Float64Array(256 * this.last.length);
  }

  /** How many numbers are waiting. */
  get pending(): number {
    return this.length;
  }

  /** Adds the present point, unless it would only repeat the last row. */
  record(): void {
    const { last, dae } = this;
    const row = this.kernel.run();
    let isNew = dae.time !== last[0];
    last[0] = dae.time;
    for (let i = 0; i < row.length; i++) {
      isNew ||= !(Math.abs(row[i] - last[i + 1]) <= 1e-13 * Math.abs(row[i]) || Object.is(row[i], last[i + 1]));
      last[i + 1] = row[i];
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
