import type { Pattern } from '../../graph/derivatives.ts';
import { type Fill, findFill } from '../../linear/factors.ts';
import { choosePivots, type PivotOrder } from '../../linear/ordering.ts';

export interface SparseMatrix extends Pattern {
  readonly entries: Float64Array;
}

/** Its real part, then its imaginary part. */
export type ComplexVector = readonly [Float64Array, Float64Array];

const LARGEST_BACKWARD_ERROR = 1e-11;

export function transposed({ starts, columns, entries }: SparseMatrix): SparseMatrix {
  const rows = columns.slice();
  for (let row = 0; row + 1 < starts.length; row++) rows.fill(row, starts[row], starts[row + 1]);
  const order = columns.map((_, k) => k).sort((a, b) => columns[a] - columns[b] || a - b);
  const ends = new Int32Array(starts.length);
  for (const column of columns) ends[column + 1]++;
  for (let i = 1; i < ends.length; i++) ends[i] += ends[i - 1];
  return { starts: ends, columns: order.map((k) => rows[k]), entries: Float64Array.from(order, (k) => entries[k]) };
}

/**
 * Solves `(s M - J) x = b` for complex `s`, where `M` is 1 on the diagonal of each state, by a sparse LU factorisation.
 * The pivots of one `s` serve for the next for as long as they stay accurate.
 */
export class Pencil {
  private readonly size: number;
  private readonly work: ComplexVector;
  private pivots?: { readonly order: PivotOrder; readonly fill: Fill; readonly factors: ComplexVector };
  private s = [0, 0];

  /** `scales` are the variables' usual sizes. */
  constructor(
    private readonly jacobian: SparseMatrix,
    private readonly isState: Uint8Array,
    private readonly scales: Float64Array,
  ) {
    this.size = isState.length;
    this.work = [new Float64Array(this.size), new Float64Array(this.size)];
  }

  /** False if no accurate factors are found, as at a pole. */
  factor(real: number, imaginary: number): boolean {
    this.s = [real, imaginary];
    if (this.pivots && this.eliminate() && this.isAccurate()) return true;
    const { jacobian, isState, scales } = this;
    // A real matrix of the same sizes stands in for the choice. Its shift is not round, so as to miss a real pole.
    const values = jacobian.entries.map((entry, k) => -entry * scales[jacobian.columns[k]]);
    for (let row = 0; row < this.size; row++)
      for (let k = jacobian.starts[row]; k < jacobian.starts[row + 1]; k++)
        if (isState[row] && jacobian.columns[k] === row)
          values[k] += Math.SQRT1_2 * Math.hypot(real, imaginary) * scales[row];
    // The solver's preference for the states' own diagonals counts on short steps, so here it is only a second try.
    return [new Uint8Array(this.size), isState].some((preferred) =>
      this.adopt(choosePivots(jacobian, values, preferred)),
    );
  }

  private adopt(order: PivotOrder | number): boolean {
    if (typeof order === 'number') return false;
    const fill = findFill(this.jacobian, order);
    const { length } = fill.columns;
    this.pivots = { order, fill, factors: [new Float64Array(length), new Float64Array(length)] };
    return this.eliminate() && this.isAccurate();
  }

  solve(rhs: Float64Array, imaginaryRhs?: Float64Array): ComplexVector {
    const { order, fill, factors } = this.pivots as NonNullable<Pencil['pivots']>;
    const { starts, columns, diagonals } = fill;
    const [[re, im], [a, b]] = [this.work, factors];
    const solution = [new Float64Array(this.size), new Float64Array(this.size)] as const;
    const reduce = (i: number, from: number, to: number): void => {
      for (let k = from; k < to; k++) {
        re[i] -= a[k] * re[columns[k]] - b[k] * im[columns[k]];
        im[i] -= a[k] * im[columns[k]] + b[k] * re[columns[k]];
      }
    };
    for (let i = 0; i < this.size; i++) {
      re[i] = rhs[order.rows[i]];
      im[i] = imaginaryRhs ? imaginaryRhs[order.rows[i]] : 0;
      reduce(i, starts[i], diagonals[i]);
    }
    for (let i = this.size - 1; i >= 0; i--) {
      reduce(i, diagonals[i] + 1, starts[i + 1]);
      this.multiplyWork(i, a[diagonals[i]], b[diagonals[i]]);
      solution[0][order.columns[i]] = re[i];
      solution[1][order.columns[i]] = im[i];
    }
    return solution;
  }

  private multiplyWork(i: number, real: number, imaginary: number): void {
    const re = this.work[0];
    const im = this.work[1];
    const product = re[i] * real - im[i] * imaginary;
    im[i] = re[i] * imaginary + im[i] * real;
    re[i] = product;
  }

  /** Pivots are stored as their reciprocals. */
  private eliminate(): boolean {
    const { order, fill, factors } = this.pivots as NonNullable<Pencil['pivots']>;
    const { starts, columns, diagonals, ranks } = fill;
    const [[re, im], [a, b], { jacobian, s }] = [this.work, factors, this];
    for (let i = 0; i < this.size; i++) {
      const row = order.rows[i];
      for (let k = starts[i]; k < starts[i + 1]; k++) re[columns[k]] = im[columns[k]] = 0;
      for (let k = jacobian.starts[row]; k < jacobian.starts[row + 1]; k++)
        re[ranks[jacobian.columns[k]]] = -jacobian.entries[k];
      if (this.isState[row]) {
        re[ranks[row]] += s[0];
        im[ranks[row]] += s[1];
      }
      for (let k = starts[i]; k < diagonals[i]; k++) {
        const above = columns[k];
        this.multiplyWork(above, a[diagonals[above]], b[diagonals[above]]);
        for (let j = diagonals[above] + 1; j < starts[above + 1]; j++) {
          re[columns[j]] -= re[above] * a[j] - im[above] * b[j];
          im[columns[j]] -= re[above] * b[j] + im[above] * a[j];
        }
      }
      const square = re[i] ** 2 + im[i] ** 2;
      if (!(square > 0 && square < Infinity)) return false;
      re[i] /= square;
      im[i] /= -square;
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        a[k] = re[columns[k]];
        b[k] = im[columns[k]];
      }
    }
    return true;
  }

  /** The matrix times `x`, and for each row the sum of the sizes of its terms. */
  private times([re, im]: ComplexVector): readonly [...ComplexVector, Float64Array] {
    const { starts, columns, entries } = this.jacobian;
    const [a, b, sizes] = [0, 1, 2].map(() => new Float64Array(this.size));
    for (let row = 0; row < this.size; row++) {
      if (this.isState[row]) {
        a[row] = this.s[0] * re[row] - this.s[1] * im[row];
        b[row] = this.s[0] * im[row] + this.s[1] * re[row];
        sizes[row] = Math.abs(a[row]) + Math.abs(b[row]);
      }
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        a[row] -= entries[k] * re[columns[k]];
        b[row] -= entries[k] * im[columns[k]];
        sizes[row] += Math.abs(entries[k] * re[columns[k]]);
      }
    }
    return [a, b, sizes];
  }

  /** Tries the factors on a known solution. */
  private isAccurate(): boolean {
    const known = this.scales.map((scale, i) => scale * (1 + (i % 7) / 7));
    const [re, im, sizes] = this.times([known, new Float64Array(this.size)]);
    const [a, b] = this.times(this.solve(re, im));
    return sizes.every((size, i) => Math.abs(a[i] - re[i]) + Math.abs(b[i] - im[i]) <= LARGEST_BACKWARD_ERROR * size);
  }
}
