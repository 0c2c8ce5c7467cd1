import type { Pattern } from '../graph/derivatives.ts';
import { Graph, type Node, ONE, VARIES, ZERO } from '../graph/graph.ts';
import { type AddressSpace, UNROLLED_LINES } from '../kernels/address-space.ts';
import { type Kernel, type Machine, Program } from '../kernels/program.ts';
import type { PivotOrder } from './ordering.ts';

/** The matrix `shift * M - J`, where `M` is 1 on the diagonal of each state, and where its parts are in memory. */
export interface IterationMatrix extends Pattern {
  readonly isState: Uint8Array;
  readonly space: AddressSpace;
  readonly at: Readonly<Record<'f' | 'jacobian' | 'shift' | 'rhs' | 'solution', number>>;
}

export interface Factors {
  /** False if a pivot is zero or not a number. */
  factor(): boolean;
  /** From `rhs`, which stays as it is, to `solution`. */
  solve(): void;
}

/** L and U by rows, in pivot order. */
export interface Fill extends Pattern {
  readonly diagonals: Int32Array;
  /** Each column's place in the pivot order. */
  readonly ranks: Int32Array;
  readonly multiplications: number;
}

/** At most so many operations make up the factorisation or the solve, once it is written out. */
const unrolledLines = ({ multiplications, columns, ranks }: Fill): number =>
  Math.max(2 * multiplications, 2 * columns.length) + columns.length + 3 * ranks.length;

export function findFill(matrix: Pattern, order: PivotOrder): Fill {
  const size = order.rows.length;
  const ranks = new Int32Array(size);
  for (let k = 0; k < size; k++) ranks[order.columns[k]] = k;
  const starts = new Int32Array(size + 1);
  const diagonals = new Int32Array(size);
  const columns: number[] = [];
  const seenIn = new Int32Array(size).fill(-1);
  let multiplications = 0;
  for (let i = 0; i < size; i++) {
    const found: number[] = [];
    const reach = (column: number): void => {
      if (seenIn[column] !== i) found.push(column);
      seenIn[column] = i;
    };
    const row = order.rows[i];
    for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) reach(ranks[matrix.columns[k]]);
    for (const above of found) {
      if (above >= i) continue;
      for (let k = diagonals[above] + 1; k < starts[above + 1]; k++) reach(columns[k]);
      multiplications += starts[above + 1] - diagonals[above];
    }
    for (const column of Int32Array.from(found).sort()) {
      if (column === i) diagonals[i] = columns.length;
      columns.push(column);
    }
    starts[i + 1] = columns.length;
  }
  return { starts, columns: Int32Array.from(columns), diagonals, ranks, multiplications };
}

/** The elimination written out as a graph. Pivots are stored as their reciprocals. */
function unrollFactor(matrix: IterationMatrix, order: PivotOrder, fill: Fill, storage: number): Program {
  const g = new Graph();
  const { starts, columns, diagonals, ranks } = fill;
  const entries = new Int32Array(columns.length + 1);
  const work = new Int32Array(ranks.length);
  const checks = new Array<Node>(8).fill(ZERO);
  for (const [i, row] of order.rows.entries()) {
    for (let k = starts[i]; k < starts[i + 1]; k++) work[columns[k]] = ZERO;
    for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) {
      work[ranks[matrix.columns[k]]] = g.load(matrix.at.jacobian + k, VARIES.state);
    }
    if (matrix.isState[row]) work[ranks[row]] = g.sub(work[ranks[row]], g.load(matrix.at.shift, VARIES.state));
    for (let k = starts[i]; k < diagonals[i]; k++) {
      const above = columns[k];
      work[above] = g.mul(work[above], entries[diagonals[above]]);
      for (let j = diagonals[above] + 1; j < starts[above + 1]; j++) {
        work[columns[j]] = g.sub(work[columns[j]], g.mul(work[above], entries[j]));
      }
    }
    work[i] = g.div(ONE, work[i]);
    checks[i % checks.length] = g.add(checks[i % checks.length], work[i]);
    for (let k = starts[i]; k < starts[i + 1]; k++) entries[k] = work[columns[k]];
  }
  entries[columns.length] = checks.reduce((a, b) => g.add(a, b));
  return new Program(matrix.space, g, entries, { targets: entries.map((_, k) => storage + k), isHot: true });
}

function unrollSolve(matrix: IterationMatrix, order: PivotOrder, fill: Fill, storage: number): Program {
  const g = new Graph();
  const { starts, columns, diagonals } = fill;
  const load = (address: number): Node => g.load(address, VARIES.state);
  const x = order.rows.map((row) => g.neg(load(matrix.at.rhs + row)));
  const reduce = (i: number, k: number): void => {
    x[i] = g.sub(x[i], g.mul(load(storage + k), x[columns[k]]));
  };
  for (let i = 0; i < x.length; i++) for (let k = starts[i]; k < diagonals[i]; k++) reduce(i, k);
  for (let i = x.length - 1; i >= 0; i--) {
    for (let k = starts[i + 1] - 1; k > diagonals[i]; k--) reduce(i, k);
    x[i] = g.mul(x[i], load(storage + diagonals[i]));
  }
  const targets = order.columns.map((column) => matrix.at.solution + column);
  return new Program(matrix.space, g, x, { targets, isHot: true });
}

