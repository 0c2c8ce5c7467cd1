import { describe, expect, it } from 'vitest';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';
import { around, expectClose, expectCurve, jumpTimes, looseIntegral, sample, signal, TIGHT } from './harness.ts';

const block = (params, sources = {}) => around('equations', params, sources);

describe('equations', () => {
  it('takes assignments in any order, with vectors and parameters', () => {
    const params = {
      states: { x: [1, 2] },
      equations: ['out = sum(y)', 'y = 2 * x # doubled', 'der(x) = -[1, k] * x'],
    };
    expectCurve({ ...block(params), params: { k: 3 } }, [0.5, 1], (t) => 2 * Math.exp(-t) + 4 * Math.exp(-3 * t));
  });

  it('solves for unknowns, whichever side they stand on', () => {
    const params = { inputs: ['u'], unknowns: { out: 0, z: 1 }, equations: ['out^3 + out = u', 'z = cos(z)'] };
    expectCurve(block(params, { u: 't^3 + t' }), [1, 2], (t) => t, 1e-6);
  });

  it('starts a state from an input', () => {
    const params = { inputs: ['u'], states: { out: 'u' }, equations: 'der(out) = 1' };
    expectCurve(block(params, { u: 7 }), [2], () => 9);
  });

  it('locates comparisons, unless they are inside noEvent', () => {
    const run = (right) => solveDiagram(block({ equations: `out = ${right}` }), { solver: { ...TIGHT, stop: 2 } });
    expectClose(jumpTimes(run('t^2 > 2 ? 1 : 0'), 'out'), [Math.SQRT2]);
    expect(jumpTimes(run('noEvent(t^2 > 2) ? 1 : 0'), 'out')).toEqual([]);
  });

  it.each([
    ['mod(t, 10) < 0.01', 0.1],
    ['floor(t / 10)', 450],
    ['ceil(t / 10)', 550],
    ['round((t - 60) / 40)', -20],
    ['sign(t - 30)', 40],
  ])('never steps over the jumps of %s', (right, area) => {
    expectClose(looseIntegral(block({ equations: `out = ${right}` }), 100), area, 1e-6);
  });

  it('crosses a switch beyond which the old branch is undefined', () => {
    expectCurve(block({ states: { out: 0 }, equations: 'der(out) = t < 1 ? sqrt(1 - t) : 0' }), [3], () => 2 / 3, 1e-6);
  });

  it('runs events at times, fixed or kept in memory', () => {
    const params = {
      memory: { out: 0, next: 1 },
      equations: [],
      events: [
        { at: 'next', set: { out: 'out + 1', next: '2 * next' } },
        { at: '2.5 s', set: { out: 'out + 10' }, warn: 'ten more' },
      ],
    };
    expect(sample(block(params), [0.5, 1.5, 2.2, 3, 5])).toEqual([0, 1, 2, 12, 13]);
  });

  it('stops, stops on a limit, and fails', () => {
    const run = (action) =>
      solveDiagram(block({ equations: 'out = t', events: [{ whenever: 'out >= 2', ...action }] }), {
        solver: { stop: 5 },
      });
    expect(run({ stop: 'done' }).stop).toMatchObject({ kind: 'end', reason: 'done' });
    expect(run({ limit: 'too far' }).stop).toMatchObject({ kind: 'limit', reason: 'too far' });
    expect(() => run({ fail: 'broken' })).toThrow(/t = 2.*broken/);
  });

  it('gives its ports their stated units', () => {
    const params = { inputs: { i: 'A' }, outputs: { out: 'V' }, equations: 'out = 2 Ohm * i' };
    expect(compileDiagram(block(params, { i: signal(1, 'A') })).channels[0].unit).toBe('V');
    expect(() => compileDiagram(block(params, { i: signal(1, 'K') }))).toThrow(/"it", port "i"/);
  });

  it.each([
    [{ equations: ['out = a', 'a = b', 'b = a'] }, /a -> b -> a.*unknowns/],
    [{ equations: ['out = 1', 'out = 2'] }, /"out" is defined twice/],
    [{ equations: 'out == 1' }, /exactly one "="/],
    [{ equations: 'out = sqr(2)' }, /In "out = sqr\(2\)".*"sqrt"/],
    [{ states: { out: 1 }, equations: [] }, /"out" has no derivative/],
    [{ states: { out: 1 }, equations: 'out = 2' }, /der\(out\)/],
    [{ states: { out: 1 }, equations: '2 * der(out) = 1' }, /alone on the left/],
    [{ states: { out: { intial: 1 } }, equations: 'der(out) = 1' }, /Did you mean "initial"/],
    [{ states: { out: { unit: 'm' } }, equations: 'der(out) = 2 m' }, /in m\/s, not in m/],
    [{ states: { out: { unit: 'mA' } }, equations: 'der(out) = 1' }, /SI units.*"A"/],
    [{ states: { t: 1 }, equations: 'out = 1' }, /"t" is the time/],
    [{ equations: 'out = 1', events: [{ when: 't > 1', set: { out: 2 } }] }, /Event 1.*only states and memory/],
  ])('refuses %j', (params, message) => expect(() => compileDiagram(block(params))).toThrow(message));
});

describe('function', () => {
  it('finds the width and the unit of its result', () => {
    const params = { inputs: ['i', 'v'], expression: 'sum(i * v)' };
    const diagram = around('function', params, { i: signal('[1, 2]', 'A'), v: signal(3, 'V') });
    expect(compileDiagram(diagram).channels).toMatchObject([{ unit: 'W', width: 1 }]);
    expect(sample(diagram, [1])).toEqual([9]);
  });

  it('refuses to add unlike units, and names what is undefined', () => {
    const sources = { i: signal(1, 'A'), v: signal(3, 'V') };
    expect(() => compileDiagram(around('function', { inputs: ['i', 'v'], expression: 'i + v' }, sources))).toThrow(
      /A and V/,
    );
    expect(() => compileDiagram(around('function', { expression: 'u' }, { in: 1 }))).toThrow(/"u" is not defined/);
  });
});
