import type { Vector } from '../kernels/vectors.ts';
import { AdaptiveSolver, findSlope, type SolverContext } from './solver.ts';

const SAFETY = 0.9;
const GROWTH = { least: 0.1, most: 6 };

/** An adaptive method with no memory of earlier steps, and so nothing to lose at an event. */
export abstract class OneStepSolver extends AdaptiveSolver {
  /** The ends of the last step. */
  protected start: Vector;
  protected end: Vector;
  protected readonly stages: readonly Vector[];
  /** This step is the first since an event. */
  protected hasRestarted = false;
  /** The step that suited the time just after the last event. Events that repeat tend to be alike. */
  private afterRestart = Infinity;
  private isStepOpen = false;

  /** `order` is that of the error estimate. */
  constructor(
    context: SolverContext,
    private readonly order: number,
  ) {
    super(context);
    [this.start, this.end, ...this.stages] = context.dae.at.work;
  }

  restart(): void {
    const { dae } = this;
    this.time = dae.time;
    dae.vectors.copy(dae.at.y, this.end);
    this.proposed = Math.min(this.proposed, this.afterRestart);
    this.hasRestarted = true;
    this.isStepOpen = false;
  }

  interpolate(time: number): void {
    const { dae } = this;
    dae.time = time;
    if (time === this.time) {
      dae.vectors.copy(this.end, dae.at.y);
      return;
    }
    this.writeBetween(1 - (this.time - time) / this.taken);
    // The step was chosen for the states' sake, and may be too long to interpolate the unknowns.
    this.newton.solveConstraints();
  }

  /** Writes `y` at a fraction of the last step. */
  protected abstract writeBetween(fraction: number): void;
  /** Tries a step from `start`, leaving its result in `y`. */
  protected abstract tryStep(length: number, end: number): number;

  protected firstStep(longest: number): number {
    this.dae.weigh(this.end);
    findSlope(this.dae, this.stages[0]);
    return this.estimateFirstStep(this.end, this.stages[0], this.order, longest);
  }

  protected attempt(length: number, end: number): number {
    const { dae } = this;
    if (!this.isStepOpen) {
      const { start } = this;
      this.start = this.end;
      this.end = start;
      dae.weigh(this.start);
      this.isStepOpen = true;
    }
    this.goToStart();
    return this.tryStep(length, end);
  }

  protected goToStart(): void {
    this.dae.vectors.copy(this.start, this.dae.at.y);
    this.dae.time = this.time;
  }

  protected accept(length: number, error: number): number {
    this.dae.vectors.copy(this.dae.at.y, this.end);
    const growth = Math.min(this.growthFor(error), this.failures > 0 ? 1 : GROWTH.most);
    if (this.hasRestarted) this.afterRestart = length * growth;
    this.hasRestarted = false;
    this.isStepOpen = false;
    return growth;
  }

  protected reject(_length: number, error: number): number {
    return Math.max(this.growthFor(error), GROWTH.least);
  }

  private growthFor(error: number): number {
    return SAFETY * Math.exp(-Math.log(error + 1e-30) / (this.order + 1));
  }
}
