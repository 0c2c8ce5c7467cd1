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
const COST = { obstacle: 70, flip: 90, flippedPort: 25, unaligned: 8 };

export class Columns {
  readonly connections: readonly Connection[];
  /** For each connection in turn: x1, y1, x2, y2. */
  private readonly ends: Float64Array;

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
  }

  /** Pushes the rest of a block's column up and down, to make room for it. */
  makeRoom({ column, y }: Arrangement, block: number): void {
    const { shapes } = this;
    const middle = (i: number): number => y[i] + shapes[i].height / 2;
    const order = [...column.keys()].filter((i) => column[i] === column[block]).sort((a, b) => middle(a) - middle(b));
    const pitch = (upper: number, lower: number): number => {
      const small = [upper, lower].filter((i) => shapes[i].form === 'terminal').length;
      return shapes[upper].height + [this.gap, this.gap - GRID, 2 * GRID][small];
    };
    for (let k = order.indexOf(block) + 1; k < order.length; k++) {
      y[order[k]] = Math.max(y[order[k]], y[order[k - 1]] + pitch(order[k - 1], order[k]));
    }
    for (let k = order.indexOf(block) - 1; k >= 0; k--) {
      y[order[k]] = Math.min(y[order[k]], y[order[k + 1]] - pitch(order[k], order[k + 1]));
    }
  }

  /** Each block's left edge. The channel between two columns widens with the wires that must turn in it. */
  private lefts({ column, y, isFlipped }: Arrangement): number[] {
    const first = Math.min(...column);
    const widths = new Array<number>(Math.max(...column) - first + 1).fill(0);
    const turns = new Array<number>(widths.length + 1).fill(0);
    const lastNet = turns.map(() => -1);
    for (const [i, { width }] of this.shapes.entries()) widths[column[i] - first] = Math.max(widths[column[i] - first], width);
    for (const { net, from, to, fromY, toY } of this.connections) {
      if (y[from] + fromY === y[to] + toY) continue;
      for (const channel of [column[from] - first + (isFlipped[from] ? 0 : 1), column[to] - first + (isFlipped[to] ? 1 : 0)]) {
        if (lastNet[channel] !== net) turns[channel]++;
        lastNet[channel] = net;
      }
    }
    let x = 0;
    const starts = widths.map((width, k) => {
      const start = x;
      if (width > 0) x += width + Math.max(6 * GRID, roundUp(4 * GRID + 5.5 * turns[k + 1]));
      return start;
    });
    // An input stands against what it feeds.
    return this.shapes.map(({ type, form, width }, i) => {
      const isInput = form === 'terminal' && type === 'inputs';
      return starts[column[i] - first] + (isInput ? widths[column[i] - first] - width : 0);
    });
  }

  layoutOf(arrangement: Arrangement): Layout {
    const { y, isFlipped } = arrangement;
    const [x, top] = [this.lefts(arrangement), Math.min(...y)];
    const placement = (i: number): Placement => (isFlipped[i] ? [x[i], y[i] - top, { flip: true }] : [x[i], y[i] - top]);
    return Object.fromEntries(this.shapes.map(({ id }, i) => [id, placement(i)]));
  }

  /** How many blocks a level run of wire would meet. */
  private obstacles(x: readonly number[], y: readonly number[], level: number, left: number, right: number): number {
    let count = 0;
    for (let i = 0; i < x.length; i++) {
      const { width, height } = this.shapes[i];
      if (level >= y[i] && level <= y[i] + height && x[i] < right && x[i] + width > left) count++;
    }
    return count;
  }

  /** As `untidiness`, but with no routing: wires are guessed from their ends. */
  estimate(arrangement: Arrangement): number {
    const { y, isFlipped } = arrangement;
    const { shapes, connections, ends } = this;
    const x = this.lefts(arrangement);
    let cost = 0;
    for (let k = 0; k < connections.length; k++) {
      const { net, from, to, fromY, toY } = connections[k];
      const x1 = isFlipped[from] ? x[from] - DOORSTEP : x[from] + shapes[from].width + DOORSTEP;
      const x2 = isFlipped[to] ? x[to] + shapes[to].width + DOORSTEP : x[to] - DOORSTEP;
      const [y1, y2] = [y[from] + fromY, y[to] + toY];
      ends.set([x1, y1, x2, y2], 4 * k);
      const [left, right] = [Math.min(x1, x2), Math.max(x1, x2)];
      const isBack = isFlipped[from] === isFlipped[to] && x2 < x1 !== isFlipped[from];
      const bends = isBack ? 4 : y1 === y2 ? 0 : 2;
      const inTheWay = Math.min(this.obstacles(x, y, y1, left, right), this.obstacles(x, y, y2, left, right));
      // A branch starts from the nearest end that its net has reached already.
      let length = right - left + Math.abs(y2 - y1);
      for (let j = k - 1; j >= 0 && connections[j].net === net; j--) {
        length = Math.min(length, Math.abs(ends[4 * j + 2] - x2) + Math.abs(ends[4 * j + 3] - y2));
      }
      cost += (3 * length + right - left + Math.abs(y2 - y1)) / 4;
      cost += bends * WEIGHT.bend + (isBack ? WEIGHT.feedback : 0) + inTheWay * COST.obstacle;
      for (let j = 0; connections[j].net !== net; j++) if (cross(ends, 4 * j, 4 * k)) cost += WEIGHT.crossing / 2;
    }
    let [right, top, bottom] = [0, Infinity, -Infinity];
    for (const [i, { width, height, ports }] of shapes.entries()) {
      [right, top, bottom] = [Math.max(right, x[i] + width), Math.min(top, y[i]), Math.max(bottom, y[i] + height)];
      if (isFlipped[i]) cost += COST.flip + COST.flippedPort * ports.length;
    }
    cost += COST.unaligned * new Set(y).size + (bottom - top) / 4;
    return cost + shrinkingCost(right, bottom - top, shapes.length + connections.length);
  }
}

function turn(ends: Float64Array, line: number, point: number): number {
  const [dx, dy] = [ends[line + 2] - ends[line], ends[line + 3] - ends[line + 1]];
  return dx * (ends[point + 1] - ends[line + 1]) - dy * (ends[point] - ends[line]);
}

const cross = (ends: Float64Array, a: number, b: number): boolean =>
  turn(ends, a, b) * turn(ends, a, b + 2) < 0 && turn(ends, b, a) * turn(ends, b, a + 2) < 0;
