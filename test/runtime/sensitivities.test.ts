import { describe, expect, it } from 'vitest';
import { compileDiagram } from '../support/simulate.ts';

const equations = (params, block, rest) => ({
  format: 1,
  params,
  blocks: { m: { type: 'equations', params: block } },
  record: { x: 'm.x' },
  ...rest,
});
const tight = { rtol: 1e-9, atol: 1e-9 };
const at = (result, name, time) => result.signals[name][result.time.lastIndexOf(time)];

describe('forward sensitivities', () => {
  it('match the closed form of a decay, by its rate, its first value and a parameter behind its rate', () => {
    const block = { states: { x: 'first' }, equations: ['der(x) = -rate * x'] };
    const diagram = equations({ tau: 2, rate: '1 / tau', first: 3 }, block, { output: { every: 0.5 } });
    const simulation = compileDiagram(diagram);
    const result = simulation.solve({ solver: { ...tight, stop: 3 }, sensitivities: ['tau', 'first'] });
    for (const t of [0, 0.5, 3]) {
      expect(at(result, 'd(x)/d(tau)', t)).toBeCloseTo(((3 * t) / 4) * Math.exp(-t / 2), 6);
      expect(at(result, 'd(x)/d(first)', t)).toBeCloseTo(Math.exp(-t / 2), 6);
    }
    const pinned = simulation.solve({ solver: { stop: 3 }, set: { rate: 1 }, sensitivities: ['tau'] });
    expect(pinned.final['d(x)/d(tau)']).toBe(0);
  });

  it('follow a ball through a bounce', () => {
    const block = {
      states: { x: 'height', v: 0 },
      equations: ['der(x) = v', 'der(v) = -10'],
      events: [{ when: 'x < 0', set: { v: '-e * v' } }],
    };
    const simulation = compileDiagram(equations({ height: 5, e: 0.5 }, block));
    const { final } = simulation.solve({ solver: { ...tight, stop: 1.5 }, sensitivities: ['height', 'e'] });
    // It lands at T = sqrt(height / 5) = 1, and then x = 10 e T (t - T) - 5 (t - T)^2.
    expect(final['d(x)/d(e)']).toBeCloseTo(5, 5);
    expect(final['d(x)/d(height)']).toBeCloseTo((5 * 0.5 - 5 + 5) / 10, 5);
  });

  it("match finite differences on a DFN, across a cycler's located and planned steps", () => {
    const steps = ['Discharge at {rate}C until 3.6 V', 'Rest for 5 minutes', 'Hold at 3.9 V for 20 minutes'];
    const simulation = compileDiagram({
      format: 1,
      cell: 'lg-m50',
      params: { rate: 1.5 },
      blocks: {
        cycler: { type: 'cycler', params: { steps } },
        cell: { type: 'cell/dfn', params: { nx: 4, nr: 6, soc: 0.9 } },
      },
      wires: [
        ['cycler.current', 'cell.current'],
        ['cell.voltage', 'cycler.voltage'],
      ],
      record: { voltage: 'cell.voltage', current: 'cycler.current' },
      output: { times: [0, 200, 600, 800, 1500] },
      solver: tight,
    });
    const names = ['rate', 'cell.soc', 'cell.negative.thickness', 'cell.positive.diffusivity.scale'];
    const result = simulation.solve({ sensitivities: names });
    for (const name of names) {
      const value = simulation.parameter(name).value;
      const [above, below] = [1, -1].map((sign) => simulation.solve({ set: { [name]: value * (1 + sign * 1e-4) } }));
      for (const signal of ['voltage', 'current']) {
        for (const t of [0, 200, 600, 800, 1500]) {
          const expected = (at(above, signal, t) - at(below, signal, t)) / 2e-4;
          const found = value * at(result, `d(${signal})/d(${name})`, t);
          expect(Math.abs(found - expected), `${signal} by ${name} at ${t}`).toBeLessThan(
            1e-3 * Math.abs(expected) + 2e-5,
          );
        }
      }
    }
  });

  it('are refused through a sampled block', () => {
    const simulation = compileDiagram({
      format: 1,
      blocks: { source: { type: 'constant' }, delay: { type: 'unit-delay', params: { sampleTime: 1 } } },
      wires: [['source.out', 'delay.in']],
      record: { x: 'delay.out' },
      solver: { stop: 3 },
    });
    expect(simulation.isDifferentiable).toBe(false);
    expect(() => simulation.solve({ sensitivities: ['source.value'] })).toThrow(/"delay".*sampled/);
  });
});
