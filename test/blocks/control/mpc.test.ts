import { describe, expect, it } from 'vitest';
import { compileDiagram, inspectDiagram, solveDiagram } from '../../support/simulate.ts';
import { cart, cartGain, largestDifference, loop, pendulum, runSamples, tank } from './loops.ts';

const [OK, SOFT, , INFEASIBLE, FAILED] = [0, 1, 2, 3, 4];
const constant = (value) => ({ type: 'constant', params: { value } });
const fill = { track: { x: { target: 10 } }, horizon: 4 };
const firstInput = (params, plant = tank()) => runSamples(loop('mpc', plant, params), 1).u[0];

describe('mpc without limits', () => {
  it.each(['linear', 'relinearised', 'nonlinear'])('equals the finite-horizon LQR in %s mode', (mode) => {
    const track = { x: { weight: 3, terminalWeight: 20 }, v: { weight: 0.5, terminalWeight: 7 }, u: { weight: 0.2 } };
    const { x, v, u } = runSamples(loop('mpc', cart(1, -0.3), { mode, track, horizon: 6, sampleTime: 0.25 }), 12, 0.25);
    const gain = cartGain({ step: 0.25, horizon: 6, q: [3, 0.5], final: [20, 7], r: 0.2 });
    const regulated = x.map((_, k) => -gain[0] * x[k] - gain[1] * v[k]);
    expect(largestDifference(u, regulated)).toBeLessThan(1e-9);
  });

  // With one move u from x = 0, the store holds a_k u after step k, and the best u is 10 sum(a) / (sum(a^2) + weight).
  const half = Math.LOG2E;
  it.each([
    ['a held tail', { controlHorizon: 1 }, [1, 2, 3, 4]],
    ['a zero tail', { controlHorizon: 1, tail: 'zero' }, [1, 1, 1, 1]],
    ['an exponential tail', { controlHorizon: 1, tail: 'exponential', tailTime: half }, [1, 1.5, 1.75, 1.875]],
    ['a blocked move', { blocking: [3], tail: 'zero' }, [1, 2, 3, 3]],
    ['longer steps', { controlHorizon: 1, predictionStep: 2 }, [2, 4, 6, 8]],
  ])('plans with %s', (_, params, reach) => {
    const sum = (power) => reach.reduce((total, a) => total + a ** power, 0);
    expect(firstInput({ ...fill, moveWeight: 2, ...params })).toBeCloseTo((10 * sum(1)) / (sum(2) + 2), 9);
  });

  it('allows for the sample that a delayed move waits', () => {
    const { u, x } = runSamples(loop('mpc', tank(), { ...fill, delay: true, initial: 3 }), 4);
    expect(largestDifference(u, [3, 7, 0, 0])).toBeLessThan(1e-8);
    expect(x[3]).toBeCloseTo(10, 8);
  });

  it('follows a target on a port against a measured disturbance', () => {
    const plant = {
      type: 'equations',
      params: { inputs: ['u', 'leak'], states: { x: 0 }, equations: ['der(x) = u - leak'] },
    };
    const extra = {
      blocks: { leak: constant(2), target: constant(5) },
      wires: [
        ['leak.out', 'plant.leak'],
        ['leak.out', 'controller.leak'],
        ['target.out', 'controller.xTarget'],
      ],
    };
    const { u } = runSamples(
      loop('mpc', plant, { track: { x: {} }, disturbances: ['leak'], mode: 'linear' }, extra),
      3,
    );
    expect(largestDifference(u, [7, 2, 2])).toBeLessThan(1e-8);
  });

  it('shares the work between two inputs by their weights', () => {
    const plant = {
      type: 'equations',
      params: { inputs: ['u', 'w'], states: { x: 0 }, equations: ['der(x) = u + w'] },
    };
    const track = { x: { target: 7 }, u: { weight: 1 }, w: { weight: 2 } };
    const { u, w } = runSamples(loop('mpc', plant, { track, horizon: 1 }), 1);
    expect(largestDifference([u[0], w[0]], [2.8, 1.4])).toBeLessThan(1e-9);
  });
});

