import type { Machine } from '../kernels/program.ts';
import { Factorisation, type Factors, type IterationMatrix } from './factors.ts';
import { choosePivots, type PivotOrder } from './ordering.ts';

const FACTORISATIONS_BETWEEN_CHECKS = 256;
const LARGEST_BACKWARD_ERROR = 1e-9;
const MOST_KEPT = 16;

/** The factorisations that one matrix has needed, so that no pivot order is compiled twice. */
export class Factorisations {
  /** Every run starts with this one, so that its result does not depend on the runs before it. */
  first?: Factorisation;
  private readonly byOrder = new Map<string, Factorisation>();

  constructor(readonly matrix: IterationMatrix) {}

  for(order: PivotOrder): Factorisation {
    const key = `${order.rows};${order.columns}`;
    const factorisation = this.byOrder.get(key) ?? new Factorisation(this.matrix, order);
    if (this.byOrder.size < MOST_KEPT) this.byOrder.set(key, factorisation);
    return factorisation;
  }
}

/**
 * Solves `(shift * M - J) x = rhs` with fixed pivots, and watches them: it tests the factors on a known solution when
 * a pivot vanishes, when its caller is in trouble, and now and then. If they fail, it chooses pivots afresh.
 */
export class LinearSolver {
  /** The row that had no pivot, after `factor` has returned false. */
  singularRow = 0;
  private readonly matrix: IterationMatrix;
  private readonly memory: Float64Array;
  private readonly rowSizes: Float64Array;
  /** Those of this run, the current one first. */
  private used: Factorisation[] = [];
  private factors?: Factors;
  private untilCheck = 0;

  /** `magnitudeOf` gives the usual size of each variable. */
  constructor(
    private readonly factorisations: Factorisations,
    private readonly machine: Machine,
    private readonly magnitudeOf: (column: number) => number,
  ) {
    this.matrix = factorisations.matrix;
    this.memory = machine.memory;
    this.rowSizes = new Float64Array(this.matrix.isState.length);
  }

  get current(): Factorisation | undefined {
    return this.used[0];
  }

  reset(): void {
    const { first } = this.factorisations;
    this.used = first ? [first] : [];
    this.factors = first?.on(this.machine);
    this.untilCheck = 0;
  }

  /** Has the next factors tested. */
  distrust(): void {
    this.untilCheck = 0;
  }

  /** It may overwrite `rhs`. False if the matrix is singular. */
  factor(shift: number): boolean {
    this.memory[this.matrix.at.shift] = shift;
    if (this.factors?.factor() && (this.untilCheck-- > 0 || this.isAccurate())) return true;
    return this.recover();
  }

  solve(): void {
    (this.factors as Factors).solve();
  }

  private recover(): boolean {
    const { memory, matrix } = this;
    // Where the equations are not defined, no choice of pivots will help.
    for (let row = 0; row < matrix.isState.length; row++) {
      this.singularRow = row;
      if (Number.isNaN(memory[matrix.at.f + row])) return false;
    }
    // An infinite slope, as of a root at zero, says nothing about the neighbourhood.
    for (let k = matrix.at.jacobian; k < matrix.at.jacobian + matrix.columns.length; k++) {
      if (!Number.isFinite(memory[k])) memory[k] = 0;
    }
    if (this.used.slice().some((factorisation) => this.adopt(factorisation) && this.isAccurate())) return true;
    const values = new Float64Array(matrix.columns.length);
    for (let row = 0; row < matrix.isState.length; row++) {
      for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) {
        values[k] = this.entry(row, k) * this.magnitudeOf(matrix.columns[k]);
      }
    }
    const order = choosePivots(matrix, values, matrix.isState);
    if (typeof order === 'number') {
      this.singularRow = order;
      return false;
    }
    if (this.adopt(this.factorisations.for(order)) && this.isAccurate()) return true;
    // The states' own diagonals can let rounding errors grow in a long step, as with a double layer.
    const bySize = choosePivots(matrix, values, new Uint8Array(matrix.isState.length));
    return this.adopt(this.factorisations.for(typeof bySize === 'number' ? order : bySize));
  }

  private adopt(factorisation: Factorisation): boolean {
    this.used = [factorisation, ...this.used.filter((other) => other !== factorisation).slice(0, 3)];
    this.factors = factorisation.on(this.machine);
    this.untilCheck = FACTORISATIONS_BETWEEN_CHECKS;
    return this.factors.factor();
  }

  private entry(row: number, k: number): number {
    const { at, columns, isState } = this.matrix;
    return (columns[k] === row && isState[row] ? this.memory[at.shift] : 0) - this.memory[at.jacobian + k];
  }

  private isAccurate(): boolean {
    const { memory, rowSizes } = this;
    const { starts, columns, at } = this.matrix;
    for (let i = 0; i < rowSizes.length; i++) memory[at.solution + i] = this.magnitudeOf(i) * (1 + (i % 7) / 7);
    for (let row = 0; row < rowSizes.length; row++) {
      let sum = 0;
      let size = 0;
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        const term = this.entry(row, k) * memory[at.solution + columns[k]];
        sum += term;
        size += Math.abs(term);
      }
      memory[at.rhs + row] = sum;
      rowSizes[row] = size;
    }
    this.solve();
    for (let row = 0; row < rowSizes.length; row++) {
      let error = memory[at.rhs + row];
      for (let k = starts[row]; k < starts[row + 1]; k++)
        error -= this.entry(row, k) * memory[at.solution + columns[k]];
      if (!(Math.abs(error) <= LARGEST_BACKWARD_ERROR * rowSizes[row])) return false;
    }
    this.untilCheck = FACTORISATIONS_BETWEEN_CHECKS;
    return true;
  }
}
