import { SolverError } from '../../core/problems.ts';
import { type ExplicitMethod, explicitStep, fastestRate, moveStates, storeRates } from './explicit.ts';
import { OneStepSolver } from './one-step.ts';
import type { SolverContext } from './solver.ts';

// Dormand and Prince (1980), with the dense output of Hairer, Nørsett and Wanner (1993, section II.6).
const RESULT = [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84, 0];
const METHOD: ExplicitMethod = {
  rows: [
    [1 / 5],
    [3 / 40, 9 / 40],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    RESULT,
  ],
  stabilityBound: 3.3,
};
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
const DENSE = [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
];
const LAST = 6;

const STIFFNESS = { stepsBetweenChecks: 1000, mostChecks: 30 };

/** The explicit Runge-Kutta pair of orders 5 and 4. */
export class DormandPrince extends OneStepSolver {
  private readonly weights = new Float64Array(RESULT.length);
  private hasRates = false;
  private stiffChecks = 0;

  constructor(private readonly context: SolverContext) {
    super(context, 4);
  }

  override restart(): void {
    super.restart();
    this.hasRates = false;
  }

  override step(limit: number, longest: number): void {
    if (this.hasRates) this.dae.vectors.copy(this.stages[LAST], this.stages[0]);
    super.step(limit, longest);
    if (this.dae.counts.steps % STIFFNESS.stepsBetweenChecks === 0) this.checkStiffness();
  }

  protected tryStep(length: number, end: number): number {
    const { dae, stages } = this;
    if (!this.hasRates) storeRates(dae, stages[0]);
    this.hasRates = true;
    if (!explicitStep(METHOD, this.context, this.start, stages, end)) return Number.NaN;
    storeRates(dae, stages[LAST]);
    for (let j = 0; j <= LAST; j++) dae.vectors.term(length * ERROR[j], stages[j]);
    dae.vectors.into(dae.at.solution);
    return dae.vectors.term(1, dae.at.solution).norm(dae.at.weights);
  }

  protected writeBetween(fraction: number): void {
    const rest = 1 - fraction;
    for (let j = 0; j <= LAST; j++) {
      const second = Number(j === 0) - RESULT[j];
      const third = RESULT[j] - Number(j === LAST) - second;
      this.weights[j] = fraction * (RESULT[j] + rest * (second + fraction * (third + rest * DENSE[j])));
    }
    moveStates(this.dae, this.start, this.taken, this.weights, this.stages);
  }

  private checkStiffness(): void {
    const { dae, stages } = this;
    const rate = fastestRate(dae, this.newton, this.end, stages[LAST], stages[LAST + 1]);
    this.stiffChecks = rate * this.taken > 0.6 * METHOD.stabilityBound ? this.stiffChecks + 1 : 0;
    if (this.stiffChecks === 0) return;
    const hint = 'Use the solver "bdf" or "rosenbrock".';
    this.context.warn(`The diagram is stiff, which holds "dormand-prince" to short steps. ${hint}`);
    if (this.stiffChecks < STIFFNESS.mostChecks) return;
    const { block, text } = dae.system.describeVariable(dae.worstOf(stages[LAST + 1]));
    const message = `The diagram is too stiff for "dormand-prince": ${text} holds it to steps of ${this.taken.toPrecision(2)} s.`;
    throw new SolverError(this.time, { block, message, hint });
  }
}
