import { dense } from '../../../core/index.ts';

/** `z' = A z + B u` with `x = W z`. */
export interface LearnedDynamics {
  readonly order: number;
  /** `W'`: `order` orthonormal rows, each as long as x. */
  readonly basis: Float64Array;
  readonly transition: Float64Array;
  readonly byInput: Float64Array;
}

/** Singular values below this part of the largest are round-off. */
const NOISE_FLOOR = 1e-11;

/** Singular values, with `U'` and `S V'`, and how many of them to use. */
type Decomposition = Readonly<Record<'values' | 'left' | 'scaled', Float64Array> & { rank: number }>;

function decompose(matrix: Float64Array, rows: number, columns: number, most: number): Decomposition {
  const [scaled, values, left] = [matrix.slice(), new Float64Array(rows), new Float64Array(rows * rows)];
  dense.singularValues(scaled, rows, columns, values, left);
  const rank = values.slice(0, most).filter((value) => value > NOISE_FLOOR * values[0]).length;
  return { rank, values, left, scaled };
}

/**
 * Dynamic mode decomposition with control (Proctor, Brunton and Kutz 2016). Each row of `samples` is a state, its inputs
 * and the next state, and all are overwritten. The order comes out lower than asked if the data have no more in them.
 */
export function learnDynamics(samples: Float64Array, size: number, inputs: number, mostOrder: number): LearnedDynamics {
  const known = size + inputs;
  const width = known + size;
  // Only inner products over the samples matter, and the triangle of a QR factorisation has the same ones.
  dense.triangularise(samples, samples.length / width, width, new Float64Array(width));
  const count = Math.min(samples.length / width, width);
  const data = new Float64Array(width * count);
  dense.transpose(data, samples, count, width);
  const next = data.subarray(known * count);

  const { rank: order, left: modes, scaled: reducedNext } = decompose(next, size, count, mostOrder);
  const { rank, values, left, scaled } = decompose(data.subarray(0, known * count), known, count, order + inputs);
  const [weights, fit] = [new Float64Array(order * rank), new Float64Array(order * known)];
  dense.multiplyABt(weights, reducedNext, scaled, order, count, rank);
  for (let k = 0; k < weights.length; k++) weights[k] /= values[k % rank] ** 2;
  dense.multiply(fit, weights, left, order, rank, known);

  const basis = modes.slice(0, order * size);
  const table = (columns: number, entry: (i: number, j: number) => number): Float64Array =>
    Float64Array.from({ length: order * columns }, (_, k) => entry(Math.floor(k / columns), k % columns));
  return {
    order,
    basis,
    transition: table(order, (i, j) => dense.dot(fit, basis, size, i * known, j * size)),
    byInput: table(inputs, (i, j) => fit[i * known + size + j]),
  };
}

/** The largest magnitude among the eigenvalues, by Gelfand's formula. */
export function spectralRadius({ transition, order }: LearnedDynamics): number {
  let power = transition;
  let logarithm = 0;
  for (let squarings = 0; squarings < 45; squarings++) {
    const norm = Math.hypot(...power);
    if (norm === 0) return 0;
    logarithm += Math.log(norm) / 2 ** squarings;
    const unit = power.map((entry) => entry / norm);
    power = new Float64Array(unit.length);
    dense.multiply(power, unit, unit, order, order, order);
  }
  return Math.exp(logarithm);
}
