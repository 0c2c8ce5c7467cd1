import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseExpression } from '../../core/expression/parse.ts';
import { BUILT_IN_SCOPE, extendScope, trace } from '../../core/expression/scope.ts';
import { refusal, resultOrRefusal } from '../support/problems.ts';

const scope = extendScope(
  BUILT_IN_SCOPE,
  new Map(Object.entries({ s: { signal: [4] }, v: { signal: [1, 2, 6] }, 'cell.η': { signal: [7] } })),
);
const valuesOf = (text) => trace(parseExpression(text), scope).signal;

describe('expressions', () => {
  it.each([
    ['1 + 2 * 3 - 4 / 8', 6.5],
    ['10 - 3 - 2', 5],
    ['-2^2', -4],
    ['(-2)^2', 4],
    ['2 ** 3 ** 2', 512],
    ['2^-1', 0.5],
    ['2^-1 * 4', 2],
    ['1e-3 + .5 + 2.', 2.501],
    ['3 − 1', 2],
    ['1 < 2 && 2 < 1 || 1', 1],
    ['not 1 > 2 and 1', 1],
    ['0 ? 1 : 0 ? 2 : 3', 3],
    ['2 m/s', 2],
    ['2 m / s', 0.5],
    ['2 mV * 3 A', 0.006],
    ['(5 mOhm)', 0.005],
    ['10 W/(m2 K)', 10],
    ['max(1 min, 90 s)', 90],
    ['1 min or 0', 1],
    ['-10 degC', 263.15],
    ['25 degC + 5 K', 303.15],
    ['35 degC - 25 degC', 10],
    ['50%', 0.5],
    ['1.5h', 5400],
    ['2 * cell.η', 14],
    ['v[0] + v[-1]', 7],
    ['mean(v) + sum([1, 2]) + max(v)', 12],
    ['mod(-1, 3) + round(-2.5) + clamp(9, 0, 1)', 0],
  ])('%s is %s', (text, value) => expect(valuesOf(text)[0]).toBeCloseTo(value, 12));

  it('repeats a scalar over a vector', () => expect(valuesOf('2 * v + 1')).toEqual([3, 5, 13]));

  it.each([
    ['', 'at the end'],
    ['1 +', 'at the end'],
    ['(1', 'expected ")"'],
    ['1 2', 'at character 3'],
    ['2,5', 'Write decimals with a point.'],
    ['3 volts', 'is not a unit'],
    ['sine(1)', 'Did you mean "sin"?'],
    ['sin', 'is a function'],
    ['sin(1, 2)', 'takes 1 argument, not 2'],
    ['1 V + 1 A', 'Units V and A do not agree.'],
    ['20 degC + 5 degC', 'Write a rise in K.'],
    ['0 < s < 1', 'do not chain'],
    ['v[3]', 'from 0 to 2'],
    ['v + [1, 2]', 'do not match'],
    ['constructor.name', 'is not defined'],
    ['('.repeat(5000), 'nest at most 100'],
    ['-'.repeat(5000), 'nest at most 100'],
    [`1${'+1'.repeat(5000)}`, 'chain at most 1000'],
    ['1'.repeat(100_001), 'at most 100000 characters'],
  ])('refuses bad text, case %#', (text, message) => expect(refusal(() => valuesOf(text)).message).toContain(message));

  it('groups as JavaScript does', () => {
    const { sum } = fc.letrec((tie) => ({
      atom: fc.oneof(
        { maxDepth: 3 },
        fc.integer({ min: 1, max: 9 }).map(String),
        tie('sum').map((text) => `(${text})`),
      ),
      sum: fc
        .tuple(
          tie('atom'),
          fc.array(fc.tuple(fc.constantFrom('+', '-', '*', '/', '* -', '+ -'), tie('atom')), { maxLength: 3 }),
        )
        .map((parts) => parts.flat(2).join(' ')),
    }));
    fc.assert(
      fc.property(sum, (text) => Object.is(valuesOf(text)[0], new Function(`return ${text}`)())),
      { seed: 5, numRuns: 500 },
    );
  });

  it('gives a value or a clear error for any text', () => {
    const words =
      '1 0 2.5 1e3 e s v pi inf sin max if sum m V degC % + - * / ^ ** < == && ! not and ? : , ( ) [ ] . $ "'.split(
        ' ',
      );
    const texts = fc.oneof(fc.string({ unit: fc.constantFrom(...words, ' ', ' ') }), fc.string({ unit: 'binary' }));
    const survives = (text) => resultOrRefusal(() => valuesOf(text))?.every((x) => typeof x === 'number') ?? true;
    fc.assert(fc.property(texts, survives), { seed: 6, numRuns: 5000 });
  });
});
