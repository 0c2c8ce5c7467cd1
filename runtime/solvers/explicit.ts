import type { Vector } from '../kernels/vectors.ts';
import type { Dae } from './dae.ts';
import type { Newton } from './newton.ts';

/** An explicit Runge-Kutta method. Row `i` leads to the point after stage `i`, and the last row to the result. */
export interface ExplicitMethod {
  readonly rows: readonly (readonly number[])[];
  /** How far along the negative axis `step * eigenvalue` may be. */
  readonly stabilityBound: number;
}

export const EULER: ExplicitMethod = { rows: [[1]], stabilityBound: 2 };

export const RK4: ExplicitMethod = {
  rows: [[0.5], [0, 0.5], [0, 0, 1], [1 / 6, 1 / 3, 1 / 3, 1 / 6]],
  stabilityBound: 2.785,
};

/** Stores the states' rates at the present point. */
export function storeRates(dae: Dae, stage: Vector): void {
  dae.evaluate();
  dae.vectors.term(1, dae.at.f).maskedInto(stage, dae.at.zero, dae.at.mass);
}

/** Sets the states to `start + length * sum(weights * stages)`. The unknowns stay, as guesses. */
export function moveStates(
  dae: Dae,
  start: Vector,
  length: number,
  weights: ArrayLike<number>,
  stages: readonly Vector[],
) {
  const { vectors, at } = dae;
  vectors.term(1, start);
  for (let j = 0; j < weights.length; j++) if (weights[j] !== 0) vectors.term(length * weights[j], stages[j]);
  if (dae.system.hasUnknowns) vectors.term(-1, at.y).maskedInto(at.y, at.y, at.mass);
  else vectors.into(at.y);
}

/** One step from `start`, whose rates are in the first stage. The constraints are solved at every point. */
export function explicitStep(
  { rows }: ExplicitMethod,
  { dae, newton }: { readonly dae: Dae; readonly newton: Newton },
  start: Vector,
  stages: readonly Vector[],
  end: number,
): boolean {
  const from = dae.time;
  for (let i = 0; i < rows.length; i++) {
    let fraction = 0;
    for (let j = 0; j < rows[i].length; j++) fraction += rows[i][j];
    moveStates(dae, start, end - from, rows[i], stages);
    dae.time = fraction > 1 - 1e-12 ? end : from + fraction * (end - from);
    if (!newton.solveConstraints()) return false;
    if (i + 1 < rows.length) storeRates(dae, stages[i + 1]);
  }
  return true;
}

const POWER_ITERATIONS = 24;

/**
 * The size of the largest eigenvalue at the present point, by power iteration on differences of `rates`. It leaves `y`
 * as it was, and the fastest mode in `direction`.
 */
export function fastestRate(dae: Dae, newton: Newton, point: Vector, rates: Vector, direction: Vector): number {
  const { vectors, at, memory } = dae;
  for (let i = 0; i < dae.size; i++)
    memory[direction + i] = (memory[at.mass + i] * (((i * 7) % 5) - 1.7)) / memory[at.weights + i];
  let logarithms = 0;
  for (let iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
    const size = vectors.term(1, direction).norm(at.weights);
    if (!(size > 0 && size < Infinity)) break;
    vectors
      .term(1, point)
      .term(1 / size, direction)
      .into(at.y);
    if (!newton.solveConstraints()) break;
    dae.evaluate();
    vectors.term(1, at.f).term(-1, rates).maskedInto(direction, at.zero, at.mass);
    // The mean over the later half, since a complex pair makes single ratios swing.
    if (2 * iteration >= POWER_ITERATIONS) logarithms += Math.log(vectors.term(1, direction).norm(at.weights));
    if (iteration === POWER_ITERATIONS - 1) {
      vectors.copy(point, at.y);
      return Math.exp((2 * logarithms) / POWER_ITERATIONS);
    }
  }
  vectors.copy(point, at.y);
  return 0;
}
