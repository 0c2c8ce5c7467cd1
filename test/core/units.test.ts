import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatDimension, fromSI, multiplyUnits, parseUnit, toSI, unitsAgree } from '../../core/units.ts';
import { refusal, resultOrRefusal } from '../support/problems.ts';

describe('units', () => {
  it.each([
    [5, 'mAh', 18, 'A s'],
    [1, 'kWh', 3.6e6, 'kg m2/s2'],
    [2, 'mΩ', 2e-3, 'V/A'],
    [2, 'm\u2126', 2e-3, 'V/A'],
    [3, '\u00b5m', 3e-6, 'm'],
    [1, 'cm²/s', 1e-4, 'm^2/s'],
    [1, 'mS/cm', 0.1, 'S m-1'],
    [1.2, 'M', 1200, 'mol/m3'],
    [1, 'mol·m⁻³', 1, 'mol/m3'],
    [1, 'J.K-1.g-1', 1000, 'J/(kg K)'],
    [1, 'W/m2/K', 1, 'W/(m2 K)'],
    [1, 'W/(K m^2)', 1, 'W/(m2 K)'],
    [1, 'A/m2 m', 1, 'A/m'],
    [4, 'mm^0.5', 4 * Math.sqrt(1e-3), 'm^(0.5)'],
    [36, 'km/h', 10, 'm/s'],
    [60, 'mph', 26.8224, 'm/s'],
    [2, 'min', 120, 's'],
    [1, 'd', 86400, 's'],
    [80, '%', 0.8, '1'],
    [25, 'degC', 298.15, 'K'],
    [25, '℃', 298.15, 'K'],
    [212, '°F', 373.15, 'K'],
    [1, 'mV/degC', 1e-3, 'V/K'],
  ])('reads %s %s as %s %s', (value, unit, si, siUnit) => {
    expect(toSI(value, parseUnit(unit)) / si).toBeCloseTo(1, 12);
    expect(fromSI(si, parseUnit(unit)) / value).toBeCloseTo(1, 12);
    expect(unitsAgree(unit, siUnit)).toBe(true);
  });

  it('tells quantities apart, and multiplies them', () => {
    expect([unitsAgree('A', 'C'), unitsAgree('Wh', 'W')]).toEqual([false, false]);
    expect([multiplyUnits('V', 'A'), multiplyUnits('V', 'A', -1), multiplyUnits('V', undefined)]).toEqual([
      'W',
      'Ohm',
      undefined,
    ]);
  });

  it.each([
    ['degc', 'Did you mean "degC"?'],
    ['m/', 'ends too early'],
    ['W/(m2 K', 'ends too early'],
    ['m)', 'out of place'],
    ['km999', 'out of range'],
    ['constructor', 'is unknown'],
    ['m'.repeat(81), 'longer than 80'],
  ])('refuses %s', (text, message) => expect(refusal(() => parseUnit(text)).message).toContain(message));

  it('reads back every dimension that it prints', () => {
    const dimensions = fc.array(
      fc.integer({ min: -6, max: 6 }).map((n) => n / 2),
      { minLength: 6, maxLength: 6 },
    );
    const readsBack = (dimension) => {
      const unit = parseUnit(formatDimension(dimension));
      expect([unit.factor, ...unit.dimension.map((x) => x + 0)]).toEqual([1, ...dimension]);
    };
    fc.assert(fc.property(dimensions, readsBack), { seed: 3, numRuns: 300 });
  });

  it('gives a finite unit or a clear error for any text', () => {
    const pieces = fc.constantFrom(
      ...'m k g s A K mol Ohm degC % 1 2 99 - + ^ . / * ( ) ° µ ² 0.5 e'.split(' '),
      ' ',
      '\0',
    );
    const survives = (text) => {
      const unit = resultOrRefusal(() => parseUnit(text));
      return !unit || (unit.factor > 0 && [unit.factor, unit.offset, ...unit.dimension].every(Number.isFinite));
    };
    fc.assert(fc.property(fc.string({ unit: pieces }), survives), { seed: 4, numRuns: 3000 });
  });
});
