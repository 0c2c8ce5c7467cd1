import type { LeastDistance } from './least-distance.ts';

/** The rows that are held as equalities, with the Cholesky factor of their Gram matrix kept up to date. */
export class WorkingSet {
  count = 0;
  readonly rows: Int32Array;
  /** One number for each member: the result of `project`, and what `solve` works on. */
  readonly weights: Float64Array;
  private readonly factor: Float64Array;
  private readonly remainder: Float64Array;

  constructor(private readonly problem: LeastDistance) {
    const { variables, penalties } = problem.program;
    // Hard members are independent of each other, but every soft row can join them.
    const capacity = variables + penalties.filter(Number.isFinite).length + 1;
    this.rows = new Int32Array(capacity);
    this.weights = new Float64Array(capacity);
    this.factor = new Float64Array(capacity * capacity);
    this.remainder = new Float64Array(variables);
  }

  /**
   * Writes a row as a weighted sum of the members and a remainder, and returns the remainder's squared length.
   * That is summed from the remainder itself: one minus the rest would cancel for nearly parallel rows.
   */
  project(row: number): number {
    const { count, rows, weights, remainder } = this;
    const { size, normals, compliances } = this.problem;
    for (let i = 0; i < count; i++) {
      let product = 0;
      for (let j = 0; j < size; j++) product += normals[rows[i] * size + j] * normals[row * size + j];
      weights[i] = product;
    }
    this.forward();
    for (let i = 0; i < count; i++) this.factor[count * rows.length + i] = weights[i];
    this.backward();
    let squares = compliances[row];
    for (let j = 0; j < size; j++) remainder[j] = normals[row * size + j];
    for (let i = 0; i < count; i++) {
      squares += compliances[rows[i]] * weights[i] ** 2;
      for (let j = 0; j < size; j++) remainder[j] -= weights[i] * normals[rows[i] * size + j];
    }
    for (let j = 0; j < size; j++) squares += remainder[j] ** 2;
    return this.count + 1 < rows.length ? squares : 0;
  }

  /** Adds the row that was projected last. */
  add(row: number, squares: number): void {
    this.factor[this.count * this.rows.length + this.count] = Math.sqrt(squares);
    this.rows[this.count++] = row;
  }

  remove(member: number): void {
    const { factor, rows } = this;
    const stride = rows.length;
    rows.copyWithin(member, member + 1, this.count);
    factor.copyWithin(member * stride, (member + 1) * stride, this.count * stride);
    this.count--;
    // Each later row now has one entry above the diagonal, which a rotation of two columns removes.
    for (let j = member; j < this.count; j++) {
      const length = Math.sqrt(factor[j * stride + j] ** 2 + factor[j * stride + j + 1] ** 2);
      const cos = factor[j * stride + j] / length;
      const sin = factor[j * stride + j + 1] / length;
      for (let at = j * stride + j; at < this.count * stride; at += stride) {
        const left = factor[at];
        factor[at] = cos * left + sin * factor[at + 1];
        factor[at + 1] = cos * factor[at + 1] - sin * left;
      }
    }
  }

  /** Multiplies `weights` by the inverse of the Gram matrix. */
  solve(): void {
    this.forward();
    this.backward();
  }

  private forward(): void {
    const { count, factor, weights } = this;
    const stride = this.rows.length;
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < i; j++) weights[i] -= factor[i * stride + j] * weights[j];
      weights[i] /= factor[i * stride + i];
    }
  }

  private backward(): void {
    const { count, factor, weights } = this;
    const stride = this.rows.length;
    for (let i = count - 1; i >= 0; i--) {
      for (let j = i + 1; j < count; j++) weights[i] -= factor[j * stride + i] * weights[j];
      weights[i] /= factor[i * stride + i];
    }
  }
}
