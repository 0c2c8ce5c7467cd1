import type { Vector } from '../kernels/vectors.ts';
import { type Dae, FROZEN_STATES } from './dae.ts';
import type { Newton } from './newton.ts';

/** An integrator. It reads and writes the `y` and the time of its `Dae`. */
export interface Solver {
  /** Whether a step can be cut short where a condition turned true. A fixed-step method keeps to its grid. */
  readonly locatesEvents: boolean;
  /** Starts afresh from the present time and `y`, which meets the constraints. */
  restart(): void;
  /** Takes one step, of at most `longest`, that does not pass `limit`. Throws a `SolverError` if it cannot. */
  step(limit: number, longest: number): void;
  /** Moves to a time within the last step. It may leave variables as they are, but for those that `only` lists. */
  interpolate(time: number, only?: Int32Array): void;
}

export interface SolverContext {
  readonly dae: Dae;
  readonly newton: Newton;
  /** For a fixed-step method. */
  readonly step: number;
  warn(message: string): void;
}

/** Writes `y'` at the present point, that of the unknowns included. */
export function findSlope(dae: Dae, slope: Vector): void {
  const { vectors, at } = dae;
  if (dae.system.hasUnknowns) {
    dae.linearise();
    if (dae.factor(FROZEN_STATES)) {
      vectors.term(1, at.timeRate).maskedInto(slope, at.zero, at.algebraic);
      vectors.term(FROZEN_STATES, at.f).maskedInto(at.rhs, slope, at.mass);
      dae.linear.solve();
      vectors.copy(at.solution, slope);
      if (Number.isFinite(vectors.term(1, slope).norm(at.precision))) return;
    }
  } else dae.evaluate();
  vectors.term(1, at.f).maskedInto(slope, at.zero, at.mass);
}

/** A run of steps that gets nowhere, though each is long enough to count. */
const STALL = { steps: 20_000, share: 1e-7 };

/** What the methods that choose their own steps share: fitting a step to the limit, retrying it, and giving up. */
export abstract class AdaptiveSolver implements Solver {
  readonly locatesEvents = true;
  protected readonly dae: Dae;
  protected readonly newton: Newton;
  /** The end of the last step, and its length. */
  protected time = 0;
  protected taken = 0;
  /** The length to try next; 0 until one is chosen. */
  protected proposed = 0;
  /** Failed tries of the present step. */
  protected failures = 0;
  private stallTime = 0;
  private stallSteps = 0;

  constructor(context: SolverContext) {
    ({ dae: this.dae, newton: this.newton } = context);
  }

  abstract restart(): void;
  abstract interpolate(time: number): void;
  /** Tries a step to `end`, and gives its error in units of the tolerance, or NaN if it could not be taken. */
  protected abstract attempt(length: number, end: number): number;
  /** Keeps the step, and gives the factor for the next one's length. */
  protected abstract accept(length: number, error: number): number;
  /** Gives the factor for the next try's length. */
  protected abstract reject(length: number, error: number): number;
  /** A length for the first step, no longer than `longest`. */
  protected abstract firstStep(longest: number): number;

  step(limit: number, longest: number): void {
    const { dae } = this;
    const room = limit - this.time;
    const shortest = 4 * Number.EPSILON * Math.abs(this.time) + 1e-100;
    if (this.proposed === 0) this.proposed = Math.max(this.firstStep(Math.min(room, longest)), 25 * shortest);
    for (this.failures = 0; ; this.failures++) {
      const wanted = Math.min(this.proposed, longest);
      // Two equal steps to the limit, rather than a long one and a sliver.
      const end = wanted * 1.05 >= room ? limit : this.time + (2 * wanted > room ? room / 2 : wanted);
      const length = end - this.time;
      const error = this.attempt(length, end);
      if (error <= 1) {
        const next = length * this.accept(length, error);
        this.proposed = length < 0.9 * wanted && next >= length ? Math.max(next, this.afterCutShort(wanted)) : next;
        this.time = end;
        this.taken = length;
        dae.time = end;
        dae.counts.steps++;
        this.watchProgress();
        return;
      }
      dae.counts.rejectedSteps++;
      if (this.failures > 0) dae.linear.distrust();
      this.proposed = length * (Number.isFinite(error) ? this.reject(length, error) : this.reject(length, Infinity));
      if (this.proposed < shortest) this.giveUp();
    }
  }

  /** What may follow a step that the limit cut short of `wanted`. */
  protected afterCutShort(wanted: number): number {
    return wanted;
  }

  /** The step that a method of this order can take, judged from the second derivative (Hairer et al. 1993, II.4). */
  protected estimateFirstStep(start: Vector, slope: Vector, order: number, longest: number): number {
    const { dae } = this;
    const { vectors, at } = dae;
    const speed = vectors.term(1, slope).norm(at.weights);
    const trial = Math.min(1e-3 * longest, 1 / speed || 0, 1e-3 * Math.max(1, Math.abs(this.time))) || 1e-9 * longest;
    vectors.term(1, start).term(trial, slope).into(at.y);
    dae.time = this.time + trial;
    dae.evaluate();
    vectors.term(1, at.f).term(-1, slope).maskedInto(at.rhs, at.zero, at.mass);
    const curvature = vectors.term(1 / trial, at.rhs).norm(at.weights);
    vectors.copy(start, at.y);
    dae.time = this.time;
    return Math.min(1000 * trial, (0.2 / curvature) ** (1 / (order + 1)) || trial, longest);
  }

  private watchProgress(): void {
    if (++this.stallSteps < STALL.steps) return;
    if (this.time - this.stallTime < STALL.share * Math.abs(this.time)) this.giveUp();
    this.stallSteps = 0;
    this.stallTime = this.time;
  }

  private giveUp(): never {
    throw this.dae.failure(this.time, this.dae.worstOf(this.dae.at.solution), (name) => ({
      message: `The solver cannot go on, because ${name} changes too fast for any step.`,
      hint: 'Look for a value that grows without bound, a limit of the model, or a switch that is not latched.',
    }));
  }
}
