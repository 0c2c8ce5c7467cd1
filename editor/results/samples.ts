// Reading values out of long traces, quickly enough for every frame of a pan.
import type { Points } from '../../formats/plot/figure.ts';
import { extent, type Range } from '../../formats/plot/scale.ts';
import { thin } from '../../formats/plot/thin.ts';

export interface Samples {
  /** It never decreases. */
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** How many of the times are at or before `time`. */
export function countUpTo(times: Float64Array, time: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** One element of a signal, between its rows. At a jump it is the value after; outside the run, NaN. */
export function valueAt({ x, y }: Samples, time: number, width = 1, element = 0): number {
  const row = countUpTo(x, time) - 1;
  if (row < 0 || time > x[x.length - 1]) return Number.NaN;
  const before = y[row * width + element];
  if (x[row] === time) return before;
  return before + ((y[(row + 1) * width + element] - before) * (time - x[row])) / (x[row + 1] - x[row]);
}

/** Works something out once for each array that it is asked about, and for each `variant` of the question. */
export function perArray<Variant, Value>(make: (array: Float64Array, variant: Variant) => Value) {
  const known = new WeakMap<Float64Array, Map<Variant, Value>>();
  return (array: Float64Array, variant: Variant): Value => {
    const variants = known.get(array) ?? new Map<Variant, Value>();
    if (!variants.has(variant)) variants.set(variant, make(array, variant));
    known.set(array, variants);
    return variants.get(variant) as Value;
  };
}

const extents = perArray((array) => extent([array]));
export const extentOf = (array: Float64Array): Range | undefined => extents(array, undefined);

export const largestOf = (arrays: readonly Float64Array[]): number =>
  Math.max(0, ...arrays.flatMap((array) => extentOf(array) ?? []).map(Math.abs));

const elements = perArray((array, width: number) => {
  const rows = array.length / width;
  return Array.from({ length: width }, (_, j) => new Float64Array(rows).map((_, row) => array[row * width + j]));
});
/** Each element of a vector signal as a signal of its own. */
export const elementsOf = (signal: Float64Array, width: number): Float64Array[] =>
  width === 1 ? [signal] : elements(signal, width);

const OVERVIEW_COLUMNS = 16_384;

const overviews = perArray((y, x: Float64Array): Samples => {
  const kept = thin({ x, y }, (x[x.length - 1] - x[0]) / OVERVIEW_COLUMNS || 1);
  return { x: Float64Array.from(kept.x), y: Float64Array.from(kept.y) };
});

/** The points that draw a stretch of a trace across so many columns, with one more beyond each end. */
export function visiblePoints(samples: Samples, [from, to]: Range, columns: number): Points {
  const columnWidth = (to - from) / columns;
  const span = samples.x[samples.x.length - 1] - samples.x[0];
  const overviewServes = samples.x.length > 8 * OVERVIEW_COLUMNS && columnWidth >= span / OVERVIEW_COLUMNS;
  const { x, y } = overviewServes ? overviews(samples.y, samples.x) : samples;
  let first = Math.max(0, countUpTo(x, from) - 1);
  while (first > 0 && x[first - 1] === from) first--;
  const upToEnd = countUpTo(x, to);
  const end = x[upToEnd - 1] === to ? upToEnd : upToEnd + 1;
  return thin({ x: x.subarray(first, end), y: y.subarray(first, end) }, columnWidth);
}
