import { singularValues } from '../../core/linear-algebra/index.ts';

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export const mean = (values: readonly number[] | Float64Array): number => sum(values) / values.length;

export function largestMagnitude(values: Iterable<number>): number {
  let largest = 0;
  for (const value of values) largest = Math.max(largest, Math.abs(value));
  return largest;
}

const normalDensity = (x: number): number => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);

/** The chance of a normal value between 0 and `x`, by the series of Marsaglia (2004). */
function normalArea(x: number): number {
  let total = 0;
  for (let term = x, k = 3; total + term !== total; term *= (x * x) / k, k += 2) total += term;
  return total * normalDensity(x);
}

/** The value that a standard normal one falls below with this chance. Chances within 1e-12 of 0 or 1 count as that far. */
export function normalQuantile(chance: number): number {
  const area = Math.min(Math.abs(chance - 0.5), 0.5 - 1e-12);
  let x = 0;
  // The area is concave, so Newton's steps from 0 never overshoot.
  for (let step = 1; step > 1e-12; x += step) step = (area - normalArea(x)) / normalDensity(x);
  return chance < 0.5 ? -x : x;
}

/** Student's t, by the expansion 26.7.5 of Abramowitz and Stegun (1964). At 97.5% it is within 1% from 2 degrees. */
export function studentQuantile(chance: number, degrees: number): number {
  const x = normalQuantile(chance);
  const terms = [
    x,
    (x ** 3 + x) / 4,
    (5 * x ** 5 + 16 * x ** 3 + 3 * x) / 96,
    (3 * x ** 7 + 19 * x ** 5 + 17 * x ** 3 - 15 * x) / 384,
    (79 * x ** 9 + 776 * x ** 7 + 1482 * x ** 5 - 1920 * x ** 3 - 945 * x) / 92_160,
  ];
  return sum(terms.map((term, k) => term / degrees ** k));
}

/** A unit vector of changes to parameters whose effects each have length 1, and the square of its own effect. */
export interface Direction {
  readonly vector: readonly number[];
  readonly strength: number;
}

/** The principal directions of a table of cosines between effects, the strongest first. */
export function principalDirections(cosines: readonly (readonly number[])[]): Direction[] {
  const size = cosines.length;
  const [values, vectors] = [new Float64Array(size), new Float64Array(size * size)];
  singularValues(Float64Array.from(cosines.flat()), size, size, values, vectors);
  return Array.from(values, (strength, k) => ({ strength, vector: [...vectors.subarray(k * size, (k + 1) * size)] }));
}

/** Past this index, other changes undo all but 5% of a change's effect (Brun, Reichert and Künsch 2001). */
const MOST_COLLINEARITY = 20;
/** The share of a weak direction from which a parameter counts as part of it. */
const LEAST_PART = 0.2;

/** The parameters, by index, that make up each direction in which effects all but cancel. */
export function confoundedGroups(directions: readonly Direction[]): number[][] {
  const groups = directions
    .filter(({ strength }) => strength < MOST_COLLINEARITY ** -2)
    .map(({ vector }) => [...vector.keys()].filter((i) => Math.abs(vector[i]) >= LEAST_PART * largestMagnitude(vector)))
    .sort((a, b) => b.length - a.length);
  return groups.filter((group, k) => !groups.slice(0, k).some((wider) => group.every((i) => wider.includes(i))));
}
