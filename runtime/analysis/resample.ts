import { roundingAt } from '../clock.ts';

/**
 * Reads a run's signals at other times, which must not fall. At a jump it reads the later row, unless `isBefore` is set
 * for that time. Past the end of the run it reads the last row.
 */
export function resampler(
  rows: Float64Array,
  times: Float64Array,
  isBefore?: Uint8Array,
): (signal: Float64Array) => Float64Array {
  const indices = new Int32Array(times.length);
  const shares = new Float64Array(times.length);
  for (let i = 0, row = 0; i < times.length; i++) {
    const slack = roundingAt(times[i]);
    while (row + 1 < rows.length && rows[row + 1] < times[i] - slack) row++;
    let last = row;
    while (last + 1 < rows.length && rows[last + 1] <= times[i] + slack) {
      if (isBefore?.[i] && rows[last] >= times[i] - slack) break;
      last++;
    }
    indices[i] = last;
    if (last + 1 < rows.length && rows[last] < times[i] - slack)
      shares[i] = (times[i] - rows[last]) / (rows[last + 1] - rows[last]);
  }
  return (signal) => {
    const values = new Float64Array(times.length);
    for (let i = 0; i < values.length; i++) {
      const row = indices[i];
      values[i] = shares[i] === 0 ? signal[row] : signal[row] + shares[i] * (signal[row + 1] - signal[row]);
    }
    return values;
  };
}
