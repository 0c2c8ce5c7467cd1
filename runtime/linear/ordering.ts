import type { Pattern } from '../graph/derivatives.ts';

/** Pivot `k` is at `rows[k]`, `columns[k]`. */
export interface PivotOrder {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** A pivot must be at least this share of the largest entry that its row could have used. */
const THRESHOLD = 0.01;

/** Rows by the cost of eliminating them. Ties leave in the order they came, which interleaves independent chains. */
class CostQueue {
  private readonly queues = new Map<number, { readonly rows: number[]; next: number }>();
  private readonly descendingCosts: number[] = [];
  private readonly costs: Float64Array;

  constructor(size: number) {
    this.costs = new Float64Array(size);
  }

  costOf(row: number): number {
    return this.costs[row];
  }

  put(row: number, cost: number): void {
    this.costs[row] = cost;
    const queue = this.queues.get(cost);
    if (queue) queue.rows.push(row);
    else {
      this.queues.set(cost, { rows: [row], next: 0 });
      const above = this.descendingCosts.findLastIndex((other) => other > cost);
      this.descendingCosts.splice(above + 1, 0, cost);
    }
  }

  /** A row may come up again after it was taken. */
  take(): number | undefined {
    for (let cost = this.descendingCosts.at(-1); cost !== undefined; cost = this.descendingCosts.at(-1)) {
      const queue = this.queues.get(cost) as { rows: number[]; next: number };
      while (queue.next < queue.rows.length) {
        const row = queue.rows[queue.next++];
        if (this.costs[row] === cost) return row;
      }
      this.queues.delete(cost);
      this.descendingCosts.pop();
    }
    return undefined;
  }
}

/**
 * Chooses pivots for little fill by Markowitz's rule, among those that are large enough in `values`, whose columns
 * are scaled. A state keeps its diagonal where it can, since that pivot only improves as steps get shorter.
 * Returns the row that has no pivot if the matrix is singular.
 */
export function choosePivots(pattern: Pattern, values: Float64Array, isState: Uint8Array): PivotOrder | number {
  const size = isState.length;
  const rows = Array.from({ length: size }, () => new Map<number, number>());
  const columns = Array.from({ length: size }, () => new Set<number>());
  const queue = new CostQueue(size);
  for (let row = 0; row < size; row++) {
    for (let k = pattern.starts[row]; k < pattern.starts[row + 1]; k++) {
      rows[row].set(pattern.columns[k], values[k]);
      columns[pattern.columns[k]].add(row);
    }
  }
  // Exact for a symmetric pattern. The true cost is checked when the row comes up, so long rows are seldom scanned.
  const estimate = (row: number): void => queue.put(row, (rows[row].size - 1) ** 2);
  const costOf = (row: number, column: number): number => (rows[row].size - 1) * (columns[column].size - 1);

  const bestColumn = (row: number): number => {
    let largest = 0;
    let largestUnknown = 0;
    rows[row].forEach((value, column) => {
      largest = Math.max(largest, Math.abs(value));
      if (!isState[column]) largestUnknown = Math.max(largestUnknown, Math.abs(value));
    });
    if (isState[row] && Math.abs(rows[row].get(row) ?? 0) > THRESHOLD * largest) return row;
    const amongUnknowns = !isState[row] && largestUnknown > 0;
    const least = THRESHOLD * (amongUnknowns ? largestUnknown : largest);
    let best = -1;
    let bestScore = Infinity;
    rows[row].forEach((value, column) => {
      if (!(Math.abs(value) > least) || (amongUnknowns && isState[column])) return;
      const score = columns[column].size + least / Math.abs(value);
      if (score < bestScore) [best, bestScore] = [column, score];
    });
    return best;
  };

  const eliminate = (row: number, column: number): void => {
    const pivotRow = rows[row];
    const pivot = pivotRow.get(column) as number;
    for (const other of pivotRow.keys()) columns[other].delete(row);
    pivotRow.delete(column);
    for (const below of columns[column]) {
      const target = rows[below];
      const multiplier = (target.get(column) as number) / pivot;
      target.delete(column);
      pivotRow.forEach((value, other) => {
        target.set(other, (target.get(other) ?? 0) - multiplier * value);
        columns[other].add(below);
      });
      estimate(below);
    }
    pivotRow.clear();
  };

  const order = { rows: new Int32Array(size), columns: new Int32Array(size) };
  const isDone = new Uint8Array(size);
  for (let row = 0; row < size; row++) estimate(row);
  for (let k = 0; k < size; ) {
    const row = queue.take() as number;
    if (isDone[row]) continue;
    const column = bestColumn(row);
    if (column < 0) return row;
    if (costOf(row, column) > queue.costOf(row)) queue.put(row, costOf(row, column));
    else {
      eliminate(row, column);
      isDone[row] = 1;
      order.rows[k] = row;
      order.columns[k++] = column;
    }
  }
  return order;
}
