/** One lap of a profile in straight pieces. Piece `k` lasts from `times[k]` to `times[k + 1]`. */
export interface Segments {
  readonly count: number;
  readonly times: Float64Array;
  /** At the start of each piece; one more at the end holds the table's last value. */
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** Rounding in a table's numbers bends a straight line by less than this share of its slope. */
const STRAIGHT = 1e-12;

/** Rows that lie on the line before them start no piece, and of rows with one time only the outer two count. */
export function toSegments(time: ArrayLike<number>, value: ArrayLike<number>, isLinear: boolean): Segments {
  const [times, values, slopes]: number[][] = [[], [], []];
  let reached = Number.NaN;
  for (let row = 0; row + 1 < time.length; row++) {
    const span = time[row + 1] - time[row];
    if (span === 0) continue;
    const slope = isLinear ? (value[row + 1] - value[row]) / span : 0;
    const goesOn = value[row] === reached && Math.abs(slope - slopes[slopes.length - 1]) <= STRAIGHT * Math.abs(slope);
    if (!goesOn) {
      times.push(time[row]);
      values.push(value[row]);
      slopes.push(slope);
    }
    reached = value[isLinear ? row + 1 : row];
  }
  const last = time.length - 1;
  return {
    count: times.length,
    times: Float64Array.from([...times, time[last]]),
    values: Float64Array.from([...values, value[last]]),
    slopes: Float64Array.from([...slopes, 0]),
  };
}
