import type { Factor } from '../factor.ts';
import type { Process } from '../process.ts';
import type { Readings } from '../readings.ts';

/** A way to carry a belief about a process from sample to sample. A method returns false where the model had no solution. */
export interface Filter {
  /** All that changes in a run. */
  readonly state: object;
  /** The belief's mean and covariance over the process's vector, as of the last `observe`. */
  readonly mean: Float64Array;
  readonly factor: Factor;
  /** Advances by one sample. */
  predict(): boolean;
  /** Works out the signals, under the present inputs. */
  observe(): boolean;
  /** Takes in the readings. It comes straight after `observe`. */
  correct(readings: Readings): boolean;
}

const USUAL_RANK = 24;

/** The most rows that a factor keeps, and the room that it needs while noise is added to them. */
export function rankLimits(process: Process, rank?: number): { most: number; capacity: number } {
  const { size, initialSpread, noise, jointNoise } = process;
  const most = Math.min(size, rank ?? Math.max(USUAL_RANK, initialSpread.length, noise.length));
  return { most, capacity: Math.max(2 * most + jointNoise.length, initialSpread.length) };
}
