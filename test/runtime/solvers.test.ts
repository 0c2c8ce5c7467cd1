import { describe, expect, it } from 'vitest';
import { METHODS } from '../../runtime/index.ts';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';
import { equations } from './equations.ts';

// Both have the solution x = exp(sin t).
const PROBLEMS = {
  ODE: compileDiagram(
    equations({ states: { x: 1 }, equations: ['der(x) = x * cos(t) + 0.5 * (exp(2 * sin(t)) - x^2)'] }),
  ),
  DAE: compileDiagram(
    equations({
      states: { x: 1 },
      unknowns: { z: 1 },
      equations: ['der(x) = z * cos(t) + 0.5 * (exp(2 * sin(t)) - z^2)', '0 = z^3 + z - x^3 - x'],
    }),
  ),
};
const EXACT = Math.exp(Math.sin(2));
const VARIABLE = Object.keys(METHODS).filter((method) => !METHODS[method].hasFixedStep);

describe.each(Object.entries(PROBLEMS))('on a nonlinear %s', (_, simulation) => {
  const errorOf = (solver) => Math.abs(simulation.solve({ solver: { stop: 2, ...solver } }).final.x - EXACT);

  it.each([
    ['euler', 1],
    ['backward-euler', 1],
    ['sdirk2', 2],
    ['rk4', 4],
  ])('%s has order %i', (method, order) => {
    const [coarse, fine] = [1 / 64, 1 / 128].map((step) => errorOf({ method, step, rtol: 1e-13, atol: 1e-13 }));
    expect(Math.log2(coarse / fine)).toBeCloseTo(order, 0.7);
  });

  // The tolerance is loose enough that every step is the longest allowed.
  it.each([
    ['rosenbrock', 4],
    ['dormand-prince', 5],
  ])('%s has order %i', (method, order) => {
    const [coarse, fine] = [1 / 16, 1 / 32].map((maxStep) => errorOf({ method, maxStep, rtol: 1e-6 }));
    expect(Math.log2(coarse / fine)).toBeCloseTo(order, 0);
  });

  it('bdf reaches order 5: its error falls as that power of the number of steps', () => {
    const times = Array.from({ length: 200 }, (_, i) => (i + 1) / 10);
    const [coarse, fine] = [1e-7, 1e-11].map((rtol) => {
      const { time, signals, stats } = simulation.solve({
        solver: { method: 'bdf', rtol, atol: rtol, maxStep: 20 },
        output: { times },
      });
      return { steps: stats.steps, error: Math.hypot(...time.map((t, i) => signals.x[i] - Math.exp(Math.sin(t)))) };
    });
    const measured = Math.log(coarse.error / fine.error) / Math.log(fine.steps / coarse.steps);
    expect(measured).toBeCloseTo(5, 0);
  });

  it.each(VARIABLE)('%s stays near its tolerance between steps too', (method) => {
    const { time, signals } = simulation.solve({
      solver: { method, stop: 10, rtol: 1e-7, atol: 1e-7 },
      output: { every: 0.01 },
    });
    expect(Math.max(...time.map((t, i) => Math.abs(signals.x[i] - Math.exp(Math.sin(t)))))).toBeLessThan(5e-6);
  });
});

describe('rosenbrock under an input that jumps often', () => {
  const heldClock = (params) =>
    compileDiagram({
      blocks: {
        clock: { type: 'clock' },
        held: { type: 'hold' },
        plant: { type: 'equations', params: { inputs: ['u'], states: { x: 1 }, ...params } },
      },
      wires: [
        ['clock.out', 'held.in'],
        ['held.out', 'plant.u'],
      ],
      record: { x: 'plant.x' },
    });

  /** Of x' = -u x^(power + 1), for which x^-power is 1 plus `power` times the area under the stairs. */
  function errorsOf(power, period, rtol) {
    const equations = [`der(x) = -u * z^${power + 1}`, '0 = z^3 + z - x^3 - x'];
    const { time, signals } = heldClock({ unknowns: { z: 1 }, equations }).solve({
      set: { 'held.sampleTime': period },
      solver: { stop: 2, maxStep: 2, rtol, atol: rtol },
      output: { every: period / 4 },
    });
    return [...time].map((t, row) => {
      const stair = Math.floor(row / 4) * period;
      const area = (stair * (stair - period)) / 2 + stair * (t - stair);
      return Math.abs(signals.x[row] - (1 + power * area) ** (-1 / power));
    });
  }

  it('drops to order 3 where the tolerance leaves room', () => {
    const [coarse, fine] = [1 / 64, 1 / 128].map((period) => errorsOf(2, period, 1e-4).at(-1));
    expect(Math.log2(coarse / fine)).toBeCloseTo(3, 0);
  });

  it.each([1e-4, 1e-6, 1e-8, 1e-10])('stays within a tolerance of %s, between samples too', (rtol) => {
    // With a power of 1, the steps of order 3 happen to be exact, so their error says nothing of the rows between.
    for (const power of [1, 2]) expect(Math.max(...errorsOf(power, 1 / 128, rtol))).toBeLessThan(rtol);
  });

  it('takes two evaluations a step, not five', () => {
    const { stats } = heldClock({ equations: ['der(x) = u - x'] }).solve({
      set: { 'held.sampleTime': 0.001 },
      solver: { stop: 2 },
    });
    expect(stats.steps).toBeLessThan(2010);
    expect(stats.residuals / stats.steps).toBeCloseTo(2, 1);
  });

  it('sees a ripple that sets in with the period of the samples', () => {
    const ripple = heldClock({ equations: ['der(x) = u / 1e6 + (u > 0.95) * cos(20 * pi * t)'] });
    const { final } = ripple.solve({ set: { 'held.sampleTime': 0.1 }, solver: { stop: 2, maxStep: 2 } });
    expect(final.x).toBeCloseTo(1, 4);
  });
});

