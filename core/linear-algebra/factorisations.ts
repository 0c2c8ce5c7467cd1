import { addScaled, dot, swapRows } from './products.ts';

/** Overwrites a symmetric `a` with the lower triangular L of `A = L L'`. False unless `a` is positive definite. */
export function cholesky(a: Float64Array, size: number): boolean {
  for (let i = 0; i < size; i++) {
    const row = i * size;
    for (let j = 0; j < i; j++) a[row + j] = (a[row + j] - dot(a, a, j, row, j * size)) / a[j * size + j];
    const square = a[row + i] - dot(a, a, i, row, row);
    if (!(square > 0 && square < Infinity)) return false;
    a[row + i] = Math.sqrt(square);
    a.fill(0, row + i + 1, row + size);
  }
  return true;
}

function divideRow(b: Float64Array, row: number, columns: number, divisor: number): void {
  for (let j = 0; j < columns; j++) b[row * columns + j] /= divisor;
}

/** Overwrites `b`, which is `size` by `columns`, with the solution of `L X = B`. */
export function solveLower(lower: Float64Array, b: Float64Array, size: number, columns = 1): void {
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) addScaled(b, b, -lower[i * size + k], columns, i * columns, k * columns);
    divideRow(b, i, columns, lower[i * size + i]);
  }
}

/** Overwrites `b` with the solution of `L' X = B`. */
export function solveLowerTransposed(lower: Float64Array, b: Float64Array, size: number, columns = 1): void {
  for (let i = size - 1; i >= 0; i--) {
    divideRow(b, i, columns, lower[i * size + i]);
    for (let k = 0; k < i; k++) addScaled(b, b, -lower[i * size + k], columns, k * columns, i * columns);
  }
}

/** Overwrites `b` with the solution of `A X = B`, given what `cholesky` made of A. */
export function solveCholesky(lower: Float64Array, b: Float64Array, size: number, columns = 1): void {
  solveLower(lower, b, size, columns);
  solveLowerTransposed(lower, b, size, columns);
}

/** Overwrites `a` with its LU factors, by partial pivoting. False if it is singular. */
export function factorLu(a: Float64Array, pivots: Int32Array, size: number): boolean {
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(a[i * size + k]) > Math.abs(a[best * size + k])) best = i;
    pivots[k] = best;
    swapRows(a, k, best, size);
    const pivot = a[k * size + k];
    if (pivot === 0 || !Number.isFinite(pivot)) return false;
    for (let i = k + 1; i < size; i++) {
      a[i * size + k] /= pivot;
      addScaled(a, a, -a[i * size + k], size - k - 1, i * size + k + 1, k * size + k + 1);
    }
  }
  return true;
}

/** Overwrites `b` with the solution of `A X = B`, given what `factorLu` made of A. */
export function solveLu(lu: Float64Array, pivots: Int32Array, b: Float64Array, size: number, columns = 1): void {
  for (let i = 0; i < size; i++) swapRows(b, i, pivots[i], columns);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) addScaled(b, b, -lu[i * size + k], columns, i * columns, k * columns);
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) addScaled(b, b, -lu[i * size + k], columns, i * columns, k * columns);
    divideRow(b, i, columns, lu[i * size + i]);
  }
}

/**
 * One Householder step of a QR factorisation: mixes rows `first` to `rows - 1` of `a`, orthogonally, so that only the
 * first of them has an entry in `column`. `A' A` stays as it was. `work` is as long as a row.
 */
export function reflectRows(
  a: Float64Array,
  first: number,
  rows: number,
  columns: number,
  column: number,
  work: Float64Array,
): void {
  let square = 0;
  for (let i = first; i < rows; i++) square += a[i * columns + column] ** 2;
  if (square === 0) return;
  const top = a[first * columns + column];
  const diagonal = top > 0 ? -Math.sqrt(square) : Math.sqrt(square);
  const weight = 1 / (square - top * diagonal);
  work.fill(0, 0, columns);
  for (let i = first; i < rows; i++) {
    addScaled(work, a, a[i * columns + column] - (i === first ? diagonal : 0), columns, 0, i * columns);
  }
  for (let i = first; i < rows; i++) {
    addScaled(a, work, -weight * (a[i * columns + column] - (i === first ? diagonal : 0)), columns, i * columns);
    a[i * columns + column] = i === first ? diagonal : 0;
  }
}

/** Overwrites `a` with the upper triangular R of `A = Q R`. For least squares, make the right side its last column. */
export function triangularise(a: Float64Array, rows: number, columns: number, work: Float64Array): void {
  for (let k = 0; k < Math.min(rows - 1, columns); k++) reflectRows(a, k, rows, columns, k, work);
}
