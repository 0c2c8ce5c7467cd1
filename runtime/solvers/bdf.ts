import type { Vector } from '../kernels/vectors.ts';
import { AdaptiveSolver, findSlope, type SolverContext } from './solver.ts';

const HIGHEST_ORDER = 5;
export const KEPT_POINTS = HIGHEST_ORDER + 2;
/** The share of the tolerance that a step aims for. */
const AIM = 0.3;
/** By order. Higher orders stay stable only under gentler changes of step. */
const MOST_GROWTH = [0, 10, 4, 2.5, 2, 1.6];
/** Another order must promise this much longer a step. */
const ORDER_BIAS = 1.1;

const NEWTON = { iterations: 4, tolerance: 0.05, slowest: 0.8, doubt: 1.6 };

/** Takes the same steps through a linear system of its own. */
export interface BdfFollower {
  restart(): void;
  /** A step is accepted, and its factors are in place. `history` weighs the past points in the new derivative. */
  follow(history: Float64Array, order: number): void;
  /** The present point is now this sum of the past ones. */
  interpolate(weights: Float64Array, count: number): void;
}

/**
 * Backward differentiation formulas of orders 1 to 5, with variable coefficients (Brenan, Campbell and Petzold 1996,
 * chapter 5). It keeps past values as they are, so prediction, error and interpolation are each one weighted sum.
 */
export class Bdf extends AdaptiveSolver {
  /** Past values, the newest first, and how long before the newest each is. */
  private readonly points: Vector[];
  private readonly ages = new Float64Array(KEPT_POINTS);
  private known = 0;
  private readonly history: Vector;
  private readonly slope: Vector;
  /** The coefficients of the last extrapolation. */
  private readonly weights = new Float64Array(KEPT_POINTS);
  private readonly historyWeights = new Float64Array(HIGHEST_ORDER);
  private order = 1;
  private orderUsed = 1;
  private stepsAtOrder = 0;
  /** How much of a Newton correction is left after it, per unit of its size. It decides when one is enough. */
  private curvature = Infinity;

  constructor(
    context: SolverContext,
    private readonly follower?: BdfFollower,
  ) {
    super(context);
    this.points = context.dae.at.work.slice(0, KEPT_POINTS);
    [this.history, this.slope] = context.dae.at.work.slice(KEPT_POINTS);
  }

  restart(): void {
    const { dae } = this;
    this.time = dae.time;
    dae.vectors.copy(dae.at.y, this.points[0]);
    dae.weigh(dae.at.y);
    findSlope(dae, this.slope);
    this.follower?.restart();
    this.known = 1;
    this.order = 1;
    this.stepsAtOrder = 0;
    this.proposed = 0;
    this.curvature = Infinity;
  }

  interpolate(time: number, only?: Int32Array): void {
    const { points, weights } = this;
    const { memory, at, vectors } = this.dae;
    const count = this.orderUsed + 1;
    if (only) {
      this.findWeights(time - this.time, count);
      for (let k = 0; k < only.length; k++) {
        let sum = 0;
        for (let i = 0; i < count; i++) sum += weights[i] * memory[points[i] + only[k]];
        memory[at.y + only[k]] = sum;
      }
    } else {
      this.addPolynomial(time - this.time, count, 1);
      vectors.into(at.y);
    }
    this.dae.time = time;
    this.follower?.interpolate(weights, count);
  }

  protected firstStep(longest: number): number {
    return this.estimateFirstStep(this.points[0], this.slope, 1, longest);
  }

  protected override afterCutShort(): number {
    return 0;
  }

  protected attempt(length: number, end: number): number {
    const { dae, points, ages, order, weights } = this;
    const { vectors, at } = dae;
    if (this.known === 1) {
      // The slope, as a point before the start, lets the first step be like any other.
      vectors.term(1, points[0]).term(-length, this.slope).into(points[1]);
      ages[1] = length;
    }
    this.addPolynomial(length, order + 1, 1);
    vectors.into(at.y);

    // The derivative at the new point is `shift * y + history`.
    let shift = 0;
    this.findWeights(length, order);
    for (let i = 0; i < order; i++) {
      shift += 1 / (length + ages[i]);
      this.historyWeights[i] = -weights[i] / (length + ages[i]);
      vectors.term(this.historyWeights[i], points[i]);
    }
    vectors.into(this.history);
    dae.time = end;
    return (this.correct(shift, length) * length) / (length + ages[order]);
  }

