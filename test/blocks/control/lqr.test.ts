import { describe, expect, it } from 'vitest';
import { cart, cartGain, largestDifference, loop, pendulum, runSamples, tank } from './loops.ts';

describe('lqr', () => {
  it("has the gain that Riccati's recursion converges to, about its target", () => {
    const track = { x: { target: 4, weight: 3 }, v: { weight: 0.5 }, u: { weight: 0.2 } };
    const { x, v, u } = runSamples(loop('lqr', cart(1, -0.3), { track, sampleTime: 0.25 }), 12, 0.25);
    const gain = cartGain({ step: 0.25, horizon: 500, q: [3, 0.5], r: 0.2 });
    expect(
      largestDifference(
        u,
        x.map((_, k) => -gain[0] * (x[k] - 4) - gain[1] * v[k]),
      ),
    ).toBeLessThan(1e-8);
  });

  it('counts an output that the input moves at once', () => {
    // For x+ = x + u and the cost (x + u)^2 + u^2, the gain is the golden ratio less one.
    const { u } = runSamples(loop('lqr', tank('y = x + u', 1), { track: { y: {}, u: {} } }), 1);
    expect(u[0]).toBeCloseTo((1 - Math.sqrt(5)) / 2, 8);
  });

  it('balances a pendulum within its torque', () => {
    const track = { x: { target: 'pi' }, u: { weight: 0.01 } };
    const params = { model: pendulum('pi'), track, limits: { u: { min: -5, max: 5 } }, sampleTime: 0.05 };
    const { x, u, activeLimit } = runSamples(loop('lqr', pendulum(2.8), params), 100, 0.05);
    expect([u[0], activeLimit[0], activeLimit.at(-1)]).toEqual([5, 2, 0]);
    expect(x.at(-1)).toBeCloseTo(Math.PI, 4);
  });

  it.each([
    [{ track: { x: {} } }, /Every input needs a weight/],
    [{ track: { x: {}, u: {} }, limits: { x: { max: 1 } } }, /Only inputs can be limited/],
  ])('refuses %j', (params, message) => {
    expect(() => runSamples(loop('lqr', cart(), params), 1)).toThrow(message);
  });
});
