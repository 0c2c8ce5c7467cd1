import { describe, expect, it } from 'vitest';
import { completionsOf } from '../../editor/inspector/Completions.tsx';
import { equationToLatex } from '../../editor/inspector/latex.ts';
import { dialFor, readTyped, textOf } from '../../editor/inspector/values.ts';
import { showUnit } from '../../editor/layout/shapes.ts';

describe("the inspector's values", () => {
  it.each([0.5, 1e-7, -3, '25 degC', '2 * cell.oneC', [1, 2], true, undefined])('reads %j as it shows it', (value) => {
    expect(readTyped(textOf(value))).toEqual(value);
  });

  it('slides a value in the unit that it was written in, and never slides a formula', () => {
    expect(dialFor('25 degC', 298.15, { name: 'ambient', unit: 'K' }).write(313.15)).toEqual(['40 degC', 313.15]);
    expect(dialFor('2 * cell.oneC', 10, { name: 'current', unit: 'A' }).write(15)).toEqual(['3 * cell.oneC', 15]);
    expect(dialFor('a + b', 1, { name: 'gain' })).toBeUndefined();
  });

  it('completes the last name of a formula, shortest first, and leaves a unit alone', () => {
    const names = ['cell.diffusivityActivationEnergy', 'cell.diffusivity', 'minVoltage'];
    expect(completionsOf('0.1 * cell.diff', names)).toEqual([names[1], names[0]]);
    expect(completionsOf('10 min', names)).toEqual([]);
  });

  it('prints units and typesets equations', () => {
    expect(['mol/m3', 'm^2/s', '1'].map(showUnit)).toEqual(['mol/m³', 'm²/s', '']);
    expect(equationToLatex('y = (a - b) * tau / 2')).toBe('y = \\frac{\\left(a - b\\right) \\cdot \\tau}{2}');
    expect(equationToLatex('y = (')).toBeUndefined();
  });
});
