import type { SolverError } from '../../core/problems.ts';
import type { Vector } from '../kernels/vectors.ts';
import { type Dae, FROZEN_STATES } from './dae.ts';

/** In units of the tolerance. */
const NEGLIGIBLE_CORRECTION = 0.02;
const MOST_ITERATIONS = 100;
const LEAST_DAMPING = 1e-6;
/** Factors that shrink the correction this much are kept for the next one. */
const FAST_CONTRACTION = 0.05;
const LEAST_CONTINUATION_STEP = 1e-6;
const MOST_CONTINUATION_STEPS = 200;
/** Moves away from a guess where the Jacobian is singular or the equations are not defined, in units of scale. */
const NUDGES = [0, 0.1, 1, -0.1, -1, 10, -10];

const NO_HISTORY = -1;

/**
 * Newton's method, damped until the next correction is smaller than the last (Deuflhard 2004, section 3.3). That test
 * does not depend on how the equations are scaled. It uses the last four work vectors.
 */
export class Newton {
  private readonly start: Vector;
  private readonly correction: Vector;
  private readonly guess: Vector;
  private readonly offset: Vector;
  private shift = 0;
  private history = NO_HISTORY;
  /** How much of `offset` the constraints may keep. */
  private slack = 0;
  private wasSingular = false;

  constructor(private readonly dae: Dae) {
    [this.start, this.correction, this.guess, this.offset] = dae.at.work.slice(-4);
  }

  /** Solves `M (shift * y + history) = f(t, y)`, the stage of an implicit method, from the present `y`. */
  solveStage(shift: number, history: Vector): boolean {
    this.shift = shift;
    this.history = history;
    return this.iterate(MOST_ITERATIONS);
  }

  /** Solves for the unknowns at the present states. It fails quickly, for a caller that can try a shorter step. */
  solveConstraints(iterations = 20): boolean {
    if (!this.dae.system.hasUnknowns) return true;
    this.shift = FROZEN_STATES;
    this.history = NO_HISTORY;
    return this.iterate(iterations);
  }

  /** Solves for the unknowns by every means that there is. If that fails, `y` is as it was. */
  settle(): boolean {
    const { vectors, at, memory, size, system } = this.dae;
    if (!system.hasUnknowns) return true;
    vectors.copy(at.y, this.guess);
    for (const nudge of NUDGES) {
      for (let i = 0; nudge !== 0 && i < size; i++) {
        if (!system.isState[i]) memory[at.y + i] += nudge * this.dae.scaleOf(i) * (1 + (i % 5) / 10);
      }
      if (this.solveConstraints(MOST_ITERATIONS)) return true;
      vectors.copy(this.guess, at.y);
      if (nudge === 0 && this.continueFromGuess()) return true;
      vectors.copy(this.guess, at.y);
    }
    return false;
  }

  /** Why `settle` failed. */
  explain(): SolverError {
    const { dae } = this;
    this.solveConstraints(MOST_ITERATIONS);
    const variable = this.wasSingular ? dae.linear.singularRow : dae.worstOf(this.correction);
    dae.vectors.copy(this.guess, dae.at.y);
    dae.evaluate();
    return dae.failure(dae.time, variable, (name) =>
      this.wasSingular
        ? {
            message: `The equations do not determine ${name}: the system is singular.`,
            hint: 'Look for a gain of zero, or a loop whose gain is one.',
          }
        : {
            message: `No value of ${name} was found that meets the equations.`,
            hint: 'Check that what is asked for can be reached, or give a better guess.',
          },
    );
  }

  /** The guess solves the constraints less their values at the guess. That allowance is then taken away in steps. */
  private continueFromGuess(): boolean {
    const { dae } = this;
    dae.evaluate();
    dae.vectors.copy(dae.at.f, this.offset);
    let reached = 1;
    let step = 0.25;
    for (let tries = 0; reached > 0 && step > LEAST_CONTINUATION_STEP && tries < MOST_CONTINUATION_STEPS; tries++) {
      this.slack = Math.max(0, reached - step);
      const isSolved = this.solveConstraints(12);
      if (isSolved) reached = this.slack;
      else if (this.wasSingular) break;
      step *= isSolved ? 2 : 0.25;
    }
    this.slack = 0;
    return reached === 0;
  }

  /** The size of the correction at the present `f`, which it leaves in `solution`. */
  private findCorrection(): number {
    const { vectors, at, linear } = this.dae;
    if (this.history !== NO_HISTORY)
      vectors.term(-this.shift, at.y).term(-1, this.history).maskedInto(at.rhs, at.f, at.mass);
    else if (this.slack > 0)
      vectors.term(1, at.f).term(-this.slack, this.offset).maskedInto(at.rhs, at.zero, at.algebraic);
    else vectors.term(1, at.f).maskedInto(at.rhs, at.zero, at.algebraic);
    linear.solve();
    return vectors.term(1, at.solution).norm(at.weights);
  }

  private move(from: Vector, fraction: number, correction: Vector): void {
    const { vectors, at } = this.dae;
    if (this.history === NO_HISTORY) vectors.term(fraction, correction).maskedInto(at.y, from, at.algebraic);
    else vectors.term(1, from).term(fraction, correction).into(at.y);
  }

  /** If it fails, `y` is the best point so far. */
  private iterate(iterations: number): boolean {
    const { dae, start, correction } = this;
    const { vectors, at } = dae;
    let size = Number.NaN;
    let isFresh = false;
    let damping = 1;
    this.wasSingular = false;
    for (let iteration = 0; iteration < iterations; iteration++) {
      isFresh = Number.isNaN(size);
      if (isFresh) {
        if (iteration === 3) dae.linear.distrust();
        dae.weigh(at.y);
        dae.linearise();
        if (Number.isNaN(vectors.term(0, at.f).norm(at.weights))) return false;
        this.wasSingular = !dae.factor(this.shift);
        if (this.wasSingular) return false;
        size = this.findCorrection();
      }
      if (size <= NEGLIGIBLE_CORRECTION) {
        this.move(at.y, 1, at.solution);
        return true;
      }
      vectors.copy(at.y, start);
      vectors.copy(at.solution, correction);
      let next: number;
      for (damping = Math.min(1, 10 * damping); ; damping *= next < 10 * size ? 0.5 : 0.2) {
        this.move(start, damping, correction);
        dae.evaluate();
        next = this.findCorrection();
        if (next <= (1 - damping / 4) * size) break;
        vectors.copy(start, at.y);
        // Within the tolerance, a correction that will not shrink is rounding error.
        if (size < 1 && isFresh) return true;
        if (!isFresh) break;
        if (damping < LEAST_DAMPING || !Number.isFinite(size)) return false;
      }
      size = next <= FAST_CONTRACTION * size && damping === 1 ? next : Number.NaN;
    }
    return false;
  }
}
