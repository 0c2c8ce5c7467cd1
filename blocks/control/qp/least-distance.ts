import type { QuadraticProgram } from './program.ts';

/** A pivot below this fraction of its diagonal entry is rounding error: the cost is flat in that direction. */
const FLAT = 1e-13;
const RIDGE = 1e-10;
const FEASIBLE = 1e-11;

/**
 * A program in the variable `w = L' x + inv(L) g`, where `H = L L'`: find the point nearest the origin with
 * `normal . w <= distance` in every row. The normals have length one, so no solver depends on the rows' units.
 */
export class LeastDistance {
  readonly size: number;
  readonly normals: Float64Array;
  readonly distances: Float64Array;
  /** How far a soft row yields for each unit of its multiplier; 0 for a hard one. */
  readonly compliances: Float64Array;
  readonly point: Float64Array;
  readonly multipliers: Float64Array;
  private readonly lengths: Float64Array;
  private readonly factor: Float64Array;
  private readonly shift: Float64Array;

  constructor(readonly program: QuadraticProgram) {
    const { variables, rows } = program;
    this.size = variables;
    this.normals = new Float64Array(rows * variables);
    this.distances = new Float64Array(rows);
    this.compliances = new Float64Array(rows);
    this.multipliers = new Float64Array(rows);
    this.lengths = new Float64Array(rows);
    this.point = new Float64Array(variables);
    this.shift = new Float64Array(variables);
    this.factor = new Float64Array(variables * variables);
  }

  /** Takes in the program's present numbers. False if one is not a number, or a hard row of zeros cannot hold. */
  load(multipliers: Float64Array): boolean {
    const { size, normals, shift } = this;
    const { rows, matrix, bounds, gradient, penalties } = this.program;
    if (!this.factorise(0) && !this.factorise(RIDGE)) return false;
    if (!Number.isFinite(this.forward(gradient, shift, 0))) return false;
    for (let row = 0; row < rows; row++) {
      const start = row * size;
      const length = bounds[row] === Infinity ? 0 : this.forward(matrix, normals, start);
      if (!Number.isFinite(length) || Number.isNaN(bounds[row])) return false;
      this.lengths[row] = length;
      this.multipliers[row] = multipliers[row] * length;
      if (length === 0) {
        if (bounds[row] < 0 && penalties[row] === Infinity) return false;
        this.distances[row] = Infinity;
        continue;
      }
      let distance = bounds[row] / length;
      for (let j = 0; j < size; j++) {
        normals[start + j] /= length;
        distance += normals[start + j] * shift[j];
      }
      this.distances[row] = distance;
      this.compliances[row] = 1 / (penalties[row] * length * length);
    }
    return true;
  }

  /** Writes the point and the multipliers in the program's own terms. */
  store(solution: Float64Array, multipliers: Float64Array): void {
    const { size, factor, lengths } = this;
    for (let i = size - 1; i >= 0; i--) {
      let value = this.point[i] - this.shift[i];
      for (let j = i + 1; j < size; j++) value -= factor[j * size + i] * solution[j];
      solution[i] = value / factor[i * size + i];
    }
    for (let row = 0; row < lengths.length; row++) {
      multipliers[row] = lengths[row] === 0 ? 0 : this.multipliers[row] / lengths[row];
    }
  }

  /** How far the point is past a row, beyond what a soft row yields. */
  violation(row: number): number {
    const { size, normals, point } = this;
    let value = -this.distances[row] - this.compliances[row] * this.multipliers[row];
    for (let j = 0; j < size; j++) value += normals[row * size + j] * point[j];
    return value;
  }

  /** Adds to a row's multiplier, and moves the point to match. */
  push(row: number, amount: number): void {
    const { size, normals, point } = this;
    this.multipliers[row] += amount;
    for (let j = 0; j < size; j++) point[j] -= amount * normals[row * size + j];
  }

  /** The violation that rounding can explain. */
  tolerance(): number {
    let squares = 0;
    for (let j = 0; j < this.size; j++) squares += this.point[j] ** 2 + this.shift[j] ** 2;
    return FEASIBLE * Math.sqrt(squares);
  }

  /** Cholesky's method, with `ridge` times the largest diagonal entry added to each. */
  private factorise(ridge: number): boolean {
    const { size, factor } = this;
    const { hessian } = this.program;
    let largest = 0;
    for (let i = 0; i < size; i++) largest = Math.max(largest, hessian[i * size + i]);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        let value = hessian[i * size + j] + (i === j ? ridge * (largest || 1) : 0);
        for (let k = 0; k < j; k++) value -= factor[i * size + k] * factor[j * size + k];
        if (i === j && !(value > FLAT * hessian[i * size + i])) return false;
        factor[i * size + j] = i === j ? Math.sqrt(value) : value / factor[j * size + j];
      }
    }
    return true;
  }

  /** Solves `L to = from` for the rows that begin at `start`, and returns the length of the result. */
  private forward(from: Float64Array, to: Float64Array, start: number): number {
    const { size, factor } = this;
    let squares = 0;
    for (let i = 0; i < size; i++) {
      let value = from[start + i];
      for (let j = 0; j < i; j++) value -= factor[i * size + j] * to[start + j];
      to[start + i] = value / factor[i * size + i];
      squares += to[start + i] ** 2;
    }
    return Math.sqrt(squares);
  }
}
