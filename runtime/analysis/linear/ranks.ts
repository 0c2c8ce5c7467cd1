import { addScaled, dot } from '../../../core/linear-algebra/index.ts';
import { createRandom } from '../../../core/random.ts';
import type { Complex, Linearization, Work } from './api.ts';
import type { Descriptor } from './descriptor.ts';
import { Pencil, type SparseMatrix, transposed } from './pencil.ts';
import { sizeOf } from './poles.ts';

/** A direction counts if some response has this share of its size along it. */
const TOLERANCE = 1e-8;
/** A state that all responses move but little is magnified, by up to this. */
const MOST_MAGNIFICATION = 1e4;
const NOISE_MARGIN = 100;
/** Responses away from the poles look much alike, so about this many are enough. */
const FAR_SAMPLES = 100;

const lengthOf = (vector: Float64Array): number => Math.sqrt(dot(vector, vector, vector.length));

/** A response, and how much of it may be rounding. */
interface Sample {
  readonly vector: Float64Array;
  readonly noise: Float64Array;
}

/** Scales the states alike, and each vector so that its noise falls well below the tolerance. */
function weighed(samples: readonly Sample[], size: number): Float64Array[] {
  const reach = new Float64Array(size).fill(1 / MOST_MAGNIFICATION);
  for (const { vector } of samples) for (let i = 0; i < size; i++) reach[i] = Math.max(reach[i], Math.abs(vector[i]));
  return samples.map(({ vector, noise }) => {
    const doubt = Math.max(1, (NOISE_MARGIN * lengthOf(noise.map((each, i) => each / reach[i]))) / TOLERANCE);
    return vector.map((each, i) => each / (reach[i] * doubt));
  });
}

/** Takes from `vector` its part along `direction`, and gives the length of what is left. */
function removeFrom(vector: Float64Array, direction: Float64Array, length: number): number {
  const share = dot(vector, direction, vector.length) / length ** 2;
  let square = 0;
  for (let i = 0; i < vector.length; i++) {
    vector[i] -= share * direction[i];
    square += vector[i] * vector[i];
  }
  return Math.sqrt(square);
}

/** Gram-Schmidt, always on the longest vector that is left. It overwrites the vectors. */
function* rankOf(vectors: Float64Array[], size: number, stage: string): Work<number> {
  let left = vectors.map((vector) => ({ vector, length: lengthOf(vector) }));
  for (let rank = 0; ; rank++) {
    left = left.filter(({ length }) => length > TOLERANCE).sort((a, b) => a.length - b.length);
    const longest = left.pop();
    if (!longest || rank === size) return rank;
    yield { type: 'progress', stage, fraction: 1 - left.length / vectors.length };
    for (const other of left) other.length = removeFrom(other.vector, longest.vector, longest.length);
  }
}

/**
 * The dimension of the space that `(s I - A)^-1 B` spans, which is that of `B, A B, A^2 B...`. Those powers lose the
 * slow modes of a stiff system to rounding. Here `s` is put close to each pole, and well away from some.
 */
function* reachable(
  jacobian: SparseMatrix,
  isState: Uint8Array,
  scales: Float64Array,
  columns: readonly Float64Array[],
  poles: readonly Complex[],
  stage: string,
): Work<number> {
  const random = createRandom(0);
  // The same matrix, rounded another way, shows how far a response can be trusted.
  const entries = jacobian.entries.map((entry) => entry * (1 + 2 * Number.EPSILON * random.normal()));
  const pencils = [jacobian, { ...jacobian, entries }].map((matrix) => new Pencil(matrix, isState, scales));
  const states = Int32Array.from(isState.keys()).filter((i) => isState[i]);
  const blank = (): Float64Array => new Float64Array(states.length);
  const slowest = poles.map(sizeOf).find((size) => size > 0) ?? 1;
  const samples: Sample[] = [];
  for (const pole of columns.length > 0 ? poles.filter(({ imaginary }) => imaginary >= 0) : []) {
    yield { type: 'progress', stage };
    const [near, far] = [-2 - random.uniform(), 2 * random.uniform() - 1];
    for (const decades of random.uniform() < FAR_SAMPLES / poles.length ? [near, far] : [near]) {
      const real = pole.real + (sizeOf(pole) || slowest) * 10 ** decades;
      if (!pencils.every((pencil) => pencil.factor(real, pole.imaginary))) continue;
      // A pole that comes several times gets as many mixtures of the columns.
      const mixture = new Float64Array(isState.length);
      for (const column of columns) {
        const length = Math.hypot(
          ...pencils[0]
            .solve(column)
            .map((part) => lengthOf(blank().map((_, k) => part[states[k]] / scales[states[k]]))),
        );
        if (length > 0) addScaled(mixture, column, random.normal() / length, mixture.length);
      }
      const [ours, other] = pencils.map((pencil) => pencil.solve(mixture));
      for (const part of pole.imaginary > 0 ? [0, 1] : [0]) {
        const [vector, noise] = [blank(), blank()];
        for (const [k, i] of states.entries()) {
          vector[k] = ours[part][i] / scales[i];
          noise[k] = other[part][i] / scales[i] - vector[k];
        }
        samples.push({ vector, noise });
      }
    }
  }
  return yield* rankOf(weighed(samples, states.length), states.length, stage);
}

export function* findRanks(system: Descriptor, poles: readonly Complex[]): Work<Linearization['ranks']> {
  const { jacobian, isState, scales, entering, leaving } = system;
  const inverses = scales.map((scale) => 1 / scale);
  return {
    controllability: yield* reachable(jacobian, isState, scales, entering, poles, 'Controllability'),
    observability: yield* reachable(transposed(jacobian), isState, inverses, leaving, poles, 'Observability'),
  };
}
