import { rowLength } from '../../formats/recording.ts';
import type { Channel, Result, Rows } from '../../runtime/results.ts';

export type Traces = Pick<Result, 'channels' | 'time' | 'signals'>;

/** Gathers a run's rows into one array for each channel. */
export class Recorder {
  private channels: readonly Channel[] = [];
  /** The time, then each channel. */
  private arrays: Float64Array[] = [];
  private count = 0;

  /** How many numbers it holds. */
  get size(): number {
    return this.count * rowLength(this.channels);
  }

  add({ channels, count, values }: Rows): void {
    this.channels = channels;
    const length = rowLength(channels);
    const total = this.count + count;
    let offset = 0;
    this.arrays = [1, ...channels.map(({ width }) => width)].map((width, k) => {
      let array = this.arrays[k] ?? new Float64Array(0);
      if (array.length < total * width) {
        const larger = new Float64Array(Math.max(total * width, Math.ceil(1.5 * array.length)));
        larger.set(array);
        array = larger;
      }
      for (let row = 0, at = this.count * width; row < count; row++) {
        for (let j = 0; j < width; j++) array[at++] = values[row * length + offset + j];
      }
      offset += width;
      return array;
    });
    this.count = total;
  }

  /** The rows so far. Later ones do not disturb them. */
  traces(): Traces {
    const { channels, arrays, count } = this;
    const signals = channels.map(({ name, width }, k) => [name, arrays[k + 1].subarray(0, count * width)]);
    return {
      channels,
      time: arrays[0]?.subarray(0, count) ?? new Float64Array(0),
      signals: Object.fromEntries(signals),
    };
  }
}