describe('mpc with limits', () => {
  it.each(['active-set', 'hildreth'])('rides the move, input and output limits in turn with %s', (solver) => {
    const limits = { 'move(u)': { max: 0.4 }, u: { min: 0, max: 1 }, y: { max: 4 } };
    const { u, y, before, activeLimit, status } = runSamples(
      loop('mpc', tank(), { ...fill, limits, solver, horizon: 1 }),
      8,
    );
    // On the output limit, x + u + u / 2 = 4 at the end of each step.
    expect(largestDifference(u, [0.4, 0.8, 1, 1, 0.8 / 1.5, 0.8 / 4.5, 0.8 / 13.5, 0.8 / 40.5])).toBeLessThan(1e-6);
    expect(activeLimit).toEqual([1, 1, 3, 3, 4, 4, 4, 4]);
    expect(Math.max(...y, ...before.y)).toBeLessThan(4 + 1e-6);
    expect(new Set(status)).toEqual(new Set([OK]));
  });

  it('names its limits', () => {
    const diagram = loop('mpc', tank(), { ...fill, limits: { u: { max: 1, min: 0 }, y: { max: 4 } } });
    const channel = compileDiagram(diagram).channels.find(({ name }) => name === 'activeLimit');
    expect(channel.labels).toEqual(['none', 'u min', 'u max', 'y max']);
  });

  it('limits the jump of an output that falls afterwards', () => {
    expect(firstInput({ ...fill, limits: { y: { max: 1 } } }, tank('y = 2 * u - x'))).toBeCloseTo(0.5, 8);
  });

  it('limits every element of a vector', () => {
    expect(firstInput({ ...fill, limits: { y: { max: 1 } } }, tank('y = [1, 4, 2] * u'))).toBeCloseTo(0.25, 8);
  });

  it('brakes in time for a wall', () => {
    const limits = { u: { min: -1, max: 1 }, x: { max: 5 } };
    const params = { track: { x: { target: 9 } }, limits, sampleTime: 0.25, horizon: 16 };
    const { x, status } = runSamples(loop('mpc', cart(0), params), 40, 0.25);
    expect(Math.max(...x)).toBeCloseTo(5, 6);
    expect(new Set(status)).toEqual(new Set([OK]));
  });

  it('solves for a curved limit only in the nonlinear mode', () => {
    const run = (mode) =>
      firstInput({ ...fill, mode, initial: 1, tolerance: 1e-6, limits: { y: { max: 4 } } }, tank('y = u ^ 2'));
    expect(run('nonlinear')).toBeCloseTo(2, 8);
    expect(run('relinearised')).toBeCloseTo(2.5, 8);
  });

  it('trades a soft limit against the cost, inside a hard one', () => {
    const run = (x) => runSamples(loop('mpc', tank(), { ...fill, horizon: 1, limits: { x } }), 1);
    const soft = run({ max: 2, penalty: 3 });
    expect([soft.u[0], soft.status[0]]).toEqual([expect.closeTo((10 + 3 * 2) / 4, 8), SOFT]);
    expect(run([{ max: 2, penalty: 3 }, { max: 3 }]).u[0]).toBeCloseTo(3, 8);
    expect(firstInput({ ...fill, horizon: 1, limits: { 'move(u)': { max: 1, penalty: 2 } } })).toBeCloseTo(4, 8);
  });

  it('backs off by a margin and by deviations', () => {
    const extra = { blocks: { spread: constant(0.25) }, wires: [['spread.out', 'controller.xDeviation']] };
    const limits = { x: { max: 4, margin: 0.1, deviations: 2 } };
    expect(runSamples(loop('mpc', tank(), { ...fill, limits }, extra), 2).x[1]).toBeCloseTo(3.4, 8);
  });

  it.each([0, 7])('comes to a limit with a time constant along an exponential, from %d', (start) => {
    const { x } = runSamples(
      loop('mpc', tank(undefined, start), { ...fill, limits: { x: { max: 4, timeConstant: 3 } } }),
      6,
    );
    expect(
      largestDifference(
        x,
        x.map((_, t) => 4 + (start - 4) * Math.exp(-t / 3)),
      ),
    ).toBeLessThan(1e-7);
  });

  it("keeps the plant's limit with a biased model once the output is measured", () => {
    const params = { ...fill, model: tank('y = x - 0.7'), limits: { u: { min: -1, max: 0.2 }, y: { max: 4 } } };
    const run = (more, extra) =>
      Math.max(...runSamples(loop('mpc', tank('y = x'), { ...params, ...more }, extra), 30).y);
    expect(run({})).toBeCloseTo(4.7, 6);
    expect(run({ measured: ['y'], correctionTime: 1 }, { wires: [['plant.y', 'controller.y']] })).toBeCloseTo(4, 6);
  });

  it('swings a pendulum up with too little torque to lift it', () => {
    const params = {
      track: {
        x: { target: 'pi', weight: 1, terminalWeight: 100 },
        v: { weight: 0.1, terminalWeight: 10 },
        u: { weight: 0.01 },
      },
      limits: { u: { min: -6, max: 6 } },
      sampleTime: 0.1,
      horizon: 25,
    };
    const { x, u } = runSamples(loop('mpc', pendulum(), params), 70, 0.1);
    expect(x.at(-1)).toBeCloseTo(Math.PI, 2);
    expect(Math.max(...u.map(Math.abs))).toBeLessThanOrEqual(6);
  });

  it('goes on from a saved state as if it had not stopped', () => {
    const params = { ...fill, delay: true, moveWeight: 5, limits: { y: { max: 6 } } };
    const diagram = { ...loop('mpc', tank(), params), solver: { stop: 8 } };
    const run = compileDiagram(diagram).start();
    run.advanceTo(2.5);
    const from = JSON.parse(JSON.stringify(run.snapshot()));
    expect(solveDiagram(diagram, { from }).final.x).toBeCloseTo(solveDiagram(diagram).final.x, 6);
  });
});

