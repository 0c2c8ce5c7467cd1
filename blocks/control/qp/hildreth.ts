import { ActiveSetSolver } from './active-set.ts';
import { LeastDistance } from './least-distance.ts';
import type { QpSolver, QpStatus, QuadraticProgram } from './program.ts';

/** The largest change in a sweep, as a share of the largest multiplier. */
const SETTLED = 1e-9;

/**
 * Hildreth's method (1957): sweeps over the rows, and gives each multiplier its best value while the others stay.
 * When the sweeps run out it returns the point that it has, as an embedded controller would.
 */
export class HildrethSolver implements QpSolver {
  iterations = 0;
  private readonly problem: LeastDistance;
  private readonly exact: ActiveSetSolver;

  constructor(
    program: QuadraticProgram,
    private readonly maxIterations = 10_000,
  ) {
    this.problem = new LeastDistance(program);
    this.exact = new ActiveSetSolver(program);
  }

  solve(solution: Float64Array, multipliers: Float64Array): QpStatus {
    const { problem } = this;
    this.iterations = 0;
    if (!problem.load(multipliers)) return 'infeasible';
    problem.point.fill(0);
    for (let row = 0; row < multipliers.length; row++) {
      const previous = problem.multipliers[row];
      problem.multipliers[row] = 0;
      if (previous > 0) problem.push(row, previous);
    }
    let settled = false;
    for (; !settled && this.iterations < this.maxIterations; this.iterations++) {
      settled = this.sweep();
    }
    // The sweeps cannot tell a slow problem from one that has no solution.
    if (!settled && this.exact.solve(solution, multipliers) === 'infeasible') return 'infeasible';
    problem.store(solution, multipliers);
    return settled ? 'solved' : 'unconverged';
  }

  /** True if it changed next to nothing. */
  private sweep(): boolean {
    const { problem } = this;
    const { distances, compliances, multipliers } = problem;
    let largest = 0;
    let scale = 0;
    for (let row = 0; row < distances.length; row++) {
      if (distances[row] === Infinity) continue;
      const change = Math.max(problem.violation(row) / (1 + compliances[row]), -multipliers[row]);
      if (change !== 0) problem.push(row, change);
      largest = Math.max(largest, Math.abs(change));
      scale = Math.max(scale, multipliers[row]);
    }
    return largest <= SETTLED * scale;
  }
}
