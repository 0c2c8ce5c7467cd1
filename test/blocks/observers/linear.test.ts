import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { A, cartData, cartObserver, largestGap, textbookKalman } from './cart.ts';

const data = cartData(1, 30);
const corrected = (samples, measured) => textbookKalman(samples, measured).map(({ after }) => after);
const gap = (run, beliefs) => largestGap(run.state, run.stateDeviation, beliefs);

describe.each([
  ['kalman', {}],
  ['ekf', {}],
  ['ukf', {}],
  ['ukf', { alpha: 0.5, beta: 0, kappa: 2, firstCorrection: 'plain' }],
  ['cdkf', {}],
  ['cdkf', { firstCorrection: 'plain' }],
])('%s %o on a linear model', (type, params) => {
  const observe = cartObserver(type, params);

  it('equals the Kalman filter', () => {
    expect(gap(observe(data), corrected(data))).toBeLessThan(1e-9);
  });

  it('skips missing readings, one by one', () => {
    const lose = (values, every) => values.map((value, k) => (k % every === 0 ? Number.NaN : value));
    const patchy = { ...data, position: lose(data.position, 2), mixed: lose(data.mixed, 3) };
    const run = observe(patchy);
    expect(gap(run, corrected(patchy))).toBeLessThan(1e-9);
    expect(run.innovation[6]).toEqual([0, 0]);
  });

  it('by default gives the estimate before the latest readings', () => {
    const predicted = textbookKalman(data).map(({ before }) => before);
    expect(gap(cartObserver(type, { ...params, timing: 'predicted' })(data), predicted)).toBeLessThan(1e-9);
  });
});

describe.each([
  ['enkf', 'members', { update: 'perturbed' }],
  ['particle-filter', 'particles', {}],
  ['particle-filter', 'particles', { bandwidth: 0 }],
])('%s by its %s %o', (type, size, params) => {
  it('converges to the Kalman filter', () => {
    const short = cartData(2, 12);
    const [few, many] = [20, 4000].map((count) =>
      gap(cartObserver(type, { ...params, [size]: count })(short), corrected(short)),
    );
    expect(many).toBeLessThan(0.03);
    expect(many).toBeLessThan(few / 4);
  });
});

describe('the square-root ensemble', () => {
  it('equals the Kalman filter once it has members enough for the noise too', () => {
    expect(gap(cartObserver('enkf', { members: 6 })(data), corrected(data))).toBeLessThan(1e-9);
  });

  it('is exact with three members while there is no process noise', () => {
    const still = { processCovariance: Matrix.zeros(2, 2).to2DArray() };
    const [ensemble, exact] = [
      cartObserver('enkf', { ...still, members: 3 })(data),
      cartObserver('kalman', still)(data),
    ];
    for (const port of ['state', 'stateDeviation']) {
      for (const [k, value] of exact[port].flat().entries()) expect(ensemble[port].flat()[k]).toBeCloseTo(value, 10);
    }
  });
});

describe.each([
  ['kalman', {}],
  ['kalman', { steadyState: true }],
  ['ekf', {}],
  ['ukf', {}],
  ['cdkf', {}],
  ['enkf', { members: 100 }],
  ['enkf', { members: 100, update: 'perturbed' }],
  ['particle-filter', {}],
  ['luenberger', { timeConstant: 3 }],
])('%s %o over 100 seeds', (type, params) => {
  it('has normalised errors and innovations that pass a chi-square test', () => {
    const observe = cartObserver(type, params);
    const last = 7;
    const sums = [0, 0, 0];
    for (let seed = 0; seed < 100; seed++) {
      const samples = cartData(100 + seed, last + 1);
      const run = observe(samples, type === 'enkf' || type === 'particle-filter' ? { 'subject.seed': seed } : {});
      for (const i of [0, 1])
        sums[i] += ((run.state[last][i] - samples.truth[last][i]) / run.stateDeviation[last][i]) ** 2;
      sums[2] += (run.innovation[last][0] / run.innovationDeviation[last][0]) ** 2;
    }
    // The 0.5% and 99.5% points for 100 degrees of freedom.
    for (const sum of sums) expect(sum).toSatisfy((value) => value > 67.33 && value < 140.17);
  });
});

describe('fixed gains', () => {
  const long = cartData(3, 60);
  const quiet = { force: new Array(12).fill(0), position: new Array(12).fill(1) };
  const errorsOf = (params) =>
    cartObserver('luenberger', { measured: ['position'], ...params })(quiet).state.map(([position]) => position - 1);

  it('the steady-state filter becomes the Kalman filter', () => {
    const { state, stateDeviation } = cartObserver('kalman', { steadyState: true })(long);
    expect(largestGap(state.slice(50), stateDeviation.slice(50), corrected(long).slice(50))).toBeLessThan(1e-9);
  });

  it("the error obeys the poles' characteristic equation", () => {
    const [p, q] = [Math.exp(-0.3), Math.exp(-1)];
    const e = errorsOf({ poles: [-0.3, -1] });
    expect(Math.abs(e[3])).toBeGreaterThan(1e-3);
    for (let k = 2; k < e.length; k++) expect(e[k] - (p + q) * e[k - 1] + p * q * e[k - 2]).toBeCloseTo(0, 10);
  });

  it('a time constant puts every pole there', () => {
    const placed = errorsOf({ poles: -0.25 });
    for (const [k, error] of errorsOf({ timeConstant: 4 }).entries()) expect(error).toBeCloseTo(placed[k], 5);
  });

  it('a given gain is used as it is', () => {
    // The dead-beat gain of a double integrator.
    expect(errorsOf({ gain: [1, 1] }).slice(1)).toEqual(new Array(11).fill(expect.closeTo(0, 10)));
  });
});

describe('the smoother', () => {
  it('equals the Rauch-Tung-Striebel pass over each interval, one interval late', () => {
    const length = 10;
    const beliefs = textbookKalman(data);
    const smoothed = beliefs.map(({ after }) => after);
    for (let k = smoothed.length - 2; k >= 0; k--) {
      if ((k + 1) % length === 0) continue;
      const [{ after }, { before }, next] = [beliefs[k], beliefs[k + 1], smoothed[k + 1]];
      const gain = after.covariance.mmul(A.transpose()).mmul(inverse(before.covariance));
      smoothed[k] = {
        mean: gain.mmul(Matrix.sub(next.mean, before.mean)).add(after.mean),
        covariance: gain
          .mmul(Matrix.sub(next.covariance, before.covariance))
          .mmul(gain.transpose())
          .add(after.covariance),
      };
    }
    const run = cartObserver('smoother', { interval: length }, ['x', 'v', 'xDeviation', 'vDeviation', 'delay'])(data);
    const join = (first, second) => first.map((value, k) => [...value, ...second[k]]).slice(length);
    expect(
      largestGap(join(run.x, run.v), join(run.xDeviation, run.vDeviation), smoothed.slice(0, -length)),
    ).toBeLessThan(1e-9);
    expect(run.delay.flat().slice(length - 1, length + 1)).toEqual([0, length]);
  });
});
