import { type DisplayUnit, displayUnit } from '../../formats/plot/index.ts';

export function formatNumber(value: number, digits = 5): string {
  if (Number.isNaN(value)) return '–';
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  const isPlain = size === 0 || (size >= 1e-4 && size < 1e7);
  return (isPlain ? String(rounded) : rounded.toExponential().replace('e+', 'e')).replace(/^-/, '−');
}

/** A value that is already in the unit. */
export const withUnit = (value: number, { symbol }: DisplayUnit, digits?: number): string =>
  `${formatNumber(value, digits)}${symbol && !Number.isNaN(value) ? ` ${symbol}` : ''}`;

/** An SI value, in the unit that suits its size. */
export function formatQuantity(value: number, unit: string | undefined, digits?: number): string {
  const shown = displayUnit(unit, Math.abs(value));
  return withUnit(shown.convert(value), shown, digits);
}

export function formatTime(seconds: number, digits = 3): string {
  // A solve's time reads best in milliseconds, all the way up to a second.
  return seconds > 0 && seconds < 1
    ? `${formatNumber(1000 * seconds, digits)} ms`
    : formatQuantity(seconds, 's', digits);
}
