import { cholesky, factorLu, solveCholesky, solveLu } from './factorisations.ts';
import { addScaled, dot, multiply, multiplyABt, multiplyAtB, symmetrise, transpose } from './products.ts';

const MOST_DOUBLINGS = 50;

export interface RiccatiSolution {
  /** X, which is `states` by `states`. */
  readonly cost: Float64Array;
  /** `K = (R + B' X B)^-1 B' X A`, which is `inputs` by `states`: the feedback `u = -K x`. */
  readonly gain: Float64Array;
}

/**
 * Solves `X = A' X A - A' X B (R + B' X B)^-1 B' X A + Q` by the doubling algorithm (Anderson 1978). For a filter's
 * covariance before correction, pass `A'` and `C'`. Undefined if R is not positive definite or X grows without bound.
 */
export function solveRiccati(
  a: Float64Array,
  b: Float64Array,
  q: Float64Array,
  r: Float64Array,
  states: number,
  inputs: number,
): RiccatiSolution | undefined {
  const weight = r.slice(0, inputs * inputs);
  if (!cholesky(weight, inputs)) return undefined;
  const scratch = new Float64Array(inputs * states);
  transpose(scratch, b, states, inputs);
  solveCholesky(weight, scratch, inputs, states);
  const reach = new Float64Array(states * states);
  multiply(reach, b, scratch, states, inputs, states);
  const cost = double(a.slice(0, states * states), reach, q.slice(0, states * states), states);
  if (!cost) return undefined;

  const gain = new Float64Array(inputs * states);
  multiplyAtB(scratch, b, cost, inputs, states, states);
  multiply(gain, scratch, a, inputs, states, states);
  multiply(weight, scratch, b, inputs, states, inputs);
  addScaled(weight, r, 1, inputs * inputs);
  if (!cholesky(weight, inputs)) return undefined;
  solveCholesky(weight, gain, inputs, states);
  return { cost, gain };
}

/** Each pass doubles the horizon that `cost` is the cost of. All three matrices are overwritten. */
function double(
  transition: Float64Array,
  reach: Float64Array,
  cost: Float64Array,
  n: number,
): Float64Array | undefined {
  const [coupling, closed, spread, half, change] = Array.from({ length: 5 }, () => new Float64Array(n * n));
  const pivots = new Int32Array(n);
  for (let pass = 0; pass < MOST_DOUBLINGS; pass++) {
    multiply(coupling, reach, cost, n, n, n);
    for (let i = 0; i < n; i++) coupling[i * n + i] += 1;
    if (!factorLu(coupling, pivots, n)) return undefined;
    closed.set(transition);
    solveLu(coupling, pivots, closed, n, n);
    spread.set(reach);
    solveLu(coupling, pivots, spread, n, n);

    multiply(half, transition, spread, n, n, n);
    multiplyABt(change, half, transition, n, n, n);
    addScaled(reach, change, 1, n * n);
    symmetrise(reach, n);
    multiply(half, cost, closed, n, n, n);
    multiplyAtB(change, transition, half, n, n, n);
    addScaled(cost, change, 1, n * n);
    symmetrise(cost, n);
    multiply(half, transition, closed, n, n, n);
    transition.set(half);

    const size = dot(cost, cost, n * n);
    if (!Number.isFinite(size)) return undefined;
    if (dot(change, change, n * n) <= 1e-26 * size) return cost;
  }
  return undefined;
}
