import { describe, expect, it } from 'vitest';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';

const equations = (params, record) => ({ blocks: { it: { type: 'equations', params } }, record });

describe.each(['shooting', 'bisection'])('%s', (loops) => {
  it('finds a root far from its guess, at every step of an explicit method', () => {
    const cubic = equations(
      { states: { x: 0 }, unknowns: { z: 0 }, equations: ['0 = z^3 - 1000 * (1 + t)^3', 'der(x) = z'] },
      { x: 'it.x' },
    );
    const { final, stats } = solveDiagram(cubic, { solver: { loops, method: 'rk4', step: 0.5, stop: 2 } });
    expect(final.x).toBeCloseTo(40, 8);
    expect(stats.jacobians).toBe(0);
  });

  it("sweeps Bratu's boundary-value problem to its closed form", () => {
    const count = 199;
    const u = (i) => (i < 1 || i > count ? '0' : `u${i}`);
    const nodes = Array.from({ length: count }, (_, i) => i + 1);
    const params = {
      unknowns: Object.fromEntries(nodes.map((i) => [u(i), 0])),
      equations: nodes.map((i) => `0 = ${u(i - 1)} - 2 * ${u(i)} + ${u(i + 1)} + exp(${u(i)}) / ${(count + 1) ** 2}`),
    };
    const solver = { loops, loopTolerance: 1e-10, stop: 0 };
    const { final, stats } = solveDiagram(equations(params, { middle: 'it.u100' }), { solver });
    expect(final.middle).toBeCloseTo(2 * Math.log(Math.cosh(1.5171646 / 4)), 5);
    expect(stats.sweeps).toBeLessThan(loops === 'shooting' ? 15 : 40);
  });

  it('names the unknown that has no value', () => {
    const hopeless = equations({ unknowns: { z: 1 }, equations: ['0 = z^2 + 1'] }, { z: 'it.z' });
    expect(() => solveDiagram(hopeless, { solver: { loops, stop: 1 } })).toThrow(/Shooting finds no value of "z"/);
  });
});

describe('shooting', () => {
  it('holds a voltage and rests a cell that is itself solved by shooting', () => {
    const steps = ['Discharge at 2C for 60 seconds', 'Rest for 20 seconds', 'Hold at 4.1 V for 20 seconds'];
    const simulation = compileDiagram('diagrams/papers/wickramanayake-2024-shooting-p2d.json', {
      set: { steps, nx: 4 },
    });
    const [shot, solved] = ['shooting', 'newton'].map(
      (loops) => simulation.solve({ solver: { loops, loopTolerance: 1e-8 } }).final,
    );
    expect(shot.voltage).toBeCloseTo(4.1, 7);
    expect(shot.current).toBeCloseTo(solved.current, 3);
  });

  it('refuses a loop that needs too many guesses, before it runs', () => {
    const names = ['a', 'b', 'c', 'd', 'e'];
    const unknowns = Object.fromEntries(names.map((name) => [name, 0]));
    const dense = equations({ unknowns, equations: names.map((name) => `0 = ${name} + ${names.join(' + ')} - 1`) });
    expect(() => compileDiagram({ ...dense, solver: { loops: 'shooting' } })).toThrow(
      /"it.a" does not follow from one guess.*newton/s,
    );
  });
});

describe('a staggered solver', () => {
  const errorAt = (method, step) => {
    const decay = equations(
      { states: { x: 1 }, unknowns: { z: 0 }, equations: ['0 = z + x', 'der(x) = z'] },
      { x: 'it.x' },
    );
    return Math.abs(solveDiagram(decay, { solver: { method, step, stop: 1 } }).final.x - Math.exp(-1));
  };

  it.each(['staggered', 'staggered-averaged'])('%s is of order 1', (method) => {
    expect(Math.log2(errorAt(method, 0.02) / errorAt(method, 0.01))).toBeCloseTo(1, 1);
  });

  it('is implicit in the states', () => {
    const stiff = equations({ states: { x: 1 }, equations: ['der(x) = -999 * x'] }, { x: 'it.x' });
    expect(solveDiagram(stiff, { solver: { method: 'staggered', step: 1, stop: 2 } }).final.x).toBeCloseTo(1e-6, 12);
  });
});
