import { type Box, GRID, type Point } from './geometry.ts';

export const FREE = 0;
/** Beside a block: a wire may run here, but would rather not. */
export const VERGE = 1;
export const BLOCKED = 2;

/** Lanes are kept this far around each block, and the empty stretches beyond are crossed in one step. */
const MARGIN = 12 * GRID;

function linesAround(spans: readonly (readonly [number, number])[]): number[] {
  const lines: number[] = [];
  for (const [start, end] of spans.toSorted((a, b) => a[0] - b[0])) {
    const first = Math.max(start - MARGIN, (lines.at(-1) ?? -Infinity) + GRID);
    for (let line = first; line <= end + MARGIN; line += GRID) lines.push(line);
  }
  return lines;
}

/** The index of the first line at or past `value`. */
function indexOf(lines: readonly number[], value: number): number {
  let [low, high] = [0, lines.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (lines[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The points where wires can run, with what already lies on each. */
export class Grid {
  readonly ground: Uint8Array;
  /** For each cell, the net that runs through it across, and the one that runs down; 0 for none. */
  readonly lanes: readonly [across: Int32Array, down: Int32Array];
  readonly columns: number;

  /** Undefined where the boxes are so many and so scattered that it would have more than `mostCells`. */
  static around(boxes: readonly Box[], mostCells: number): Grid | undefined {
    const xs = linesAround(boxes.map(({ x, width }) => [x, x + width]));
    const ys = linesAround(boxes.map(({ y, height }) => [y, y + height]));
    return xs.length * ys.length > mostCells ? undefined : new Grid(xs, ys, boxes);
  }

  private constructor(
    readonly xs: readonly number[],
    readonly ys: readonly number[],
    boxes: readonly Box[],
  ) {
    const size = xs.length * ys.length;
    this.columns = xs.length;
    this.ground = new Uint8Array(size);
    this.lanes = [new Int32Array(size), new Int32Array(size)];
    for (const box of boxes) this.fill(this.ground, box, VERGE, GRID);
    for (const box of boxes) this.fill(this.ground, box, BLOCKED);
    // A blocked rim spares the search any check of bounds.
    this.ground.fill(BLOCKED, 0, this.columns).fill(BLOCKED, size - this.columns);
    for (let cell = 0; cell < size; cell += this.columns) this.ground.fill(BLOCKED, cell - 1, cell + 1);
  }

  cellAt([x, y]: Point): number {
    return indexOf(this.ys, y) * this.columns + indexOf(this.xs, x);
  }

  pointOf(cell: number): Point {
    return [this.xs[cell % this.columns], this.ys[Math.floor(cell / this.columns)]];
  }

  /** Marks a straight piece of wire as taken by `net`. */
  occupy(segment: Box, net: number): void {
    this.fill(this.lanes[segment.width > 0 ? 0 : 1], segment, net);
  }

  private fill(cells: Uint8Array | Int32Array, { x, y, width, height }: Box, value: number, margin = 0): void {
    const [left, right] = [indexOf(this.xs, x - margin), indexOf(this.xs, x + width + margin)];
    const bottom = indexOf(this.ys, y + height + margin);
    for (let row = indexOf(this.ys, y - margin); row <= bottom; row++) {
      for (let column = left; column <= right; column++) cells[row * this.columns + column] = value;
    }
  }
}