  protected accept(length: number, error: number): number {
    const { dae, points, ages, order } = this;
    let growth = growthFor(error, order);
    this.orderUsed = order;
    this.follower?.follow(this.historyWeights, order);
    const settled = ++this.stepsAtOrder - Math.min(order, this.known - order - 2);
    // An order that has been kept is questioned only now and then.
    if (settled > 0 && (settled < 3 || settled % 3 === 0)) {
      const lower = order > 1 ? growthFor(this.errorAt(order - 1, length), order - 1) : 0;
      const canRise = order < HIGHEST_ORDER && this.known > order + 1;
      const higher = canRise ? growthFor(this.errorAt(order + 1, length), order + 1) : 0;
      if (Math.max(lower, higher / ORDER_BIAS) > growth) {
        this.order += lower > higher / ORDER_BIAS ? -1 : 1;
        this.stepsAtOrder = 0;
        growth = this.order < order ? lower : higher;
      }
    }
    const newest = points[KEPT_POINTS - 1];
    for (let i = KEPT_POINTS - 1; i > 0; i--) {
      points[i] = points[i - 1];
      ages[i] = ages[i - 1] + length;
    }
    points[0] = newest;
    this.known++;
    dae.vectors.copy(dae.at.y, newest);
    dae.weigh(newest);
    return Math.min(growth, this.failures > 0 ? 1 : MOST_GROWTH[this.order]);
  }

  protected reject(length: number, error: number): number {
    let growth = growthFor(error, this.order);
    this.curvature = Infinity;
    if (this.order > 1) {
      const lower = Number.isFinite(error) ? growthFor(this.errorAt(this.order - 1, length), this.order - 1) : 0;
      if (lower > growth || this.failures > 1) {
        this.order--;
        this.stepsAtOrder = 0;
        growth = Math.max(growth, lower);
      }
    }
    return Math.min(Math.max(growth, this.known === 1 ? 0.01 : 0.2), this.failures > 0 ? 0.5 : 0.9);
  }

  /** Lagrange's coefficients for the value `ahead` of the newest point, from the newest `count`. */
  private findWeights(ahead: number, count: number): void {
    const { ages, weights } = this;
    for (let i = 0; i < count; i++) {
      let above = 1;
      let below = 1;
      const unit = 1 / (ages[count - 1] || 1);
      for (let j = 0; j < count; j++) {
        if (j === i) continue;
        above *= (ahead + ages[j]) * unit;
        below *= (ages[j] - ages[i]) * unit;
      }
      weights[i] = above / below;
    }
  }

  private addPolynomial(ahead: number, count: number, factor: number): void {
    this.findWeights(ahead, count);
    for (let i = 0; i < count; i++) this.dae.vectors.term(factor * this.weights[i], this.points[i]);
  }

  /** What the local error of this step would be at a given order. */
  private errorAt(order: number, length: number): number {
    return (this.distanceFromPrediction(order, length) * length) / (length + this.ages[order]);
  }

  private distanceFromPrediction(order: number, length: number): number {
    const { vectors, at } = this.dae;
    this.addPolynomial(length, order + 1, -1);
    return vectors.term(1, at.y).norm(at.weights);
  }

  /**
   * Gives how far it has moved the prediction, or NaN if it fails. With generated kernels a fresh Jacobian costs less
   * than a second iteration, so every step takes one.
   */
  private correct(shift: number, length: number): number {
    const { dae } = this;
    const { vectors, at } = dae;
    dae.linearise();
    if (!dae.factor(shift)) return Number.NaN;
    let previous = 0;
    for (let iteration = 0; iteration < NEWTON.iterations; iteration++) {
      if (iteration > 0) dae.evaluate();
      vectors.term(-shift, at.y).term(-1, this.history).maskedInto(at.rhs, at.f, at.mass);
      dae.linear.solve();
      const size = vectors.term(1, at.solution).addAndMeasure(at.y, at.weights);
      if (iteration === 1) this.curvature = size / (previous * previous) + 1e-9;
      const rate = iteration === 0 ? this.curvature * size : size / previous;
      if (size < 0.1 * NEWTON.tolerance || (rate < NEWTON.slowest && rate * size <= NEWTON.tolerance * (1 - rate))) {
        if (iteration > 0) return this.distanceFromPrediction(this.order, length);
        // An estimate that is not renewed is trusted less with each step.
        if (size >= 0.1 * NEWTON.tolerance) this.curvature *= NEWTON.doubt;
        return size;
      }
      if (!Number.isFinite(size) || (iteration > 0 && rate >= NEWTON.slowest)) break;
      previous = size;
    }
    return Number.NaN;
  }
}

const growthFor = (error: number, order: number): number => Math.exp(Math.log(AIM / (error + 1e-30)) / (order + 1));
