// A drawing as blocks in columns, with a quick guess at how its wires would look.
import type { Placement, Wire } from '../../core/diagram.ts';
import { ownerOf } from '../../core/edits/index.ts';
import { GRID, roundUp } from './geometry.ts';
import type { Layout } from './scene.ts';
import { shrinkingCost, WEIGHT } from './score.ts';
import type { Shape } from './shapes.ts';

/** Where each block is, by its index. */
export interface Arrangement {
  readonly column: number[];
  readonly y: number[];
  readonly isFlipped: boolean[];
}

interface Connection {
  readonly net: number;
  readonly from: number;
  readonly to: number;
  /** Of its ports, below the tops of their blocks. */
  readonly fromY: number;
  readonly toY: number;
}

const DOORSTEP = 2 * GRID;
const COST = { obstacle: 70, flip: 170, flippedPort: 40, unaligned: 8, lateStart: 120 };

export class Columns {
  readonly connections: readonly Connection[];
  /** For each connection in turn: x1, y1, x2, y2. */
  private readonly ends: Float64Array;
  private readonly x: Int32Array;
  private readonly widths: Int32Array;
  private readonly heights: Int32Array;
  private readonly isInput: readonly boolean[];

  constructor(
    readonly shapes: readonly Shape[],
    wires: readonly Wire[],
    /** Between the blocks of a column. */
    private readonly gap: number,
  ) {
    const find = (end: string, side: string): [block: number, y: number | undefined] => {
      const block = shapes.findIndex(({ id }) => id === ownerOf(end));
      return [block, shapes[block]?.ports.find((port) => port.end === end && port.side === side)?.y];
    };
    const sources = wires.map(([from]) => from);
    this.connections = wires
      .flatMap(([start, end]) => {
        const [[from, fromY], [to, toY]] = [find(start, 'output'), find(end, 'input')];
        return fromY === undefined || toY === undefined ? [] : [{ net: sources.indexOf(start), from, to, fromY, toY }];
      })
      .sort((a, b) => a.net - b.net);
    this.ends = new Float64Array(4 * this.connections.length);
    this.x = new Int32Array(shapes.length);
    this.widths = Int32Array.from(shapes, ({ width }) => width);
    this.heights = Int32Array.from(shapes, ({ height }) => height);
    this.isInput = shapes.map(({ form, type }) => form === 'terminal' && type === 'inputs');
  }

  /** Pushes the rest of a block's column up and down, to make room for it. */
  makeRoom({ column, y }: Arrangement, block: number): void {
    const { shapes } = this;
    const middle = (i: number): number => y[i] + shapes[i].height / 2;
    const order: number[] = [];
    for (let i = 0; i < column.length; i++) if (column[i] === column[block]) order.push(i);
    order.sort((a, b) => middle(a) - middle(b));
    const pitch = (upper: number, lower: number): number => {
      const small = Number(shapes[upper].form === 'terminal') + Number(shapes[lower].form === 'terminal');
      return shapes[upper].height + (small === 2 ? 2 * GRID : this.gap - small * GRID);
    };
    for (let k = order.indexOf(block) + 1; k < order.length; k++) {
      y[order[k]] = Math.max(y[order[k]], y[order[k - 1]] + pitch(order[k - 1], order[k]));
    }
    for (let k = order.indexOf(block) - 1; k >= 0; k--) {
      y[order[k]] = Math.min(y[order[k]], y[order[k + 1]] - pitch(order[k], order[k + 1]));
    }
  }

  /** Each block's left edge. The channel between two columns widens with the wires that must turn in it. */
  private lefts({ column, y, isFlipped }: Arrangement): Int32Array {
    const { x, widths, connections } = this;
    const first = Math.min(...column);
    const columnWidths = new Array<number>(Math.max(...column) - first + 1).fill(0);
    const turns = new Array<number>(columnWidths.length + 1).fill(0);
    const lastNet = turns.map(() => -1);
    for (let i = 0; i < x.length; i++) {
      if (widths[i] > columnWidths[column[i] - first]) columnWidths[column[i] - first] = widths[i];
    }
    for (let k = 0; k < connections.length; k++) {
      const { net, from, to, fromY, toY } = connections[k];
      if (y[from] + fromY === y[to] + toY) continue;
      const leaving = column[from] - first + (isFlipped[from] ? 0 : 1);
      const arriving = column[to] - first + (isFlipped[to] ? 1 : 0);
      if (lastNet[leaving] !== net) turns[leaving]++;
      lastNet[leaving] = net;
      if (lastNet[arriving] !== net) turns[arriving]++;
      lastNet[arriving] = net;
    }
    let next = 0;
    const starts = columnWidths.map((width, k) => {
      const start = next;
      if (width > 0) next += width + Math.max(6 * GRID, roundUp(4 * GRID + 5.5 * turns[k + 1]));
      return start;
    });
    // An input stands against what it feeds.
    for (let i = 0; i < x.length; i++) {
      x[i] = starts[column[i] - first] + (this.isInput[i] ? columnWidths[column[i] - first] - widths[i] : 0);
    }
    return x;
  }

