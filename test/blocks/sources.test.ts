import { describe, expect, it } from 'vitest';
import { createRandom } from '../../core/index.ts';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';
import { around, expectClose, expectCurve, jumpTimes, looseIntegral, sample } from './harness.ts';

describe('sources', () => {
  it.each([
    ['clock', {}, (t) => t],
    ['step', { time: 1.5, initial: 2, final: [3, 4] }, (t) => (t < 1.5 ? [2, 2] : [3, 4])],
    ['step', { time: 0 }, () => 1],
    ['ramp', { time: 1, slope: -2, initial: 5 }, (t) => 5 - 2 * Math.max(t - 1, 0)],
    ['sine', { amplitude: 2, frequency: 0.3, phase: '90 deg', bias: 1 }, (t) => 1 + 2 * Math.cos(0.6 * Math.PI * t)],
    [
      'chirp',
      { initialFrequency: 1, finalFrequency: 2, duration: 2 },
      (t) => Math.sin(2 * Math.PI * (t < 2 ? t + (t * t) / 4 : 2 * t - 1)),
    ],
  ])('%s %j', (type, params, exact) => expectCurve(around(type, params), [0, 0.7, 1.5, 3.1], exact));

  it('takes its unit from its parameters', () => {
    expect(compileDiagram(around('ramp', { slope: '1 mA/s' })).channels[0].unit).toBe('A');
    expect(() => compileDiagram(around('step', { initial: '1 V', final: '1 A' }))).toThrow(/"final".*in A.*in V/);
  });

  it('puts the edges of pulses where they belong, without drift', () => {
    const result = solveDiagram(around('pulse', { period: 0.1, duty: 0.3, delay: 0.05 }), { solver: { stop: 100 } });
    const edges = jumpTimes(result, 'out');
    expect(edges).toHaveLength(2000);
    expectClose([edges[0], edges[1], edges.at(-1)], [0.05, 0.08, 99.98], 1e-12);
  });

  it.each([
    [{ period: 100, duty: 1e-5, amplitude: 1000 }, 10],
    [{ period: 10, count: 3, delay: 5 }, 15],
    [{ period: 10, count: 3, duty: 1 }, 30],
    [{ period: 10, duty: 1 }, 1000],
    [{ period: 10, duty: 0 }, 0],
  ])('gives pulses %j their whole area', (params, area) =>
    expectClose(looseIntegral(around('pulse', params), 1000), area, 1e-6),
  );

  it('does not let the solver skip whole periods of a sine', () => {
    const { stats } = solveDiagram(
      { ...around('integrator', {}, { in: { type: 'sine', params: { amplitude: 1e-12 } } }) },
      { solver: { stop: 50 } },
    );
    expect(stats.steps).toBeGreaterThanOrEqual(500);
  });

  it('repeats its noise for a seed', () => {
    const draw = (seed) => sample(around('noise', { seed }), [0.5, 1.5, 2.5]);
    expect(draw(1)).toEqual(draw(1));
    expect(new Set([...draw(1), ...draw(2)]).size).toBe(6);
  });

  it.each(['normal', 'uniform'])('gives %s noise its mean and deviation', (distribution) => {
    const source = { type: 'noise', params: { distribution, mean: 3, deviation: 2 } };
    const diagram = around('error-statistics', {}, { in: source, reference: 3 }, ['rms', 'mean']);
    const { final } = solveDiagram(diagram, { solver: { stop: 10_000 } });
    // Four standard errors.
    expectClose([final.mean, final.rms], [0, 2], 0.08);
  });
});

describe('the random generator', () => {
  it('is xoshiro128**', () => {
    const random = createRandom(0);
    random.state.set([1, 2, 3, 4]);
    // The reference implementation's first four words from this state.
    const words = [11520, 0, 5927040, 70819200];
    const join = (high, low) => ((high >>> 5) * 2 ** 26 + (low >>> 6)) / 2 ** 53;
    expect([random.uniform(), random.uniform()]).toEqual([join(words[0], words[1]), join(words[2], words[3])]);
  });

  it('gives normal tails, and unrelated streams', () => {
    const [a, b, count] = [createRandom(1, 'a'), createRandom(1, 'b'), 100_000];
    const pairs = Array.from({ length: count }, () => [a.normal(), b.normal()]);
    expectClose(pairs.filter(([x]) => Math.abs(x) > 1.96).length / count, 0.05, 0.003);
    expectClose(pairs.reduce((total, [x, y]) => total + x * y, 0) / count, 0, 0.013);
  });
});