/** Where among the factors each entry of `J` goes, and where the shift does. */
function placeEntries(matrix: IterationMatrix, order: PivotOrder, fill: Fill) {
  const { starts, columns, ranks } = fill;
  const places = new Int32Array(matrix.columns.length);
  const shifted: number[] = [];
  const placeOf = new Int32Array(ranks.length);
  for (let i = 0; i < ranks.length; i++) {
    const row = order.rows[i];
    for (let k = starts[i]; k < starts[i + 1]; k++) placeOf[columns[k]] = k;
    for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) places[k] = placeOf[ranks[matrix.columns[k]]];
    if (matrix.isState[row]) shifted.push(placeOf[ranks[row]]);
  }
  return { places, shifted: Int32Array.from(shifted) };
}

/** The same arithmetic in loops, until it pays to write it out, and for a matrix with too much of it. */
function loopFactors(matrix: IterationMatrix, order: PivotOrder, fill: Fill, memory: Float64Array): Factors {
  const { starts, columns, diagonals, ranks } = fill;
  const { jacobian, shift, rhs, solution } = matrix.at;
  const size = ranks.length;
  const entries = new Float64Array(columns.length);
  const work = new Float64Array(size);
  const placeOf = new Int32Array(size);
  const { places, shifted } = placeEntries(matrix, order, fill);
  const { rows: rowOrder, columns: columnOrder } = order;
  // A function for each pass, since the engine optimises small ones sooner.
  const gather = (): void => {
    entries.fill(0);
    for (let k = 0; k < places.length; k++) entries[places[k]] = memory[jacobian + k];
    for (let k = 0; k < shifted.length; k++) entries[shifted[k]] -= memory[shift];
  };
  /** Gives the place of the row's pivot. */
  const eliminate = (i: number): number => {
    const diagonal = diagonals[i];
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) placeOf[columns[k]] = k;
    for (let k = starts[i]; k < diagonal; k++) {
      const above = columns[k];
      const pivot = diagonals[above];
      const multiplier = entries[k] * entries[pivot];
      entries[k] = multiplier;
      for (let j = pivot + 1, end = starts[above + 1]; j < end; j++)
        entries[placeOf[columns[j]]] -= multiplier * entries[j];
    }
    entries[diagonal] = 1 / entries[diagonal];
    return diagonal;
  };
  const forwards = (): void => {
    for (let i = 0; i < size; i++) {
      let x = -memory[rhs + rowOrder[i]];
      for (let k = starts[i]; k < diagonals[i]; k++) x -= entries[k] * work[columns[k]];
      work[i] = x;
    }
  };
  const backwards = (): void => {
    for (let i = size - 1; i >= 0; i--) {
      let x = work[i];
      for (let k = starts[i + 1] - 1; k > diagonals[i]; k--) x -= entries[k] * work[columns[k]];
      work[i] = x * entries[diagonals[i]];
      memory[solution + columnOrder[i]] = work[i];
    }
  };
  return {
    factor() {
      gather();
      let check = 0;
      for (let i = 0; i < size; i++) check += entries[eliminate(i)];
      return Number.isFinite(check);
    },
    solve() {
      forwards();
      backwards();
    },
  };
}

/** An LU factorisation with its pivots fixed. It factors `J - shift * M`, so that `J` is read as it stands. */
export class Factorisation {
  private readonly fill: Fill;
  private readonly bound = new WeakMap<Machine, Factors>();
  private calls = 0;
  private canUnroll: boolean;
  private unrolled?: { readonly factor: Program; readonly solve: Program; readonly check: number };

  constructor(
    private readonly matrix: IterationMatrix,
    private readonly order: PivotOrder,
  ) {
    this.fill = findFill(matrix, order);
    this.canUnroll = unrolledLines(this.fill) <= UNROLLED_LINES.most;
  }

  on(machine: Machine): Factors {
    if (!this.bound.has(machine)) this.bound.set(machine, this.bind(machine));
    return this.bound.get(machine) as Factors;
  }

  private bind(machine: Machine): Factors {
    let loops: Factors | undefined;
    let kernels: readonly Kernel[] | undefined;
    return {
      factor: () => {
        if (this.canUnroll && this.matrix.space.isWorthUnrolling(++this.calls)) this.unroll();
        if (!this.unrolled) {
          loops ??= loopFactors(this.matrix, this.order, this.fill, machine.memory);
          return loops.factor();
        }
        kernels ??= [machine.kernel(this.unrolled.factor), machine.kernel(this.unrolled.solve)];
        kernels[0].run();
        return Number.isFinite(machine.memory[this.unrolled.check]);
      },
      solve: () => void (kernels ? kernels[1].run() : loops?.solve()),
    };
  }

  private unroll(): void {
    const { matrix, order, fill } = this;
    this.canUnroll = false;
    const storage = matrix.space.allocate(fill.columns.length + 1);
    if (storage === undefined) return;
    const [factor, solve] = [unrollFactor, unrollSolve].map((write) => write(matrix, order, fill, storage));
    this.unrolled = { factor, solve, check: storage + fill.columns.length };
  }
}