describe('a stiff diagram', () => {
  const stiff = compileDiagram(equations({ states: { x: 0 }, equations: ['der(x) = 1e5 * (cos(t) - x) - sin(t)'] }));

  it.each(['euler', 'rk4'])('blows %s up, which suggests another method', (method) => {
    expect(() => stiff.solve({ solver: { method, step: 0.01, stop: 10 } })).toThrow(/stiff.*(sdirk2|bdf)/s);
  });

  it('stalls dormand-prince, which says so', () => {
    expect(() => stiff.solve({ solver: { method: 'dormand-prince', stop: 10 } })).toThrow(/too stiff.*bdf/s);
  });

  it.each(['auto', 'rosenbrock', 'backward-euler', 'sdirk2'])('is no trouble to %s', (method) => {
    const { final, stats } = stiff.solve({
      solver: { method, stop: 10, step: METHODS[method]?.hasFixedStep ? 0.05 : undefined },
    });
    expect(final.x).toBeCloseTo(Math.cos(10), 5);
    expect(stats.steps).toBeLessThan(400);
  });
});

describe.each(VARIABLE)('%s', (method) => {
  it('retries a step that leaves the domain', () => {
    // A tank that drains to nearly nothing: x = (1 - t / 2)^2.
    const tank = equations({ states: { x: 1 }, equations: ['der(x) = -sqrt(x)'] });
    const { final } = solveDiagram(tank, { solver: { method, stop: 1.999, rtol: 1e-3, atol: 1e-10, maxStep: 5 } });
    expect(Math.sqrt(final.x)).toBeCloseTo(0.0005, 2);
  });

  it('names the state that escapes to infinity, and the time', () => {
    const escaping = equations({ states: { x: 1 }, equations: ['der(x) = x^2'] });
    expect(() => solveDiagram(escaping, { solver: { method, stop: 2 } })).toThrow(
      /(0\.9999|1\.0000)\d* s.*\bit\b.*"x"/s,
    );
  });

  it('changes pivots when a constraint comes to hold another unknown', () => {
    const swapping = equations(
      {
        states: { x: 0 },
        unknowns: { a: 1, b: 1 },
        equations: ['der(x) = a', '0 = if(t < 1, a - 2, b - 12)', '0 = if(t < 1, b - a, b - 4 * a)'],
      },
      ['x', 'b'],
    );
    const { final } = solveDiagram(swapping, { solver: { method, stop: 2 } });
    expect([final.x, final.b]).toEqual([expect.closeTo(5, 9), expect.closeTo(12, 9)]);
  });
});

describe('the start of a run', () => {
  it.each([
    ['a guess where the slope is zero', '0 = z^2 - 4', 0, 2],
    ['a guess from which Newton diverges', '0 = atan(z - 1)', 30, 1],
    ['a steep exponential', '0 = sinh(40 * z) - 1e6', 0, Math.asinh(1e6) / 40],
    ['a guess outside the domain', '0 = log(z) - 1', 0, Math.E],
  ])('is found from %s', (_, constraint, z, root) => {
    const { final } = solveDiagram(equations({ unknowns: { z }, equations: [constraint] }, ['z']), {
      solver: { stop: 1 },
    });
    expect(final.z).toBeCloseTo(root, 6);
  });

  it('names an unknown that has no value', () => {
    const hopeless = equations({ unknowns: { z: 1 }, equations: ['0 = exp(z) + z^2 + 1'] }, ['z']);
    expect(() => solveDiagram(hopeless, { solver: { stop: 1 } })).toThrow(/\bit\b.*"z"/s);
  });
});

describe('auto', () => {
  const driven = (source) => ({
    blocks: { source, area: { type: 'integrator' } },
    wires: [['source.out', 'area.in']],
    solver: { stop: 1 },
  });

  it.each([
    ['bdf', 'a smooth diagram', { type: 'sine' }, {}],
    ['rosenbrock', 'one whose input jumps often', { type: 'noise', params: { sampleTime: 0.1 } }, {}],
    ['sdirk2', 'a fixed step', { type: 'sine' }, { step: 0.1 }],
  ])('chooses %s for %s', (method, _, source, solver) => {
    expect(solveDiagram(driven(source), { solver }).stats.method).toBe(method);
  });
});

describe('the work of a DFN discharge', () => {
  const simulation = compileDiagram('diagrams/dfn-discharge.json');

  it.each([
    [1e-4, 170],
    [1e-6, 310],
  ])('at rtol %f is at most %i steps', (rtol, most) => {
    const { stats } = simulation.solve({ solver: { rtol, atol: rtol } });
    expect(stats.steps + stats.rejectedSteps).toBeLessThanOrEqual(most);
  });
});

describe('a DFN under a current that bends but never jumps', () => {
  it('has one row at each bend', () => {
    const load = { type: 'profile', params: { times: [0, 10, 20, 30], values: [1, 8, 2, 5] } };
    const diagram = {
      cell: 'lg-m50',
      blocks: { load, cell: { type: 'cell/dfn', params: { nx: 5, nr: 5 } } },
      wires: [['load.value', 'cell.current']],
    };
    expect([...solveDiagram(diagram, { record: { voltage: 'cell.voltage' }, output: { every: 10 } }).time]).toEqual([
      0, 10, 20, 30,
    ]);
  });
});
