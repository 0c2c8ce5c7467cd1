import type { Point } from '../../core/edits/index.ts';

export type { Point };

/** Blocks, ports and wires all lie on a grid of this pitch. */
export const GRID = 10;

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export const snap = (value: number): number => Math.round(value / GRID) * GRID + 0;

export const roundUp = (value: number, step = GRID): number => Math.ceil(value / step) * step;

/** Whether two boxes share some area, or come closer than `gap`. */
export const overlap = (a: Box, b: Box, gap = 0): boolean =>
  a.x < b.x + b.width + gap && b.x < a.x + a.width + gap && a.y < b.y + b.height + gap && b.y < a.y + a.height + gap;

export function boundsOf(boxes: Iterable<Box>): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width, height } of boxes) {
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
  }
  if (left > right) return { x: 0, y: 0, width: 0, height: 0 };
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** The straight pieces of a right-angled line, as boxes with no area. */
export const segmentsOf = (points: readonly Point[]): Box[] =>
  points.slice(1).map(([x, y], i) => {
    const [fromX, fromY] = points[i];
    return { x: Math.min(x, fromX), y: Math.min(y, fromY), width: Math.abs(x - fromX), height: Math.abs(y - fromY) };
  });

export const passesThrough = (points: readonly Point[], box: Box): boolean =>
  segmentsOf(points).some((segment) => overlap(segment, box));

/** The same line with only its ends and corners. */
export function cornersOf(points: readonly Point[]): Point[] {
  const corners: Point[] = [];
  for (const point of points) {
    const [before, last] = [corners.at(-2), corners.at(-1)];
    const inLine = (axis: 0 | 1): boolean => before?.[axis] === point[axis] && last?.[axis] === point[axis];
    if (inLine(0) || inLine(1)) corners.pop();
    if (corners.at(-1)?.join() !== point.join()) corners.push(point);
  }
  return corners;
}

/** Roughly how wide the page's font sets a text. It is not measured, so that every machine draws the same sizes. */
export function textWidth(text: string, fontSize: number): number {
  let ems = 0;
  for (const character of text) {
    if (/[ijl.,:;|!'\s]/.test(character)) ems += 0.28;
    else if (/[frtI()[\]/1-]/.test(character)) ems += 0.4;
    else if (/[mwMW%]|[^\0-\u2fff]/u.test(character)) ems += 0.93;
    else ems += /[A-Z]/.test(character) ? 0.7 : 0.6;
  }
  return ems * fontSize;
}

export type Alignment = 'left' | 'centre' | 'right' | 'top' | 'middle' | 'bottom' | 'across' | 'down';

/** Where boxes go to line up, or, for `across` and `down`, to have equal gaps. */
export function align(boxes: readonly Box[], how: Alignment): Point[] {
  const isAcross = ['left', 'centre', 'right', 'across'].includes(how);
  const [start, size] = isAcross ? (['x', 'width'] as const) : (['y', 'height'] as const);
  const all = boundsOf(boxes);
  const sorted = boxes.toSorted((a, b) => a[start] - b[start]);
  const sizeOf = (some: readonly Box[]): number => some.reduce((sum, box) => sum + box[size], 0);
  const gap = Math.max((all[size] - sizeOf(boxes)) / (boxes.length - 1), 2 * GRID);
  const share = { left: 0, top: 0, centre: 0.5, middle: 0.5, right: 1, bottom: 1, across: undefined, down: undefined }[
    how
  ];
  return boxes.map((box) => {
    const rank = sorted.indexOf(box);
    const offset = share === undefined ? sizeOf(sorted.slice(0, rank)) + rank * gap : share * (all[size] - box[size]);
    return isAcross ? [snap(all.x + offset), box.y] : [box.x, snap(all.y + offset)];
  });
}
