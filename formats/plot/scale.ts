import type { Axis } from './figure.ts';

export type Range = readonly [min: number, max: number];

export interface Tick {
  readonly value: number;
  /** A minor tick has none. */
  readonly label?: string;
}

/** An axis laid along pixels. */
export interface Scale {
  readonly ticks: readonly Tick[];
  position(value: number): number;
}

/** The least and greatest values that an axis can show, or undefined when there are none. */
export function extent(lists: readonly ArrayLike<number>[], log = false): Range | undefined {
  let [min, max] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      const value = list[i];
      if (!Number.isFinite(value) || (log && value <= 0)) continue;
      if (value < min) min = value;
      if (value > max) max = value;
    }
  }
  return min <= max ? [min, max] : undefined;
}

/** A signal that varies by less than this share of its size is drawn as a constant, not as magnified rounding. */
const FLAT = 1e-9;
/** Keeps the arithmetic on a range finite, whatever a diverging run has recorded. */
const HUGE = 1e300;

/** The range of an axis over its data, with `margin` of it to spare at each end. On a log axis, in decades. */
export function fitRange(axis: Axis, lists: readonly ArrayLike<number>[], margin: number): Range {
  const along = (value: number): number => (axis.log ? Math.log10(value) : Math.max(-HUGE, Math.min(value, HUGE)));
  const [low, high] = extent(lists, axis.log)?.map(along) ?? [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const isFlat = high - low <= FLAT * size + 1 / HUGE;
  const spare = isFlat ? (axis.log || size < 1 / HUGE ? 1 : 0.1 * size) : margin * (high - low);
  return [
    axis.min === undefined ? low - spare : along(axis.min),
    axis.max === undefined ? high + spare : along(axis.max),
  ];
}

export const superscript = (digits: string): string =>
  digits.replace(/[-\d]/g, (digit) => (digit === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]));

function scientific(value: number, decimals: number): string {
  if (value === 0) return '0';
  const [mantissa, exponent] = value.toExponential(decimals).split('e');
  return `${Number(mantissa)}×10${superscript(String(Number(exponent)))}`;
}

function linearTicks([min, max]: Range, wanted: number): Tick[] {
  const rough = (max - min) / wanted;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade * 1.45 >= rough) ?? 10);
  const power = Math.floor(Math.log10(step) + 1e-9);
  const magnitude = Math.floor(Math.log10(Math.max(Math.abs(min), Math.abs(max))));
  const ticks: Tick[] = [];
  for (let n = Math.ceil(min / step - 1e-9); n <= max / step + 1e-9; n++) {
    const value = n * step;
    const isPlain = magnitude >= -4 && magnitude < 6;
    const label = isPlain ? value.toFixed(Math.max(0, -power)) : scientific(value, Math.max(0, magnitude - power));
    ticks.push({ value, label: label.replace('-', '−') });
  }
  return ticks;
}

function logTicks([min, max]: Range, wanted: number): Tick[] {
  const decades = max - min;
  if (decades < 1) return linearTicks([10 ** min, 10 ** max], wanted);
  const stride = Math.ceil(decades / (1.5 * wanted));
  const isPlain = min >= -4 && max < 6;
  const ticks: Tick[] = [];
  for (let power = Math.floor(min / stride) * stride; power <= max; power += stride) {
    for (let digit = 1; digit <= (stride === 1 ? 9 : 1); digit++) {
      const value = Number(`${digit}e${power}`);
      if (Math.log10(value) < min - 1e-9 || Math.log10(value) > max + 1e-9) continue;
      const isLabelled = digit === 1 || (decades < 2.5 && (digit === 2 || digit === 5));
      const label = isPlain ? String(value) : scientific(value, 0).replace('1×', '');
      ticks.push({ value, label: isLabelled ? label : undefined });
    }
  }
  return ticks;
}

/** Lays `range` from one pixel to another, with ticks about `spacing` pixels apart. */
export function createScale(axis: Axis, range: Range, [from, to]: Range, spacing: number): Scale {
  const [min, max] = range;
  const wanted = Math.max(3, Math.abs(to - from) / spacing);
  return {
    ticks: axis.cases?.map((label, value) => ({ value, label })) ?? (axis.log ? logTicks : linearTicks)(range, wanted),
    position: (value) => from + (((axis.log ? Math.log10(value) : value) - min) / (max - min)) * (to - from),
  };
}
