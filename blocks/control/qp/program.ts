/**
 * Minimise `x' H x / 2 + g' x + sum(penalty * max(0, A x - b)^2) / 2`. A row with an infinite penalty is a hard
 * constraint, and one with an infinite bound is left out. Matrices are row-major, and are refilled between solves.
 */
export interface QuadraticProgram {
  readonly variables: number;
  readonly rows: number;
  /** Positive semi-definite. Only its lower triangle is read. */
  readonly hessian: Float64Array;
  readonly gradient: Float64Array;
  readonly matrix: Float64Array;
  readonly bounds: Float64Array;
  readonly penalties: Float64Array;
}

export type QpStatus = 'solved' | 'unconverged' | 'infeasible';

/** Solves one program again and again, and allocates nothing while it does. */
export interface QpSolver {
  /** The rows that have a positive multiplier on entry are the warm start. */
  solve(solution: Float64Array, multipliers: Float64Array): QpStatus;
  /** Of the last solve. */
  readonly iterations: number;
}

export function createProgram(variables: number, rows: number): QuadraticProgram {
  return {
    variables,
    rows,
    hessian: new Float64Array(variables * variables),
    gradient: new Float64Array(variables),
    matrix: new Float64Array(rows * variables),
    bounds: new Float64Array(rows),
    penalties: new Float64Array(rows).fill(Infinity),
  };
}
