import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { createRandom } from '../../../core/index.ts';
import { replayer } from './replay.ts';

const fit = (params) =>
  replayer({ type: 'rls', params }, { regressors: 2, measurement: 1 }, ['estimate', 'deviation', 'innovation']);
const random = createRandom(4);
const regressors = Array.from({ length: 40 }, () => [1, 5 * random.normal()]);
const measurement = regressors.map(([, current]) => 3.7 - 0.02 * current + 0.002 * random.normal());

describe('rls', () => {
  it.each([1, 0.9])('equals weighted least squares with forgetting %f', (forgetting) => {
    const run = fit({ forgetting, measurementNoise: 0.002 })({ regressors, measurement });
    const weights = Matrix.diag(regressors.map((_, k) => forgetting ** (39 - k) / 0.002 ** 2));
    const weighted = new Matrix(regressors).transpose().mmul(weights);
    const covariance = inverse(weighted.mmul(new Matrix(regressors)));
    const best = covariance.mmul(weighted).mmul(Matrix.columnVector(measurement));
    for (const i of [0, 1]) {
      expect(run.estimate[39][i]).toBeCloseTo(best.get(i, 0), 10);
      expect(run.deviation[39][i]).toBeCloseTo(Math.sqrt(covariance.get(i, i)), 10);
    }
  });

  it('does not wind up while a regressor is idle', () => {
    const idle = { regressors: new Array(300).fill([1, 0]), measurement: new Array(300).fill(3.7) };
    const run = fit({ forgetting: 0.8, initial: [0, -0.02], initialDeviation: [10, 0.01] })(idle);
    expect(run.deviation[299][1]).toBeCloseTo(0.01, 12);
    expect(run.estimate[299]).toEqual([expect.closeTo(3.7, 9), -0.02]);
  });

  it('skips a sample with a NaN', () => {
    const run = fit({})({ regressors, measurement: measurement.with(5, Number.NaN) });
    expect(run.estimate[5]).toEqual(run.estimate[4]);
    expect(run.innovation[5]).toEqual([0]);
  });

  it('refuses a first guess of another length', () => {
    expect(() => fit({ initial: [1, 2, 3] })({ regressors, measurement })).toThrow(
      /"initial".*each of the 2 regressors/,
    );
  });
});
