import { describe, expect, it } from 'vitest';
import { compileDiagram } from '../support/simulate.ts';
import { around, expectClose, looseIntegral, sample, signal } from './harness.ts';

const unitOf = (diagram) => compileDiagram(diagram).channels[0].unit;

describe('arithmetic and routing', () => {
  it.each([
    ['constant', { value: ['25 degC', '1 K'] }, {}, [298.15, 1]],
    ['gain', { gain: [2, 3] }, { in: 4 }, [8, 12]],
    ['gain', { gain: 2 }, { in: '[1, 2]' }, [2, 4]],
    [
      'matrix-gain',
      {
        gain: [
          [1, 2],
          [0, -1],
        ],
      },
      { in: '[3, 4]' },
      [11, -4],
    ],
    ['sum', { signs: '-++' }, { in1: '[1, 2]', in2: 10, in3: '[100, 200]' }, [109, 208]],
    ['sum', { signs: '+' }, { in1: '[1, 2, 3]' }, 6],
    ['product', { operators: '/*' }, { in1: 4, in2: '[2, 6]' }, [0.5, 1.5]],
    ['min-max', { operation: 'max' }, { in1: '[1, 5]', in2: 3 }, [3, 5]],
    ['min-max', { inputs: 1 }, { in1: '[4, 2, 3]' }, 2],
    ['mux', {}, { in1: '[1, 2]', in2: 3 }, [1, 2, 3]],
    ['select', { indices: [-1, 0] }, { in: '[1, 2, 3]' }, [3, 1]],
  ])('%s %j', (type, params, sources, expected) => expectClose(sample(around(type, params, sources), [1]), expected));

  it('splits a vector', () => {
    const diagram = around('demux', { widths: [1, 2] }, { in: '[1, 2, 3]' }, ['out2']);
    expect(sample(diagram, [1], {}, 'out2')).toEqual([[2, 3]]);
  });

  it('carries units through', () => {
    const [volts, amperes] = [signal(1, 'V'), signal(1, 'A')];
    expect(unitOf(around('product', {}, { in1: volts, in2: amperes }))).toBe('W');
    expect(unitOf(around('gain', { gain: '2 mOhm' }, { in: amperes }))).toBe('V');
    expect(unitOf(around('sum', {}, { in1: volts, in2: 1 }))).toBe('V');
    expect(unitOf(around('mux', {}, { in1: volts, in2: volts }))).toBe('V');
    expect(unitOf(around('integrator', {}, { in: amperes }))).toBe('C');
    expect(() => unitOf(around('sum', {}, { in1: volts, in2: amperes }))).toThrow(/"it", port "in/);
  });

  it('refuses bad signs and indices', () => {
    expect(() => unitOf(around('sum', { signs: '+x' }, { in1: 1, in2: 1 }))).toThrow(/"signs"/);
    expect(() => unitOf(around('select', { indices: 2 }, { in: '[1, 2]' }))).toThrow(/no element 2/);
  });
});

describe('look-up tables', () => {
  const table = { x: [4, 1, 2], y: [0, 10, 20] };
  const times = [0.5, 1.5, 2, 3, 5];

  it.each([
    [{}, [10, 15, 20, 10, 0]],
    [{ locate: false }, [10, 15, 20, 10, 0]],
    [{ extrapolation: 'linear' }, [5, 15, 20, 10, -10]],
  ])('interpolates unsorted points with %j', (options, expected) => {
    expectClose(sample(around('lookup', { ...table, ...options }, { in: 't' }), times), expected);
  });

  it('holds the value below', () => {
    const diagram = around('lookup', { ...table, interpolation: 'hold' }, { in: 't' });
    expect(sample(diagram, [0.5, 1.5, 3, 5])).toEqual([10, 10, 20, 0]);
  });

  it('never steps over a narrow peak', () => {
    const diagram = around('lookup', { x: [0, 400, 400.5, 401], y: [0, 0, 2, 0] }, { in: 't' });
    expectClose(looseIntegral(diagram, 1000), 1, 0.02);
  });

  it('is exact for a bilinear function on a grid in any order', () => {
    const [x, y, f] = [[3, 0, 1], [5, -1, 2, 0], (a, b) => 1 + 2 * a - b + a * b];
    const params = { x, y, z: x.map((a) => y.map((b) => f(a, b))) };
    const sources = { x: 't', y: '6 - 2 * t' };
    const found = (options) => sample(around('lookup-2d', { ...params, ...options }, sources), times);
    expectClose(
      found({ extrapolation: 'linear' }),
      times.map((t) => f(t, 6 - 2 * t)),
    );
    expectClose(
      found({}),
      times.map((t) => f(Math.min(t, 3), Math.max(6 - 2 * t, -1))),
    );
  });

  it('refuses a repeated breakpoint', () => {
    expect(() => compileDiagram(around('lookup', { x: [1, 1], y: [0, 1] }, { in: 1 }))).toThrow(/x = 1 twice/);
  });
});
