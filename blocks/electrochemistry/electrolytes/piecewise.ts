import { dot, math, multiplyMatrix, type Signal } from '../../../core/index.ts';
import {
  cellsBetween,
  chebyshevBasis,
  chebyshevPoints,
  type Measure,
  meanOver,
  reconstruction,
  slopeAt,
  valueAt,
} from '../chebyshev.ts';
import { type Grid, gridMeasures } from '../grid.ts';
import type { Salt } from './salt.ts';

/** One region's polynomial, over a position from 0 to 1. It gives any measures of itself. */
export type Piece = (measures: Measure[]) => Signal;

/**
 * The profile across the cell that has the given means between each region's Chebyshev points. Each region has a
 * polynomial with two more terms than means. Those make it flat at the collectors, and join it to its neighbours
 * with the same value and the same flux. `path` is each region's thickness over its transport efficiency.
 */
export function joinPieces(means: readonly Signal[], path: Signal): Piece[] {
  const rowsFor = (region: number, measures: Measure[]): number[][] => {
    const count = means[region].length;
    const cells = cellsBetween(chebyshevPoints(count)).map(([from, to]) => meanOver(from, to));
    return reconstruction(chebyshevBasis(count + 2), [slopeAt(0), slopeAt(1), ...cells], measures);
  };
  // The value at one end of a region: its part from the means, and its parts for a unit of flux at either end.
  const end = (region: number, z: number): Record<'own' | 'byFirst' | 'byLast', Signal> => {
    const [[byFirst, byLast, ...weights]] = rowsFor(region, [valueAt(z)]);
    return {
      own: dot(weights, means[region]),
      byFirst: math`${byFirst} * ${path[region]}`,
      byLast: math`${byLast} * ${path[region]}`,
    };
  };
  const [negative, left, right, positive] = [end(0, 1), end(1, 0), end(1, 1), end(2, 0)];

  // Equal values at the two interfaces are two linear equations for B dc/dx there.
  const [a, b] = [math`${negative.byLast} - ${left.byFirst}`, math`-${left.byLast}`];
  const [c, d] = [right.byFirst, math`${right.byLast} - ${positive.byFirst}`];
  const jumps = [...math`${left.own} - ${negative.own}`, ...math`${positive.own} - ${right.own}`];
  const inverse = [
    [...d, ...math`-${b}`],
    [...math`-${c}`, ...a],
  ].map((row) => math`${row} / (${a} * ${d} - ${b} * ${c})`);
  const gradients = [0, ...multiplyMatrix(inverse, jumps), 0];

  return means.map((own, region) => {
    const known = [...math`${path[region]} * ${gradients.slice(region, region + 2)}`, ...own];
    return (measures) => multiplyMatrix(rowsFor(region, measures), known);
  });
}

/** What the ports give of a profile in pieces. */
export function readPieces(
  pieces: readonly Piece[],
  { nx, nxSeparator = nx }: Salt,
  grid: Grid,
): Record<'concentration' | 'collectors', Signal> {
  return {
    concentration: [nx, nxSeparator, nx].flatMap((count, region) => pieces[region](gridMeasures(grid, count))),
    collectors: [...pieces[0]([valueAt(0)]), ...pieces[2]([valueAt(1)])],
  };
}
