import { OneStepSolver } from './one-step.ts';
import type { SolverContext } from './solver.ts';

// RODAS (Hairer and Wanner 1996, section VI.4), in the form that needs no products with the Jacobian.
const GAMMA = 0.25;
const FIFTH = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];
const POINTS = [
  [],
  [1.544],
  [0.9466785280815826, 0.2557011698983284],
  [3.314825187068521, 2.896124015972201, 0.9986419139977817],
  FIFTH,
  [...FIFTH, 1],
];
const COUPLINGS = [
  [],
  [-5.6688],
  [-2.430093356833875, -0.2063599157091915],
  [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
  [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
  [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
];
const TIMES = [0, 0.386, 0.21, 0.63, 1, 1];
const TIME_RATES = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];
const DENSE = [
  [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662],
  [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872],
];

/** A stiffly accurate Rosenbrock method of order 4. Each step is one Jacobian, one factorisation and no iteration. */
export class Rosenbrock extends OneStepSolver {
  constructor(context: SolverContext) {
    super(context, 3);
  }

  protected tryStep(length: number, end: number): number {
    const { dae, stages } = this;
    const { vectors, at } = dae;
    dae.linearise();
    if (!dae.factor(1 / (GAMMA * length))) return Number.NaN;
    for (let i = 0; i < TIMES.length; i++) {
      if (i > 0) {
        vectors.term(1, this.start);
        for (let j = 0; j < i; j++) vectors.term(POINTS[i][j], stages[j]);
        vectors.into(at.y);
        dae.time = TIMES[i] === 1 ? end : this.time + TIMES[i] * length;
        dae.evaluate();
        for (let j = 0; j < i; j++) vectors.term(COUPLINGS[i][j] / length, stages[j]);
        vectors.maskedInto(at.rhs, at.f, at.mass);
      } else vectors.copy(at.f, at.rhs);
      if (TIME_RATES[i] !== 0 && dae.system.dependsOnTime) {
        vectors
          .term(1, at.rhs)
          .term(TIME_RATES[i] * length, at.timeRate)
          .into(at.rhs);
      }
      dae.linear.solve();
      vectors.copy(at.solution, stages[i]);
    }
    // The last stage is the difference from the embedded solution of order 3.
    vectors.term(1, at.y).term(1, at.solution).into(at.y);
    return vectors.term(1, at.solution).norm(at.weights);
  }

  protected writeBetween(fraction: number): void {
    const { vectors, at } = this.dae;
    const bulge = fraction * (1 - fraction);
    vectors.term(1 - fraction, this.start).term(fraction, this.end);
    for (let j = 0; j < DENSE[0].length; j++)
      vectors.term(bulge * (DENSE[0][j] + fraction * DENSE[1][j]), this.stages[j]);
    vectors.into(at.y);
  }
}
