// Eigenvalues alone, by the QR algorithm (Golub and Van Loan 2013, section 7.5). `ml-matrix` always works out the
// vectors as well, does not balance, and cannot be interrupted, which a DFN's 860 states would make felt.
import { addScaled, dot } from '../../../core/linear-algebra/index.ts';
import { InputError } from '../../../core/problems.ts';
import type { Complex, Work } from './api.ts';

type Rows = Float64Array[];

const MOST_SWEEPS = 100;
/** Relative to the matrix, a real or imaginary part this small is rounding. */
const ROUND_OFF = 100 * Number.EPSILON;

/** Scales the states by powers of two until each one's row and column are alike in size, so that units do not matter. */
function balance(a: Rows): void {
  for (let pass = 0, hasChanged = true; hasChanged && pass < MOST_SWEEPS; pass++) {
    hasChanged = false;
    for (const [i, row] of a.entries()) {
      let across = 0;
      let down = 0;
      for (let j = 0; j < a.length; j++) {
        across += j === i ? 0 : Math.abs(row[j]);
        down += j === i ? 0 : Math.abs(a[j][i]);
      }
      if (across + down === 0) continue;
      // With an empty row or column, the diagonal entry is an eigenvalue and the rest of the two does not count.
      const isApart = across === 0 || down === 0;
      const factor = isApart ? 0 : 2 ** Math.round(Math.log2(across / down) / 2);
      if (!isApart && down * factor + across / factor >= 0.9 * (down + across)) continue;
      for (let j = 0; j < a.length; j++) {
        if (j === i) continue;
        row[j] = isApart ? 0 : row[j] / factor;
        a[j][i] *= factor;
      }
      hasChanged = true;
    }
  }
}

/** Clears column `k - 1` below row `k`, by elimination with pivoting, which passes over the zeros of a sparse matrix. */
function clearColumn(a: Rows, k: number): void {
  const size = a.length;
  let pivot = k;
  for (let i = k; i < size; i++) if (Math.abs(a[i][k - 1]) > Math.abs(a[pivot][k - 1])) pivot = i;
  if (a[pivot][k - 1] === 0) return;
  [a[k], a[pivot]] = [a[pivot], a[k]];
  for (const row of a) [row[k], row[pivot]] = [row[pivot], row[k]];
  const multipliers = new Float64Array(size);
  for (let i = k + 1; i < size; i++) {
    multipliers[i] = a[i][k - 1] / a[k][k - 1];
    addScaled(a[i], a[k], -multipliers[i], size - k, k, k);
    a[i][k - 1] = 0;
  }
  for (const row of a) row[k] += dot(row, multipliers, size - k, k, k);
}

/** One step of Francis on rows `first` to `last`, whose two shifts are the eigenvalues of `[p q; r s]`. */
function sweep(a: Rows, first: number, last: number, [p, q, r, s]: readonly number[]): void {
  const [top, next] = [a[first], a[first + 1]];
  // Differences come first, or poles that lie close together would cancel to nothing.
  let x = (top[first] - p) * (top[first] - s) - q * r + top[first + 1] * next[first];
  let y = next[first] * (top[first] - p + (next[first + 1] - s));
  let z = next[first] * a[first + 2][first + 1];
  const spare = new Float64Array(a.length);
  for (let k = first; k < last; k++) {
    const hasThird = k + 2 <= last;
    const [r0, r1, r2] = [a[k], a[k + 1], hasThird ? a[k + 2] : spare];
    if (k > first) [x, y, z] = [r0[k - 1], r1[k - 1], r2[k - 1]];
    const length = (x < 0 ? -1 : 1) * Math.hypot(x, y, z);
    if (length === 0) continue;
    // The reflection is I - weight v v', with v = (1, v1, v2).
    const [weight, v1, v2] = [1 + x / length, y / (x + length), z / (x + length)];
    if (k > first) [r0[k - 1], r1[k - 1], r2[k - 1]] = [-length, 0, 0];
    for (let j = k; j <= last; j++) {
      const along = weight * (r0[j] + v1 * r1[j] + v2 * r2[j]);
      r0[j] -= along;
      r1[j] -= along * v1;
      r2[j] -= along * v2;
    }
    const third = hasThird ? k + 2 : k;
    for (let i = first; i <= Math.min(k + 3, last); i++) {
      const row = a[i];
      const along = weight * (row[k] + v1 * row[k + 1] + v2 * row[third]);
      row[k] -= along;
      row[k + 1] -= along * v1;
      row[third] -= along * v2;
    }
  }
}

function ofPair(p: number, q: number, r: number, s: number): Complex[] {
  const half = (p - s) / 2;
  const discriminant = half ** 2 + q * r;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return [root, -root].map((imaginary) => ({ real: s + half, imaginary }));
  const far = half + (half < 0 ? -root : root);
  return [s + far, far === 0 ? s : s - (q * r) / far].map((real) => ({ real, imaginary: 0 }));
}

export const sizeOf = ({ real, imaginary }: Complex): number => Math.hypot(real, imaginary);

/** The eigenvalues of a square matrix, the smallest first. */
export function* findPoles(matrix: readonly (readonly number[])[]): Work<Complex[]> {
  const a = matrix.map((row) => Float64Array.from(row));
  balance(a);
  const norm = Math.max(0, ...a.map((row) => row.reduce((sum, entry) => sum + Math.abs(entry), 0)));
  const isolated = a
    .filter((row, i) => row.every((entry, j) => j === i || entry === 0))
    .map((row) => row[a.indexOf(row)]);
  for (let k = 1; k < a.length - 1; k++) {
    clearColumn(a, k);
    yield { type: 'progress', stage: 'Poles', fraction: (0.5 * k) / a.length };
  }
  const poles: Complex[] = [];
  const splitsAt = (i: number): boolean =>
    Math.abs(a[i][i - 1]) <= Number.EPSILON * (Math.abs(a[i][i]) + Math.abs(a[i - 1][i - 1]) + 1e-3 * norm);
  for (let last = a.length - 1, sweeps = 0; last >= 0; ) {
    let first = last;
    while (first > 0 && !splitsAt(first)) first--;
    if (first > 0) a[first][first - 1] = 0;
    if (first === last) {
      poles.push({ real: a[last][last], imaginary: 0 });
      [last, sweeps] = [last - 1, 0];
      continue;
    }
    const [p, q, r, s] = [a[last - 1][last - 1], a[last - 1][last], a[last][last - 1], a[last][last]];
    if (first === last - 1) {
      poles.push(...ofPair(p, q, r, s));
      [last, sweeps] = [first - 1, 0];
      continue;
    }
    if (++sweeps > 10 * MOST_SWEEPS) throw new InputError('The poles could not be found.');
    // An odd shift now and then breaks a cycle.
    const odd = s + Math.abs(r) + Math.abs(a[last - 1][last - 2]);
    sweep(a, first, last, sweeps % 10 === 0 ? [odd, 0, 0, odd] : [p, q, r, s]);
    yield { type: 'progress', stage: 'Poles', fraction: 1 - 0.5 * (last / a.length) ** 3 };
  }
  const cleaned = (part: number): number =>
    Math.abs(part) > ROUND_OFF * norm || isolated.includes(part) ? part + 0 : 0;
  return poles
    .map(({ real, imaginary }) => ({ real: cleaned(real), imaginary: cleaned(imaginary) }))
    .sort((x, y) => sizeOf(x) - sizeOf(y) || y.imaginary - x.imaginary);
}
