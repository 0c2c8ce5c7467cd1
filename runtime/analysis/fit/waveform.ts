// A measured current as few straight pieces, since a solver starts afresh at each corner.
import { largestMagnitude } from '../statistics.ts';

/** A straight piece, which lasts until the next one starts. The last one is level, and lasts for ever. */
export interface Piece {
  readonly time: number;
  readonly value: number;
  readonly slope: number;
}

/** Wiggles under this share of the peak are taken for the meter's noise. */
const TOLERANCE = 1e-3;
/** A change of over this share of the peak between two rows is a step. */
const STEP = 0.1;

/** The rows at which straight pieces meet, so that no row is further than `tolerance` from its piece. */
function findCorners(time: Float64Array, value: Float64Array, tolerance: number): number[] {
  const corners = [0];
  let [least, most] = [-Infinity, Infinity];
  for (let row = 1; row < time.length; row++) {
    const from = corners[corners.length - 1];
    const [span, rise] = [time[row] - time[from], value[row] - value[from]];
    const fits = span === 0 ? Math.abs(rise) <= tolerance : rise / span >= least && rise / span <= most;
    if (fits && span > 0)
      [least, most] = [Math.max(least, (rise - tolerance) / span), Math.min(most, (rise + tolerance) / span)];
    else if (!fits) {
      corners.push(from === row - 1 ? row : --row);
      [least, most] = [-Infinity, Infinity];
    }
  }
  return corners.at(-1) === time.length - 1 ? corners : [...corners, time.length - 1];
}

/** Each piece moves the same charge as the rows that it stands for. */
export function simplify(time: Float64Array, value: Float64Array, interpolation?: 'linear' | 'hold'): Piece[] {
  const tolerance = TOLERANCE * largestMagnitude(value);
  const corners = findCorners(time, value, tolerance);
  const isLevel = (k: number): boolean => Math.abs(value[corners[k + 1]] - value[corners[k]]) <= 2 * tolerance;
  const pieces: Piece[] = [];
  const add = (piece: Piece): void => {
    const last = pieces.at(-1);
    if (!(last?.slope === 0 && piece.slope === 0 && last.value === piece.value)) pieces.push(piece);
  };
  const addPiece = (from: number, to: number, holds: boolean): void => {
    const span = time[to] - time[from];
    const end = value[holds ? from : to];
    let excess = 0;
    for (let row = from; row < to; row++) {
      const level = (value[row] + value[holds ? row : row + 1]) / 2;
      excess += (level - (value[from] + end) / 2) * (time[row + 1] - time[row]);
    }
    if (span > 0) add({ time: time[from], value: value[from] + excess / span, slope: (end - value[from]) / span });
  };
  for (let k = 0; k + 1 < corners.length; k++) {
    const [from, to] = [corners[k], corners[k + 1]];
    const isJump = to === from + 1 && isLevel(k - 1) && (isLevel(k + 1) || k + 2 === corners.length);
    if (interpolation === 'hold' && !isLevel(k)) for (let row = from; row < to; row++) addPiece(row, row + 1, true);
    else addPiece(from, to, interpolation ? interpolation === 'hold' : isJump);
  }
  add({ time: time[time.length - 1], value: value[value.length - 1], slope: 0 });
  // The first value also holds before its time.
  return time[0] > 0 ? [{ time: 0, value: value[0], slope: 0 }, ...pieces] : pieces;
}

/** The rows on each side of a step. */
export function findEdges(value: Float64Array): Set<number> {
  const step = STEP * largestMagnitude(value.filter(Number.isFinite));
  const edges = new Set<number>();
  for (let row = 1; row < value.length; row++) {
    if (Math.abs(value[row] - value[row - 1]) > step) edges.add(row - 1).add(row);
  }
  return edges;
}
