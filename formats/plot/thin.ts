import type { Points } from './figure.ts';

export interface PointList extends Points {
  readonly x: number[];
  readonly y: number[];
}

/**
 * Of each run of points within one column of the given width, keeps the first, the lowest, the highest and the last,
 * which draw the same picture as all of them. No spike is lost, and no gap is bridged.
 */
export function thin({ x, y }: Points, columnWidth: number): PointList {
  const kept: PointList = { x: [], y: [] };
  for (let first = 0, end = 1; first < x.length; first = end++) {
    const column = Math.floor(x[first] / columnWidth);
    let [lowest, highest, gap] = [first, first, first];
    while (end < x.length && Math.floor(x[end] / columnWidth) === column) {
      if (!Number.isFinite(y[end])) gap = end;
      else if (!Number.isFinite(y[lowest])) lowest = highest = end;
      else if (y[end] < y[lowest]) lowest = end;
      else if (y[end] > y[highest]) highest = end;
      end++;
    }
    let previous = -1;
    for (const i of end === first + 1 ? [first] : [first, lowest, highest, gap, end - 1].sort((a, b) => a - b)) {
      if (i === previous) continue;
      kept.x.push(x[i]);
      kept.y.push(y[i]);
      previous = i;
    }
  }
  return kept;
}
