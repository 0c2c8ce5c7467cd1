import { dense } from '../../core/index.ts';
import type { Factor } from './factor.ts';

/** Where sigma points lie, and how they are weighted, for a covariance with `rank` directions. */
export interface SigmaRule {
  /** The square of the points' distance from the mean, in deviations. */
  reach(rank: number): number;
  /** The covariance gains `own` times each direction's squared curvature, and `shared` times the square of their sum. */
  own(rank: number): number;
  readonly shared: number;
}

/** The scaled unscented transform (Julier 2002). Without `kappa`, the points match a normal's fourth moment. */
export function unscented(alpha: number, beta: number, kappa?: number): SigmaRule {
  const reach = (rank: number): number => alpha ** 2 * (kappa === undefined ? 3 : Math.max(rank + kappa, 1));
  return { reach, own: reach, shared: beta - alpha ** 2 };
}

/** Stirling's interpolation of second order (Norgaard, Poulsen and Ravn 2000). */
export function centralDifference(step: number): SigmaRule {
  return { reach: () => step ** 2, own: () => step ** 2 - 1, shared: 0 };
}

/** A function of a vector, at the sigma points. */
export interface SigmaFunction {
  /** How much of a move of `distance` times the row at `start` is allowed, from 0 to 1. */
  room(start: number, distance: number): number;
  /** The function at the mean plus that move, in an array that it may reuse; undefined where it has no value. */
  at(start: number, distance: number): Float64Array | undefined;
}

/** Points come no nearer to the mean than this part of their distance, where round-off would drown the differences. */
const NEAREST = 1e-3;

/**
 * Passes a mean and a covariance through a function. Each pair of points gives a slope and a curvature along one row,
 * and the new covariance is written as a sum of their squares, so it is positive even where a weight is negative.
 */
export class SigmaTransform {
  private readonly curvatures: Float64Array;
  private readonly ahead: Float64Array;
  private readonly shift: Float64Array;

  /** The factor needs room for twice the rows that it has. */
  constructor(
    private readonly rule: SigmaRule,
    private readonly factor: Factor,
  ) {
    this.curvatures = new Float64Array(factor.rows.length);
    this.ahead = new Float64Array(factor.width);
    this.shift = new Float64Array(factor.width);
  }

  /** `mean` comes in as the function at the old mean, and leaves as the new mean. The factor is overwritten. */
  apply(fn: SigmaFunction, mean: Float64Array): void {
    const { rule, factor, curvatures, shift } = this;
    const { rank, width, rows } = factor;
    const distance = Math.sqrt(rule.reach(rank));
    shift.fill(0);
    for (let start = 0; start < rank * width; start += width) {
      this.differentiate(fn, mean, start, distance);
      dense.addScaled(shift, curvatures, 1, width, 0, start);
    }
    dense.addScaled(mean, shift, 1, width);

    // Adding this multiple of the sum to each curvature makes their squares add up to both of the rule's terms.
    const own = rule.own(rank);
    if (own <= 0) return;
    const blend = (Math.sqrt(Math.max(1 + (rank * rule.shared) / own, 0)) - 1) / rank;
    for (let start = 0; start < rank * width; start += width) {
      const row = factor.addRow();
      dense.addScaled(rows, curvatures, Math.sqrt(own), width, row, start);
      dense.addScaled(rows, shift, Math.sqrt(own) * blend, width, row);
    }
  }

  /** Replaces a row by the function's slope along it. Points come nearer until the function has a value at both. */
  private differentiate(fn: SigmaFunction, centre: Float64Array, start: number, distance: number): void {
    const { ahead, curvatures } = this;
    const { rows, width } = this.factor;
    const room = Math.min(fn.room(start, distance), fn.room(start, -distance));
    for (let part = Math.max(room, NEAREST); part >= NEAREST; part /= 4) {
      const step = part * distance;
      const first = fn.at(start, step);
      if (first) ahead.set(first);
      const behind = first && fn.at(start, -step);
      if (!behind) continue;
      for (let i = 0; i < width; i++) {
        rows[start + i] = (ahead[i] - behind[i]) / (2 * step);
        // Not divided by the shortened step: a curvature must not be carried further than it was seen.
        curvatures[start + i] = (ahead[i] - centre[i] + (behind[i] - centre[i])) / (2 * distance ** 2);
      }
      return;
    }
    curvatures.fill(0, start, start + width);
  }
}
