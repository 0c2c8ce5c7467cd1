import { inverse, Matrix } from 'ml-matrix';
import { createRandom } from '../../../core/index.ts';
import { replayer } from './replay.ts';

// A pushed cart: linear, and a polynomial in time, so that any step of second order is exact.
export const CART = {
  type: 'equations',
  params: {
    inputs: ['force'],
    states: { x: 0.3, v: -0.2 },
    equations: ['der(x) = v', 'der(v) = force', 'position = x', 'mixed = x + 2 * v + 0.5 * force'],
  },
};
export const A = new Matrix([
  [1, 1],
  [0, 1],
]);
export const B = Matrix.columnVector([0.5, 1]);
export const Q = new Matrix([
  [0.02, 0.01],
  [0.01, 0.03],
]);
export const P0 = new Matrix([
  [1, 0.2],
  [0.2, 0.5],
]);
const X0 = Matrix.columnVector([0.3, -0.2]);
const SENSORS = {
  position: { row: Matrix.rowVector([1, 0]), feedthrough: 0, noise: 0.4 },
  mixed: { row: Matrix.rowVector([1, 2]), feedthrough: 0.5, noise: 0.7 },
};

export const cartObserver = (
  type,
  params = {},
  outputs = ['state', 'stateDeviation', 'innovation', 'innovationDeviation'],
) => {
  const measured = params.measured ?? Object.keys(SENSORS);
  const settings = {
    model: CART,
    measured,
    timing: 'corrected',
    measurementNoise: Object.fromEntries(measured.map((name) => [name, SENSORS[name].noise])),
    initialCovariance: P0.to2DArray(),
    processCovariance: Q.to2DArray(),
    ...params,
  };
  return replayer(
    { type, params: settings },
    Object.fromEntries(['force', ...measured].map((name) => [name, 1])),
    outputs,
  );
};

/** A run of the cart with just the noise that its observers assume. */
export function cartData(seed, samples) {
  const random = createRandom(seed);
  const draw = (covariance) => {
    const [[a, b], [, c]] = covariance.to2DArray();
    const first = random.normal();
    return Matrix.columnVector([
      Math.sqrt(a) * first,
      (b / Math.sqrt(a)) * first + Math.sqrt(c - b ** 2 / a) * random.normal(),
    ]);
  };
  const data = { force: [], position: [], mixed: [], truth: [] };
  let state = Matrix.add(X0, draw(P0));
  for (let k = 0; k < samples; k++) {
    const force = Math.sin(k);
    data.force.push(force);
    data.truth.push(state.to1DArray());
    for (const [name, { row, feedthrough, noise }] of Object.entries(SENSORS)) {
      data[name].push(row.mmul(state).get(0, 0) + feedthrough * force + noise * random.normal());
    }
    state = A.mmul(state).add(Matrix.mul(B, force)).add(draw(Q));
  }
  return data;
}

/** The textbook Kalman filter, with whole matrices. It gives the belief before and after each sample's readings. */
export function textbookKalman(data, measured = Object.keys(SENSORS)) {
  let belief = { mean: X0, covariance: P0 };
  return data.force.map((force, k) => {
    const before = belief;
    const present = measured.filter((name) => !Number.isNaN(data[name][k]));
    let after = before;
    if (present.length > 0) {
      const c = new Matrix(present.map((name) => SENSORS[name].row.getRow(0)));
      const y = Matrix.columnVector(present.map((name) => data[name][k] - SENSORS[name].feedthrough * force));
      const cross = before.covariance.mmul(c.transpose());
      const gain = cross.mmul(inverse(c.mmul(cross).add(Matrix.diag(present.map((name) => SENSORS[name].noise ** 2)))));
      after = {
        mean: gain.mmul(y.sub(c.mmul(before.mean))).add(before.mean),
        covariance: Matrix.sub(before.covariance, gain.mmul(cross.transpose())),
      };
    }
    belief = {
      mean: A.mmul(after.mean).add(Matrix.mul(B, force)),
      covariance: A.mmul(after.covariance).mmul(A.transpose()).add(Q),
    };
    return { before, after };
  });
}

/** The largest difference between a run's states and deviations, and those of some beliefs. */
export function largestGap(means, deviations, beliefs) {
  const gaps = beliefs.flatMap(({ mean, covariance }, k) =>
    [0, 1].flatMap((i) => [means[k][i] - mean.get(i, 0), deviations[k][i] - Math.sqrt(covariance.get(i, i))]),
  );
  return Math.max(...gaps.map(Math.abs));
}
