import { OneStepSolver } from './one-step.ts';
import { RODAS, RODAS_DENSE, RODAS3, type RosenbrockMethod } from './rosenbrock-methods.ts';
import type { SolverContext } from './solver.ts';

const SHORT_STEP = {
  /** Of the length that accuracy would allow. */
  share: 0.7,
  /** The cheaper method's step stands if its error is within this share of the tolerance. */
  error: 0.1,
  /** After one that does not, this many go by before it is tried again. */
  pause: 20,
};

/**
 * Each step is one Jacobian, one factorisation and no iteration. The order is 4. Where jumps of the inputs keep the
 * steps shorter than they need be, as under a fast controller, the cheaper order 3 is tried first.
 */
export class Rosenbrock extends OneStepSolver {
  private method = RODAS;
  private pause = 0;

  constructor(context: SolverContext) {
    super(context, 3);
  }

  protected tryStep(length: number, end: number): number {
    const { dae } = this;
    // Order 3 looks only at the ends of a step, and would miss whatever a function of time does between them.
    const isShort = this.hasRestarted && length < SHORT_STEP.share * this.proposed && !dae.system.dependsOnTime;
    if (isShort && --this.pause < 0) {
      const error = this.tryWith(RODAS3, length, end);
      if (error <= SHORT_STEP.error) return error;
      this.pause = SHORT_STEP.pause;
      this.goToStart();
    }
    return this.tryWith(RODAS, length, end);
  }

  private tryWith(method: RosenbrockMethod, length: number, end: number): number {
    const { dae, stages } = this;
    const { vectors, at } = dae;
    const { gamma, points, couplings, times, timeRates } = method;
    this.method = method;
    dae.linearise();
    if (!dae.factor(1 / (gamma * length))) return Number.NaN;
    for (let i = 0; i < times.length; i++) {
      if (points[i].length > 0) {
        vectors.term(1, this.start);
        for (let j = 0; j < i; j++) vectors.term(points[i][j], stages[j]);
        vectors.into(at.y);
        dae.time = times[i] === 1 ? end : this.time + times[i] * length;
        dae.evaluate();
      }
      for (let j = 0; j < i; j++) vectors.term(couplings[i][j] / length, stages[j]);
      if (i > 0) vectors.maskedInto(at.rhs, at.f, at.mass);
      else vectors.copy(at.f, at.rhs);
      if (timeRates[i] !== 0 && dae.system.dependsOnTime) {
        vectors
          .term(1, at.rhs)
          .term(timeRates[i] * length, at.timeRate)
          .into(at.rhs);
      }
      dae.linear.solve();
      if (i < times.length - 1) vectors.copy(at.solution, stages[i]);
    }
    // The last stage is the difference from an embedded solution, one order lower.
    return vectors.term(1, at.solution).addAndMeasure(at.y, at.weights);
  }

  protected writeBetween(fraction: number): void {
    const { vectors, at } = this.dae;
    if (this.method !== RODAS) this.retakeStep();
    const bulge = fraction * (1 - fraction);
    vectors.term(1 - fraction, this.start).term(fraction, this.end);
    for (let j = 0; j < RODAS_DENSE[0].length; j++)
      vectors.term(bulge * (RODAS_DENSE[0][j] + fraction * RODAS_DENSE[1][j]), this.stages[j]);
    vectors.into(at.y);
  }

  /** Order 3 has no interpolant as good as its steps, so this finds the stages of order 4. Failing that, the chord serves. */
  private retakeStep(): void {
    const { dae } = this;
    const { time } = dae;
    this.goToStart();
    if (!Number.isFinite(this.tryWith(RODAS, this.taken, this.time))) {
      for (let j = 0; j < RODAS_DENSE[0].length; j++) dae.vectors.copy(dae.at.zero, this.stages[j]);
    }
    dae.time = time;
  }
}
