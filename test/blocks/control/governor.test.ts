import { describe, expect, it } from 'vitest';
import { largestDifference, loop, runSamples, tank } from './loops.ts';

function govern(plant, request, params, count = 1, record = {}) {
  const extra = {
    blocks: { request: { type: 'constant', params: { value: request } } },
    wires: [['request.out', 'controller.request']],
  };
  const diagram = loop('governor', plant, params, extra);
  return runSamples({ ...diagram, record: { ...diagram.record, ...record } }, count);
}

describe('governor', () => {
  it('passes a harmless request, and then rides each limit in turn', () => {
    const limits = { 'move(u)': { max: 0.4 }, y: { max: 4 } };
    const { u, activeLimit } = govern(tank(), 1, { limits }, 7);
    expect(largestDifference(u, [0.4, 0.8, 1, 1, 0.8 / 1.5, 0.8 / 4.5, 0.8 / 13.5])).toBeLessThan(1e-8);
    expect(activeLimit).toEqual([1, 1, 0, 0, 2, 2, 2]);
  });

  it.each([
    [100, 4 / 10.5, 2],
    [-100, -2 / 10.5, 1],
  ])('gives the input that can last for the horizon, and the output then, asked for %d', (request, input, limit) => {
    const params = { limits: { y: { min: -2, max: 4 } }, horizon: 10, predicted: ['x'] };
    const { u, activeLimit, ahead } = govern(tank(), request, params, 1, { ahead: 'controller.x' });
    expect(largestDifference([u[0], activeLimit[0], ahead[0]], [input, limit, 10 * input])).toBeLessThan(1e-8);
  });

  it.each([
    ['y = u ^ 2 - u', 2],
    ['y = asinh(50 * u)', Math.sinh(2) / 50],
    ['y = exp(u)', Math.LN2],
    ['y = -log(1 - u)', 1 - Math.exp(-2)],
  ])('inverts %s', (output, root) => {
    expect(govern(tank(output), 30, { limits: { y: { max: 2 } }, horizon: 0 }).u[0]).toBeCloseTo(root, 6);
  });

  it('inverts the rate of an output that the input does not move at once', () => {
    const { u } = govern(tank('y = x ^ 2', 1), 30, { limits: { y: { max: 9, timeConstant: 2 } }, horizon: 0 });
    expect(u[0]).toBeCloseTo((9 - 1) / 2 / 2, 8);
  });

  it('lets the request lead back from a limit that is already passed, but no further out', () => {
    const run = (request) => govern(tank(undefined, 9), request, { limits: { y: { max: 4 } } });
    expect(run(-1)).toMatchObject({ u: [-1], status: [0] });
    expect(run(1)).toMatchObject({ u: [0], status: [3], activeLimit: [1] });
  });

  it('scales the last input in the proportional method, by steps that the gain bounds', () => {
    const params = { method: 'proportional', horizon: 0, initial: 1 };
    const free = govern(tank('y = 1 + sqrt(u)'), 30, { ...params, limits: { y: { max: 5 } } }, 3);
    expect(largestDifference(free.u, [4, 8, 4 * Math.sqrt(8)])).toBeLessThan(1e-8);
    const bounded = govern(tank('y = u'), 30, { ...params, minStep: 1.5, limits: { y: { max: 9, gain: 0.5 } } }, 4);
    expect(largestDifference(bounded.u, [5, 7, 8.5, 9])).toBeLessThan(1e-8);
  });
});
