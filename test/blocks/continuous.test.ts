import { describe, expect, it } from 'vitest';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';
import { around, expectClose, expectCurve, jumpTimes, sample, TIGHT } from './harness.ts';

const { exp, sin, cos, PI } = Math;

describe('the integrator', () => {
  it('rests on a limit, and leaves as soon as its input turns', () => {
    const diagram = around('integrator', { min: -0.25, max: 0.5 }, { in: 'cos(t)' });
    const expected = [sin(0.3), 0.5, sin(2) - 0.5, -0.25, sin(5.2) + 0.75];
    expectClose(sample(diagram, [0.3, 1, 2, 4, 5.2], { maxStep: 0.5 }), expected, 1e-6);
  });

  it.each([
    ['rising', [0.5, 0.5, 2]],
    ['falling', [0.5, 1.5, 1]],
    ['either', [0.5, 0.5, 1]],
    ['level', [0.5, 0, 1]],
  ])('resets on %s', (reset, expected) => {
    expectClose(sample(around('integrator', { reset }, { in: 1, reset: 't > 1 && t < 2' }), [0.5, 1.5, 3]), expected);
  });

  it('resets from a limit to a wired value', () => {
    const diagram = around('integrator', { reset: 'rising', max: 1 }, { in: '[1, 2]', reset: 't > 2', resetValue: -1 });
    expectClose(sample(diagram, [1.5, 2.5]), [
      [1, 1],
      [-0.5, 0],
    ]);
  });
});

describe('linear blocks', () => {
  const times = [0.5, 1, 3];
  it.each([
    ['transfer-function', { denominator: [0, 2, 1] }, (t) => 1 - exp(-t / 2)],
    ['transfer-function', { numerator: [3, 1], denominator: [1, 1] }, (t) => 1 + 2 * exp(-t)],
    ['transfer-function', { numerator: [2], denominator: [1, 2, 2] }, (t) => 1 - exp(-t) * (cos(t) + sin(t))],
    ['transfer-function', { numerator: [1, 5, 6], denominator: [1, 2, 2], start: 'steady' }, () => 3],
    ['transfer-function', { numerator: 3, denominator: 2 }, () => 1.5],
    [
      'state-space',
      {
        A: [
          [0, 1],
          [-1, 0],
        ],
        B: [0, 1],
        C: [1, 0],
        D: 2,
        initial: [0, 1],
      },
      (t) => 3 - cos(t) + sin(t),
    ],
    ['pade-delay', { order: 1, delay: 2 }, (t) => 1 - 2 * exp(-t)],
  ])('%s %j answers a constant input', (type, params, exact) =>
    expectCurve(around(type, params, { in: 1 }), times, exact),
  );

  it('delays a slow sine by a rational function', () => {
    expectCurve(around('pade-delay', { order: 5, delay: 1.5 }, { in: 'sin(t)' }), [8, 9], (t) => sin(t - 1.5), 1e-6);
  });

  it('differentiates through its filter', () => {
    expectCurve(around('derivative', { filterTime: 0.5 }, { in: '5 + 3 * t' }), times, (t) => 3 * (1 - exp(-2 * t)));
  });

  it('refuses what cannot be realised', () => {
    const compile = (type, params) => () => compileDiagram(around(type, params, { in: 1 }));
    expect(compile('transfer-function', { numerator: [1, 0, 0] })).toThrow(/"numerator".*degree/);
    expect(
      compile('state-space', {
        A: [
          [0, 1],
          [0, 0],
        ],
        B: [0, 1],
        C: [1, 0, 0],
      }),
    ).toThrow(/"C".*1 by 2, but is 1 by 3/);
  });

  it('solves an algebraic constraint near its guess', () => {
    const diagram = {
      blocks: {
        it: { type: 'algebraic-constraint', params: { guess: -3 } },
        residual: { type: 'function', params: { expression: 'in^2 - 1 - t' } },
      },
      wires: [
        ['it.out', 'residual.in'],
        ['residual.out', 'it.in'],
      ],
      record: { out: 'it.out' },
    };
    expectCurve(diagram, times, (t) => -Math.sqrt(1 + t), 1e-6);
  });
});

describe('the PID controller', () => {
  it('adds its three terms', () => {
    const diagram = around('pid', { kp: 2, ki: 3, kd: 4, filterTime: 0.1 }, { in: 't' });
    expectCurve(diagram, [0.1, 1], (t) => 2 * t + 1.5 * t * t + 4 * (1 - exp(-10 * t)), 1e-6);
  });

  it('gives no kick when the set point jumps', () => {
    expectCurve(around('pid', { kd: 1 }, { in: 't > 1', measurement: 0 }), [1.001], () => 1);
  });

  it('leaves its limit at once with anti-windup, and late without', () => {
    const after = (antiWindup) =>
      sample(around('pid', { ki: 1, max: 2, antiWindup }, { in: 't < 50 ? 1 : -1' }), [50.5]);
    expectClose([after('back-calculation'), after('none')], [0.5, 2], 1e-6);
  });

  it('closes a loop', () => {
    const diagram = {
      blocks: {
        target: { type: 'constant' },
        pid: { type: 'pid', params: { kp: 2, ki: 2 } },
        plant: { type: 'transfer-function' },
      },
      wires: [
        ['target.out', 'pid.in'],
        ['plant.out', 'pid.measurement'],
        ['pid.out', 'plant.in'],
      ],
      record: { out: 'plant.out' },
    };
    expectCurve(diagram, [0.5, 2], (t) => 1 - exp(-2 * t));
  });
});

describe('the transport delay', () => {
  it('moves jumps exactly, however short the pulse', () => {
    const pulses = { type: 'pulse', params: { period: 1, duty: 0.001, delay: 0.123, count: 2 } };
    const result = solveDiagram(around('transport-delay', { delay: PI }, { in: pulses }), { solver: { stop: 10 } });
    expectClose(
      jumpTimes(result, 'out'),
      [0.123, 0.124, 1.123, 1.124].map((t) => t + PI),
      1e-12,
    );
  });

  it('starts at its initial value, and is within the error of straight lines', () => {
    const diagram = around('transport-delay', { initial: 7, segments: 50 }, { in: '[cos(t), t]' });
    expectCurve(diagram, [0.5, 1.01, 2.345, 7.77], (t) => (t < 1 ? [7, 7] : [cos(t - 1), t - 1]), 0.02 ** 2 / 8);
  });

  it('solves a delay equation', () => {
    const diagram = {
      blocks: {
        x: { type: 'integrator', params: { initial: 1 } },
        late: { type: 'transport-delay', params: { initial: 1, segments: 100 } },
        minus: { type: 'gain', params: { gain: -1 } },
      },
      wires: [
        ['x.out', 'late.in'],
        ['late.out', 'minus.in'],
        ['minus.out', 'x.in'],
      ],
      record: { out: 'x.out' },
    };
    // By the method of steps.
    expectClose(sample(diagram, [1, 2, 3], TIGHT), [0, -1 / 2, -1 / 6], 1e-5);
  });
});
