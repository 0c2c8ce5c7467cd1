import { LeastDistance } from './least-distance.ts';
import type { QpSolver, QpStatus, QuadraticProgram } from './program.ts';
import { WorkingSet } from './working-set.ts';

/** The squared sine of the angle below which a row counts as a combination of the working rows. */
const DEPENDENT = 1e-14;

/**
 * The dual active-set method of Goldfarb and Idnani (1983), on the least-distance form. It is exact after finitely
 * many steps, proves infeasibility, and needs no slack variables for soft rows.
 */
export class ActiveSetSolver implements QpSolver {
  iterations = 0;
  private readonly problem: LeastDistance;
  private readonly working: WorkingSet;
  private readonly maxIterations: number;

  constructor(program: QuadraticProgram, maxIterations = 100 + 10 * (program.variables + program.rows)) {
    this.problem = new LeastDistance(program);
    this.working = new WorkingSet(this.problem);
    this.maxIterations = maxIterations;
  }

  solve(solution: Float64Array, multipliers: Float64Array): QpStatus {
    this.iterations = 0;
    if (!this.problem.load(multipliers)) return 'infeasible';
    this.warmStart();
    let row = this.mostViolated();
    for (; row >= 0 && this.iterations < this.maxIterations; row = this.mostViolated()) {
      if (!this.enforce(row)) return 'infeasible';
    }
    this.problem.store(solution, multipliers);
    return row < 0 ? 'solved' : 'unconverged';
  }

  /** Holds the rows that were active before, then lets go of those that pull instead of push. */
  private warmStart(): void {
    const { problem, working } = this;
    const { multipliers, point } = problem;
    working.count = 0;
    for (let row = 0; row < multipliers.length; row++) {
      const squares = multipliers[row] > 0 ? working.project(row) : 0;
      if (squares > Math.sqrt(DEPENDENT)) working.add(row, squares);
    }
    for (;;) {
      multipliers.fill(0);
      point.fill(0);
      this.settle();
      this.settle();
      let lowest = 0;
      for (let i = 1; i < working.count; i++) {
        if (multipliers[working.rows[i]] < multipliers[working.rows[lowest]]) lowest = i;
      }
      if (working.count === 0 || multipliers[working.rows[lowest]] >= 0) return;
      working.remove(lowest);
      this.iterations++;
    }
  }

  /** Puts the point on every working row. A second call removes the rounding error of the first. */
  private settle(): void {
    const { problem, working } = this;
    for (let i = 0; i < working.count; i++) working.weights[i] = problem.violation(working.rows[i]);
    working.solve();
    for (let i = 0; i < working.count; i++) problem.push(working.rows[i], working.weights[i]);
  }

  private mostViolated(): number {
    const { problem, working } = this;
    // The working rows hold by construction, so what they miss by is the level of the noise.
    let worst = problem.tolerance();
    for (let i = 0; i < working.count; i++) worst = Math.max(worst, 2 * Math.abs(problem.violation(working.rows[i])));
    let found = -1;
    for (let row = 0; row < problem.distances.length; row++) {
      const violation = problem.violation(row);
      if (violation > worst) {
        worst = violation;
        found = row;
      }
    }
    return found;
  }

  /** Raises a row's multiplier until the row holds, and drops each member whose own reaches zero on the way. */
  private enforce(row: number): boolean {
    const { problem, working } = this;
    const { rows, weights } = working;
    for (;;) {
      this.iterations++;
      const squares = working.project(row);
      let step = squares > DEPENDENT ? problem.violation(row) / squares : Infinity;
      let blocking = -1;
      for (let i = 0; i < working.count; i++) {
        if (weights[i] > DEPENDENT && problem.multipliers[rows[i]] < step * weights[i]) {
          step = problem.multipliers[rows[i]] / weights[i];
          blocking = i;
        }
      }
      if (step === Infinity) return false;
      problem.push(row, step);
      for (let i = 0; i < working.count; i++) problem.push(rows[i], -step * weights[i]);
      if (blocking < 0) {
        working.add(row, squares);
        this.settle();
        return true;
      }
      problem.multipliers[rows[blocking]] = 0;
      working.remove(blocking);
    }
  }
}
