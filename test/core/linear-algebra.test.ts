import fc from 'fast-check';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { dense } from '../../core/index.ts';

const flat = (matrix) => Float64Array.from(matrix.to1DArray());
const zeros = (length) => new Float64Array(length);
const of = (...values) => Float64Array.from(values);
const entry = fc.integer({ min: -1000, max: 1000 }).map((value) => value / 250);
const matrix = (rows, columns) =>
  fc
    .array(entry, { minLength: rows * columns, maxLength: rows * columns })
    .map((values) => Matrix.from1DArray(rows, columns, values));
const size = fc.integer({ min: 1, max: 6 });
const pair = fc.tuple(size, size, size).chain(([m, k, n]) => fc.tuple(matrix(m, k), matrix(k, n)));
const forPairs = (check) =>
  fc.assert(
    fc.property(pair, ([a, b]) => check(a, b)),
    { seed: 1, numRuns: 40 },
  );

function expectClose(actual, expected, digits = 9) {
  for (const [i, value] of expected.to1DArray().entries()) expect(actual[i]).toBeCloseTo(value, digits);
}

describe('dense linear algebra, against ml-matrix', () => {
  it('multiplies, with either factor transposed', () => {
    forPairs((a, b) => {
      const out = zeros(a.rows * b.columns).fill(7);
      dense.multiply(out, flat(a), flat(b), a.rows, a.columns, b.columns);
      expectClose(out, a.mmul(b));
      dense.multiplyABt(out.fill(7), flat(a), flat(b.transpose()), a.rows, a.columns, b.columns);
      expectClose(out, a.mmul(b));
      dense.multiplyAtB(out.fill(7), flat(a.transpose()), flat(b), a.rows, a.columns, b.columns);
      expectClose(out, a.mmul(b));
    });
  });

  it('solves by Cholesky and by LU', () => {
    forPairs((a, x) => {
      const n = a.columns;
      const positive = a.transpose().mmul(a).add(Matrix.eye(n));
      const [lower, right] = [flat(positive), flat(positive.mmul(x))];
      expect(dense.cholesky(lower, n)).toBe(true);
      dense.solveCholesky(lower, right, n, x.columns);
      expectClose(right, x);

      const flipped = positive.clone().flipColumns();
      const [lu, pivots, side] = [flat(flipped), new Int32Array(n), flat(flipped.mmul(x))];
      expect(dense.factorLu(lu, pivots, n)).toBe(true);
      dense.solveLu(lu, pivots, side, n, x.columns);
      expectClose(side, x);
    });
  });

  it('reports indefinite and singular matrices', () => {
    expect(dense.cholesky(of(1, 2, 2, 1), 2)).toBe(false);
    expect(dense.cholesky(of(Number.NaN), 1)).toBe(false);
    expect(dense.factorLu(of(1, 2, 2, 4), new Int32Array(2), 2)).toBe(false);
  });

  it("triangularises and keeps A'A", () => {
    forPairs((a) => {
      const r = flat(a);
      dense.triangularise(r, a.rows, a.columns, zeros(a.columns));
      const upper = Matrix.from1DArray(a.rows, a.columns, r);
      expectClose(flat(upper.transpose().mmul(upper)), a.transpose().mmul(a));
      for (let i = 0; i < a.rows; i++)
        for (let j = 0; j < Math.min(i, a.columns); j++) expect(upper.get(i, j)).toBeCloseTo(0, 14);
    });
  });

  it('finds singular values and vectors', () => {
    forPairs((a) => {
      const [scaled, values, left] = [flat(a), zeros(a.rows), zeros(a.rows ** 2)];
      dense.singularValues(scaled, a.rows, a.columns, values, left);
      const expected = new SingularValueDecomposition(a, { autoTranspose: true }).diagonal;
      expectClose(values, Matrix.rowVector(expected.slice(0, Math.min(a.rows, a.columns))));
      const rebuilt = zeros(scaled.length);
      dense.multiplyAtB(rebuilt, left, scaled, a.rows, a.rows, a.columns);
      expectClose(rebuilt, a);
    });
  });
});

describe('the discrete Riccati equation', () => {
  it('gives the golden ratio for a unit integrator', () => {
    const { cost, gain } = dense.solveRiccati(of(1), of(1), of(1), of(1), 1, 1);
    expect(cost[0]).toBeCloseTo((1 + Math.sqrt(5)) / 2, 13);
    expect(gain[0]).toBeCloseTo((Math.sqrt(5) - 1) / 2, 13);
  });

  it('solves a case with a singular transition in closed form', () => {
    const { cost } = dense.solveRiccati(of(0, 1, 0, 0), of(0, 1), of(1, 2, 2, 4), of(1), 2, 1);
    expectClose(cost, Matrix.rowVector([1, 2, 2, 2 + Math.sqrt(5)]), 12);
  });

  it('has no solution when a costly mode cannot be steered', () => {
    expect(dense.solveRiccati(of(1.1), of(0), of(1), of(1), 1, 1)).toBeUndefined();
    expect(dense.solveRiccati(of(1), of(0), of(1), of(1), 1, 1)).toBeUndefined();
  });
});
