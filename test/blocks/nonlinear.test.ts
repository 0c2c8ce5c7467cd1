import { describe, expect, it } from 'vitest';
import { solveDiagram } from '../support/simulate.ts';
import { around, expectClose, jumpTimes, looseIntegral, sample, TIGHT } from './harness.ts';

const times = [0.5, 1.5, 2.5, 3.5];
const [a, b] = ['mod(t, 2) > 1', 't > 2'];

describe('nonlinear and logic blocks', () => {
  it.each([
    ['saturation', { min: 1, max: 3 }, { in: 't' }, [1, 1.5, 2.5, 3]],
    ['saturation', {}, { in: 2, max: 't' }, [0.5, 1.5, 2, 2]],
    ['dead-zone', { min: 1, max: 3 }, { in: 't' }, [-0.5, 0, 0, 0.5]],
    ['quantiser', { resolution: 0.4 }, { in: '-t' }, [-0.4, -1.6, -2.4, -3.6]],
    ['rate-limit', { rising: 2, falling: -1, initial: 0 }, { in: 't < 2 ? 2 : -5' }, [1, 2, 1.5, 0.5]],
    ['compare', { operator: '<=', threshold: 2 }, { in: 't' }, [1, 1, 0, 0]],
    ['compare', { operator: '==' }, { in: 'floor(t)', reference: 2 }, [0, 0, 1, 0]],
    ['switch', { threshold: 2 }, { control: 't', whenTrue: 't', whenFalse: -1 }, [-1, -1, 2.5, 3.5]],
    ['multiport-switch', { inputs: 2 }, { control: 'floor(t)', in1: 10, in2: 20 }, [10, 10, 20, 20]],
    ['logic', { operation: 'and' }, { in1: a, in2: b }, [0, 0, 0, 1]],
    ['logic', { operation: 'nor' }, { in1: a, in2: b }, [1, 0, 0, 0]],
    ['logic', { operation: 'xor' }, { in1: a, in2: b }, [0, 1, 1, 0]],
    ['logic', { operation: 'not' }, { in1: a }, [1, 0, 1, 0]],
    ['logic', { operation: 'or', inputs: 1 }, { in1: `[${a}, ${b}]` }, [0, 1, 1, 1]],
    ['flip-flop', {}, { set: a, reset: 't > 3.2' }, [0, 1, 1, 0]],
  ])('%s %j', (type, params, sources, expected) =>
    expectClose(sample(around(type, params, sources), times), expected, 1e-6),
  );

  it('switches a relay at its two thresholds', () => {
    const diagram = around('relay', {}, { in: { type: 'sine', params: { frequency: 1 / 12 } } });
    expectClose(jumpTimes(solveDiagram(diagram, { solver: { ...TIGHT, stop: 14 } }), 'out'), [1, 7, 13]);
  });

  it('lets through only what lasts', () => {
    const diagram = around(
      'debounce',
      { onDelay: 1, offDelay: 0.25 },
      { in: '(t > 1 && t < 1.9) || (t > 3 && t < 5)' },
    );
    expectClose(jumpTimes(solveDiagram(diagram, { solver: { ...TIGHT, stop: 8 } }), 'out'), [4, 5.25]);
  });

  it('misses no level of a quantiser', () =>
    expectClose(looseIntegral(around('quantiser', {}, { in: 't' }), 20), 200, 1e-6));

  it('names limits that are the wrong way round', () => {
    expect(() => sample(around('saturation', { min: 2, max: 1 }, { in: 1 }), [1])).toThrow(/"min" is above "max"/);
    expect(() => sample(around('relay', { onAbove: 0, offBelow: 2 }, { in: 1 }), [1])).toThrow(/"offBelow" is above/);
  });
});

describe('sinks', () => {
  const run = (type, params, sources) =>
    solveDiagram(around(type, params, sources, []), { solver: { ...TIGHT, stop: 5 } });

  it('stops the run', () => {
    const { stop } = run('stop', { reason: 'enough' }, { in: 't - 2' });
    expect(stop.reason).toBe('enough');
    expectClose(stop.time, 2);
  });

  it('asserts by failing, stopping or warning', () => {
    expect(() => run('assert', { max: 2 }, { in: 't' })).toThrow(/t = 2.*above "max"/);
    expect(run('assert', { action: 'stop' }, { in: 't < 3' }).stop.kind).toBe('limit');
    expect(run('assert', { min: 1, action: 'warn', message: 'low' }, { in: 't' }).warnings).toEqual([
      expect.stringMatching(/low/),
    ]);
    expect(run('assert', { min: 1, from: 2 }, { in: 't' }).stop.time).toBe(5);
  });

  it('records what scopes are given', () => {
    expect(Object.values(run('scope', { inputs: ['a', 'b'] }, { a: 't', b: '[1, 2]' }).final)).toEqual([5, [1, 2]]);
    expect(Object.values(run('xy', {}, { x: 't', y: 't^2' }).final)).toEqual([5, 25]);
  });

  it('reports error statistics', () => {
    const { reports } = run('error-statistics', { offset: 0.5 }, { in: 1, reference: 'floor(t)' });
    const found = ['rms', 'mean', 'largest'].map((name) => reports[`it.${name}`].value);
    expectClose(found, [Math.sqrt(3), -1, 3]);
  });
});
