import { broadcast, math, midpoints, type Operand, type Signal } from '../../core/index.ts';

/** Extrapolates the values in equal cells to the outer face of the last one. */
export const atLastFace = (cells: Signal): Signal =>
  cells.length < 2 ? cells : math`1.5 * ${cells[cells.length - 1]} - 0.5 * ${cells[cells.length - 2]}`;

export const atFirstFace = (cells: Signal): Signal => atLastFace(cells.toReversed());

/** Zero, and then the sum of the steps so far. */
export function runningSum(steps: Signal): Signal {
  const sums = [...math`0`];
  for (const [k, step] of steps.entries()) sums.push(...math`${sums[k]} + ${step}`);
  return sums;
}

export interface Sandwich {
  readonly nx: number;
  /** By default `nx`. */
  readonly nxSeparator?: number;
  readonly negativeThickness: Signal;
  readonly separatorThickness: Signal;
  readonly positiveThickness: Signal;
  readonly negativeTransportEfficiency: Signal;
  readonly separatorTransportEfficiency: Signal;
  readonly positiveTransportEfficiency: Signal;
}

/** Finite volumes from the negative collector to the positive one, `nx` to a region. */
export interface SandwichMesh {
  readonly widths: Signal;
  /** For each inner face: transport efficiency over distance, with the two half cells in series. */
  readonly openings: Signal;
  /** One value for each cell, from each region's value or values. */
  join(negative: Operand, separator: Operand, positive: Operand): Signal;
  /** The parts of a profile that lie in the electrodes. */
  split(profile: Signal): { negative: Signal; positive: Signal };
}

export function sandwichMesh(sandwich: Sandwich): SandwichMesh {
  const { nx, nxSeparator = nx } = sandwich;
  const counts = [nx, nxSeparator, nx];
  const join = (...regions: Operand[]): Signal => regions.flatMap((region, i) => broadcast(region, counts[i]));
  const thickness = join(sandwich.negativeThickness, sandwich.separatorThickness, sandwich.positiveThickness);
  const efficiency = join(
    sandwich.negativeTransportEfficiency,
    sandwich.separatorTransportEfficiency,
    sandwich.positiveTransportEfficiency,
  );
  const widths = math`${thickness} / ${join(...counts)}`;
  return {
    widths,
    openings: math`1 / ${midpoints(math`${widths} / ${efficiency}`)}`,
    join,
    split: (profile) => ({ negative: profile.slice(0, nx), positive: profile.slice(-nx) }),
  };
}
