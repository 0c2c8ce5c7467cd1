import { Matrix, solve } from 'ml-matrix';

/** Polynomials on the interval from 0 to 1, as series of Chebyshev polynomials, which stay well conditioned. */

/** A linear measurement of a function: its value or slope at a point, or its mean over a range. */
export type Measure = (polynomial: Polynomial) => number;

export interface Polynomial {
  value(z: number): number;
  slope(z: number): number;
  /** The highest power. */
  readonly degree: number;
}

/** The `count + 1` extrema of a Chebyshev polynomial, rising from 0 to 1. They crowd towards both ends. */
export const chebyshevPoints = (count: number): number[] =>
  Array.from({ length: count + 1 }, (_, i) => Math.sin((Math.PI * i) / (2 * count)) ** 2);

/** T_degree(argument(z)), where the argument is `scale * z + shift`. */
export function chebyshevPolynomial(degree: number, scale = 2, shift = -1): Polynomial {
  const recur = (z: number, second: number, steps: number): number => {
    const u = scale * z + shift;
    let [last, next] = [1, second * u];
    for (let k = 0; k < steps; k++) [last, next] = [next, 2 * u * next - last];
    return last;
  };
  return { degree, value: (z) => recur(z, 1, degree), slope: (z) => scale * degree * recur(z, 2, degree - 1) };
}

export const chebyshevBasis = (count: number): Polynomial[] =>
  Array.from({ length: count }, (_, degree) => chebyshevPolynomial(degree));

/** Clenshaw-Curtis weights: with them, values at `chebyshevPoints(count)` give the mean of their polynomial. */
export function chebyshevWeights(count: number): number[] {
  return Array.from({ length: count + 1 }, (_, i) => {
    let total = 1;
    for (let k = 2; k <= count; k += 2)
      total -= ((k === count ? 1 : 2) * Math.cos((Math.PI * k * i) / count)) / (k * k - 1);
    return total / (i === 0 || i === count ? 2 * count : count);
  });
}

export const valueAt =
  (z: number): Measure =>
  (polynomial) =>
    polynomial.value(z);

export const slopeAt =
  (z: number): Measure =>
  (polynomial) =>
    polynomial.slope(z);

/** The exact mean from `from` to `to`, weighted by z to the `power`: 0 in a slab, 2 in a sphere. */
export const meanOver =
  (from: number, to: number, power = 0): Measure =>
  (polynomial) => {
    const count = Math.max(polynomial.degree + power, 1);
    const points = chebyshevPoints(count).map((z) => from + z * (to - from));
    const weights = chebyshevWeights(count).map((weight, i) => weight * points[i] ** power);
    const total = (values: number[]): number => values.reduce((a, b) => a + b);
    return total(points.map((z, i) => weights[i] * polynomial.value(z))) / total(weights);
  };

/** The rows that turn the `known` measures of a polynomial in `basis` into the `wanted` ones. */
export function reconstruction(basis: Polynomial[], known: Measure[], wanted: Measure[]): number[][] {
  if (wanted.length === 0) return [];
  const columns = (measures: Measure[]): Matrix =>
    new Matrix(basis.map((term) => measures.map((measure) => measure(term))));
  return solve(columns(known), columns(wanted)).transpose().to2DArray();
}

/** Each pair of neighbours in a list of faces. */
export const cellsBetween = (faces: readonly number[]): [from: number, to: number][] =>
  faces.slice(1).map((to, i) => [faces[i], to]);
