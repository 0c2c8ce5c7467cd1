import { dot, setIdentity, swapRows } from './products.ts';

const MOST_SWEEPS = 60;

function rotateRows(a: Float64Array, i: number, j: number, columns: number, cosine: number, sine: number): void {
  for (let k = 0; k < columns; k++) {
    const first = a[i * columns + k];
    const second = a[j * columns + k];
    a[i * columns + k] = cosine * first - sine * second;
    a[j * columns + k] = sine * first + cosine * second;
  }
}

/**
 * The singular value decomposition `A = U S V'`, by one-sided Jacobi rotations (Hestenes 1958). It overwrites `a` with
 * `S V'`, whose rows are orthogonal, and fills `values` with their lengths, largest first. `left`, which is `rows` by
 * `rows`, gets `U'`. The cost grows with the square of `rows`, so give it the wide way round.
 */
export function singularValues(
  a: Float64Array,
  rows: number,
  columns: number,
  values: Float64Array,
  left?: Float64Array,
): void {
  if (left) setIdentity(left, rows);
  const roundOff = Number.EPSILON ** 2 * dot(a, a, rows * columns);
  for (let sweep = 0, rotated = true; rotated && sweep < MOST_SWEEPS; sweep++) {
    rotated = false;
    for (let i = 0; i < rows; i++) values[i] = dot(a, a, columns, i * columns, i * columns);
    for (let i = 0; i < rows; i++) {
      for (let j = i + 1; j < rows; j++) {
        if (values[i] <= roundOff || values[j] <= roundOff) continue;
        const overlap = dot(a, a, columns, i * columns, j * columns);
        if (Math.abs(overlap) <= 1e-15 * Math.sqrt(values[i] * values[j])) continue;
        const cotangent = (values[j] - values[i]) / (2 * overlap);
        const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(1, cotangent));
        const cosine = 1 / Math.hypot(1, tangent);
        rotateRows(a, i, j, columns, cosine, cosine * tangent);
        if (left) rotateRows(left, i, j, rows, cosine, cosine * tangent);
        values[i] -= tangent * overlap;
        values[j] += tangent * overlap;
        rotated = true;
      }
    }
  }
  for (let i = 0; i < rows; i++) values[i] = Math.sqrt(dot(a, a, columns, i * columns, i * columns));
  for (let i = 0; i < rows; i++) {
    let largest = i;
    for (let j = i + 1; j < rows; j++) if (values[j] > values[largest]) largest = j;
    swapRows(values, i, largest, 1);
    swapRows(a, i, largest, columns);
    if (left) swapRows(left, i, largest, rows);
  }
}
