/** A stiffly accurate Rosenbrock method, in the form that needs no products with the Jacobian. */
export interface RosenbrockMethod {
  readonly gamma: number;
  /** By stage, as sums of the stages before it. With no terms, a stage stays at the start of the step. */
  readonly points: readonly (readonly number[])[];
  readonly couplings: readonly (readonly number[])[];
  readonly times: readonly number[];
  readonly timeRates: readonly number[];
}

const FIFTH_POINT = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];

/** Order 4, in six stages (Hairer and Wanner 1996, section VI.4). */
export const RODAS: RosenbrockMethod = {
  gamma: 0.25,
  points: [
    [],
    [1.544],
    [0.9466785280815826, 0.2557011698983284],
    [3.314825187068521, 2.896124015972201, 0.9986419139977817],
    FIFTH_POINT,
    [...FIFTH_POINT, 1],
  ],
  couplings: [
    [],
    [-5.6688],
    [-2.430093356833875, -0.2063599157091915],
    [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
    [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
    [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
  ],
  times: [0, 0.386, 0.21, 0.63, 1, 1],
  timeRates: [0.25, -0.1043, 0.1035, -0.0362, 0, 0],
};

/** Its interpolant leaves the chord by `θ (1 - θ)` times the stages, weighted by the first row plus `θ` times the second. */
export const RODAS_DENSE = [
  [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662],
  [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872],
];

/** Order 3, in four stages at three points (Sandu et al. 1997). */
export const RODAS3: RosenbrockMethod = {
  gamma: 0.5,
  points: [[], [], [2, 0], [2, 0, 1]],
  couplings: [[], [4], [1, -1], [1, -1, -8 / 3]],
  times: [0, 0, 1, 1],
  timeRates: [0.5, 1.5, 0, 0],
};