  layoutOf(arrangement: Arrangement): Layout {
    const { y, isFlipped } = arrangement;
    const [x, top] = [this.lefts(arrangement), Math.min(...y)];
    const placement = (i: number): Placement =>
      isFlipped[i] ? [x[i], y[i] - top, { flip: true }] : [x[i], y[i] - top];
    return Object.fromEntries(this.shapes.map(({ id }, i) => [id, placement(i)]));
  }

  /** The fewer of the blocks that a level run of wire would meet at either of two heights. */
  private obstacles(y: readonly number[], first: number, second: number, left: number, right: number): number {
    const { x, widths, heights } = this;
    let atFirst = 0;
    let atSecond = 0;
    for (let i = 0; i < x.length; i++) {
      if (x[i] >= right || x[i] + widths[i] <= left) continue;
      if (first >= y[i] && first <= y[i] + heights[i]) atFirst++;
      if (second >= y[i] && second <= y[i] + heights[i]) atSecond++;
    }
    return Math.min(atFirst, atSecond);
  }

  /** As `untidiness`, but with no routing: wires are guessed from their ends. It stops counting once past `limit`. */
  estimate(arrangement: Arrangement, limit = Infinity): number {
    const { y, isFlipped } = arrangement;
    const { connections, ends, widths, heights } = this;
    const x = this.lefts(arrangement);
    let cost = 0;
    let width = 0;
    let top = Infinity;
    let bottom = -Infinity;
    for (let i = 0; i < x.length; i++) {
      width = Math.max(width, x[i] + widths[i]);
      top = Math.min(top, y[i]);
      bottom = Math.max(bottom, y[i] + heights[i]);
      if (isFlipped[i]) cost += COST.flip + COST.flippedPort * this.shapes[i].ports.length;
      if (y.indexOf(y[i]) === i) cost += COST.unaligned;
    }
    // A file's first block is most often where its signals begin.
    if (x[0] > 0) cost += COST.lateStart;
    cost += (bottom - top) / 4 + shrinkingCost(width, bottom - top, x.length + connections.length);
    for (let k = 0; k < connections.length; k++) {
      const { net, from, to, fromY, toY } = connections[k];
      const x1 = isFlipped[from] ? x[from] - DOORSTEP : x[from] + widths[from] + DOORSTEP;
      const x2 = isFlipped[to] ? x[to] + widths[to] + DOORSTEP : x[to] - DOORSTEP;
      const y1 = y[from] + fromY;
      const y2 = y[to] + toY;
      ends[4 * k] = x1;
      ends[4 * k + 1] = y1;
      ends[4 * k + 2] = x2;
      ends[4 * k + 3] = y2;
      const isBack = isFlipped[from] === isFlipped[to] && x2 < x1 !== isFlipped[from];
      const span = Math.abs(x2 - x1) + Math.abs(y2 - y1);
      // A branch starts from the nearest end that its net has reached already.
      let length = span;
      for (let j = k - 1; j >= 0 && connections[j].net === net; j--) {
        length = Math.min(length, Math.abs(ends[4 * j + 2] - x2) + Math.abs(ends[4 * j + 3] - y2));
      }
      cost += (3 * length + span) / 4 + (isBack ? 4 * WEIGHT.bend + WEIGHT.feedback : y1 === y2 ? 0 : 2 * WEIGHT.bend);
      cost += COST.obstacle * this.obstacles(y, y1, y2, Math.min(x1, x2), Math.max(x1, x2));
    }
    for (let k = 0; k < connections.length && cost < limit; k++) {
      const { net } = connections[k];
      for (let j = 0; connections[j].net !== net; j++) if (cross(ends, 4 * j, 4 * k)) cost += WEIGHT.crossing / 2;
    }
    return cost;
  }
}

const turn = (ends: Float64Array, line: number, point: number): number =>
  (ends[line + 2] - ends[line]) * (ends[point + 1] - ends[line + 1]) -
  (ends[line + 3] - ends[line + 1]) * (ends[point] - ends[line]);

const cross = (ends: Float64Array, a: number, b: number): boolean =>
  turn(ends, a, b) * turn(ends, a, b + 2) < 0 && turn(ends, b, a) * turn(ends, b, a + 2) < 0;