describe('mpc in trouble', () => {
  it.each([
    ['nonlinear', 'active-set'],
    ['linear', 'active-set'],
    ['relinearised', 'hildreth'],
  ])('applies the safe input while no plan is feasible, then recovers (%s, %s)', (mode, solver) => {
    const limits = { u: { min: -1, max: 1 }, x: { max: 4 } };
    const { u, status, warnings } = runSamples(
      loop('mpc', tank(undefined, 6.5), { ...fill, mode, solver, limits, safeInput: -9 }),
      4,
    );
    expect(status).toEqual([INFEASIBLE, INFEASIBLE, OK, OK]);
    expect(largestDifference(u, [-1, -1, -0.5, 0])).toBeLessThan(1e-6);
    expect(warnings.join()).toContain('safe input');
  });

  it('applies the safe input where its model has no value', () => {
    const params = { ...fill, model: tank('y = sqrt(1 - x)'), limits: { y: { max: 9 } }, safeInput: 0.25 };
    const { u, status } = runSamples(loop('mpc', tank(undefined, 2), params), 2);
    expect([u, status]).toEqual([
      [0.25, 0.25],
      [FAILED, FAILED],
    ]);
  });

  it.each([
    [{ limits: { z: { max: 1 } } }, /"z"/],
    [{ limits: { y: { maximum: 1 } } }, /"limits".*"y" has no setting "maximum"/],
    [{ limits: { y: {} } }, /needs a "min" or a "max"/],
    [{ limits: ['y < 1'] }, /an entry for each signal/],
    [{ limits: { y: { max: 'nope' } } }, /In "max" of "y": "nope" is not defined/],
    [{ limits: { y: { min: 2, max: 1 } } }, /No value of "y" is at least 2 and at most 1/],
    [{ limits: { y: { max: 1, margin: -1 } } }, /In "margin" of "y": Expected 0 or more/],
    [{ limits: { 'move(y)': { max: 1 } } }, /"y" is not an input that this controller sets/],
    [{ limits: { u: { max: 1, timeConstant: 1 } } }, /only the model's outputs take/],
    [{ track: {} }, /at least one signal/],
    [{ blocking: [1, 1.5] }, /whole number of steps/],
    [{ blocking: [1, 2], controlHorizon: 2 }, /not both/],
    [{ safeInput: [0, 0] }, /"safeInput".*one value, not 2/],
    [{ horizon: 2000 }, /2000 free inputs, but may have 500/],
  ])('refuses %j', (params, message) => {
    expect(() => runSamples(loop('mpc', tank(), { ...fill, ...params }), 1)).toThrow(message);
  });

  it("holds a limit to its signal's unit", () => {
    const params = { model: 'cell/spm', track: { soc: { target: 1 } }, limits: { voltage: { max: '4 A' } } };
    const { problems } = inspectDiagram({ cell: 'lg-m50', blocks: { charger: { type: 'mpc', params } } });
    expect(problems).toMatchObject([
      { block: 'charger', param: 'limits', message: expect.stringMatching(/in V, but "4 A"/) },
    ]);
  });
});
