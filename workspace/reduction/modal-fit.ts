// Fits H(s) = Z + Σ r s / (s - p) to frequency responses that share their poles, with the steady gain Z kept exact.
import Complex from 'complex.js';
import * as dense from '../../core/linear-algebra/index.ts';

const FREQUENCIES = 60;
/** The share of the lowest frequency that stands for a steady input, since an integrator allows no true 0. */
const STEADY = 1e-3;
/** Poles that are nearer would have large residues that cancel. */
const LEAST_RATIO = 2;
/** Keeps the residues finite where given poles are nearly one. */
const RIDGE = 1e-6;

export interface Responses {
  readonly frequencies: readonly number[];
  /** For each output. */
  readonly steady: readonly number[];
  /** For each frequency, each output's response less its steady gain. */
  readonly transient: readonly (readonly Complex[])[];
}

/** Samples the responses evenly on a logarithmic scale. Frequencies are in rad/s. */
export function sample(respond: (s: Complex) => Complex[], lowest: number, highest: number): Responses {
  const frequencies = Array.from(
    { length: FREQUENCIES },
    (_, i) => lowest * (highest / lowest) ** (i / (FREQUENCIES - 1)),
  );
  const steady = respond(new Complex(STEADY * lowest)).map(({ re }) => re);
  const transient = frequencies.map((omega) => respond(new Complex(0, omega)).map((value, j) => value.sub(steady[j])));
  return { frequencies, steady, transient };
}

/** The triangle of the least-squares problem for the residues, with a right side for each output. */
function triangle({ frequencies, steady, transient }: Responses, poles: readonly number[]): Float64Array {
  const width = poles.length + steady.length;
  const rows = frequencies.flatMap((omega, i) => [
    [...poles.map((p) => omega ** 2 / (omega ** 2 + p ** 2)), ...transient[i].map(({ re }) => re)],
    [...poles.map((p) => (-omega * p) / (omega ** 2 + p ** 2)), ...transient[i].map(({ im }) => im)],
  ]);
  const matrix = new Float64Array((rows.length + poles.length) * width);
  for (const [i, row] of rows.entries()) matrix.set(row, i * width);
  for (const k of poles.keys()) matrix[(rows.length + k) * width + k] = RIDGE;
  const work = new Float64Array(width);
  for (const k of poles.keys()) dense.reflectRows(matrix, k, matrix.length / width, width, k, work);
  return matrix;
}

function misfit(responses: Responses, poles: readonly number[]): number {
  const rest = triangle(responses, poles).subarray(poles.length * (poles.length + responses.steady.length));
  return dense.dot(rest, rest, rest.length);
}

/** Moves the poles to where the best residues leave the least error, by a compass search on their logarithms. */
export function refinePoles(responses: Responses, start: readonly number[]): number[] {
  const { frequencies } = responses;
  const isInBand = (pole: number): boolean => -pole > frequencies[0] && -pole < 10 * frequencies[FREQUENCIES - 1];
  let [poles, least] = [[...start], misfit(responses, start)];
  for (let factor = 2, passes = 0; factor > 1.005 && passes < 60; passes++) {
    const before = least;
    for (const k of poles.keys()) {
      for (const pole of [poles[k] * factor, poles[k] / factor].filter(isInBand)) {
        if (poles.some((other, i) => i !== k && Math.abs(Math.log(pole / other)) < Math.log(LEAST_RATIO))) continue;
        const tried = poles.with(k, pole);
        const cost = misfit(responses, tried);
        if (cost < least) [poles, least] = [tried, cost];
      }
    }
    if (least === before) factor = Math.sqrt(factor);
  }
  return poles.sort((a, b) => b - a);
}

/** For each output, its row of C and then its D, in the realisation `x' = p x + u`. */
export function fitRows(responses: Responses, poles: readonly number[]): number[][] {
  const { steady } = responses;
  const [order, width] = [poles.length, poles.length + steady.length];
  const matrix = triangle(responses, poles);
  return steady.map((gain, j) => {
    const residues = new Float64Array(order);
    for (let k = order - 1; k >= 0; k--) {
      residues[k] =
        (matrix[k * width + order + j] - dense.dot(matrix, residues, order, k * width)) / matrix[k * width + k];
    }
    return [...poles.map((pole, k) => residues[k] * pole), residues.reduce((total, residue) => total + residue, gain)];
  });
}
