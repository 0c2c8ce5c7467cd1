import { dot, multiply } from '../../../core/linear-algebra/index.ts';
import { confoundedGroups, principalDirections, studentQuantile, sum } from '../statistics.ts';
import { addGram, type Ledger, type Misfit } from './misfit.ts';

/** A variable has no effect if its whole range moves the weighted errors by less than this. */
const LEAST_EFFECT = 1e-9;
/** A direction this weak is lost in the error of the derivatives. */
const LEAST_STRENGTH = 1e-9;

/** By coordinate of the cube. */
export interface Uncertainty {
  /** Half the width of the 95% interval; NaN where there is none. */
  readonly margins: readonly number[];
  readonly correlation: number[][];
  readonly confounded: readonly (readonly number[])[];
  readonly ineffective: readonly number[];
}

/**
 * How many rows are worth one independent row. Errors that follow each other, as those of an imperfect model do, say
 * less than their number suggests (Bayley and Hammersley 1946, for a first-order process).
 */
function redundancy(errors: Float64Array): number {
  const likeness = Math.max(0, dot(errors, errors, errors.length - 1, 1) / dot(errors, errors, errors.length) || 0);
  return Math.min((1 + likeness) / (1 - likeness), errors.length);
}

/**
 * Linearised intervals. Each series' variance comes from its own errors, so the intervals hold whatever the weights
 * were: the covariance is (J'WJ)^-1 J'WVWJ (J'WJ)^-1. A variable on a bound is taken as fixed.
 */
export function estimateUncertainty(misfit: Misfit, { weights }: Ledger): Uncertainty {
  const { point } = misfit;
  const size = point.length;
  const [gram, scatter] = [new Float64Array(size * size), new Float64Array(size * size)];
  let rows = 0;
  for (const residuals of misfit.residuals(point, true)) {
    const { errors, series } = residuals;
    const weight = weights.get(series) as number;
    addGram(gram, size, residuals, weight);
    addGram(
      scatter,
      size,
      residuals,
      (weight ** 2 * redundancy(errors) * dot(errors, errors, errors.length)) / errors.length,
    );
    rows += errors.length;
  }
  const lengths = point.map((_, i) => Math.sqrt(gram[i * size + i]));
  const ineffective = [...point.keys()].filter((i) => lengths[i] < LEAST_EFFECT);
  const live = [...point.keys()].filter((i) => point[i] > 0 && point[i] < 1 && !ineffective.includes(i));
  const scaled = (matrix: Float64Array): number[][] =>
    live.map((i) => live.map((j) => matrix[i * size + j] / lengths[i] / lengths[j]));
  const directions = principalDirections(scaled(gram));
  const count = live.length;

  const inverseOver = (some: typeof directions): Float64Array =>
    Float64Array.from(
      live.flatMap((_, a) =>
        live.map((_, b) =>
          sum(some.map(({ vector, strength }) => (vector[a] * vector[b]) / Math.max(strength, LEAST_STRENGTH))),
        ),
      ),
    );
  const inverse = inverseOver(directions.filter(({ strength }) => strength >= LEAST_STRENGTH));
  const [half, covariance] = [new Float64Array(count * count), new Float64Array(count * count)];
  multiply(half, inverse, Float64Array.from(scaled(scatter).flat()), count, count, count);
  multiply(covariance, half, inverse, count, count, count);

  const degrees = rows - count;
  const factor = degrees > 0 ? studentQuantile(0.975, degrees) * Math.sqrt(rows / degrees) : Number.NaN;
  const isLost = (a: number): boolean =>
    directions.some(({ vector, strength }) => strength < LEAST_STRENGTH && Math.abs(vector[a]) > 0.01);
  const places = Array.from(point, (_, i) => live.indexOf(i));
  // Lost directions have no finite covariance, but they do say which variables move together.
  const joint = live.some((_, a) => isLost(a)) ? inverseOver(directions) : covariance;
  const entry = (a: number, b: number): number => (a < 0 || b < 0 ? Number.NaN : joint[a * count + b]);
  return {
    margins: places.map((a, i) =>
      a < 0 || isLost(a) ? Number.NaN : (factor * Math.sqrt(covariance[a * count + a])) / lengths[i],
    ),
    correlation: places.map((a) => places.map((b) => entry(a, b) / Math.sqrt(entry(a, a) * entry(b, b)))),
    confounded: confoundedGroups(directions).map((group) => group.map((a) => live[a])),
    ineffective,
  };
}
