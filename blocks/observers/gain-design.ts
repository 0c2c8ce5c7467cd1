import { dense, InputError } from '../../core/index.ts';
import { Factor } from './factor.ts';
import type { Process } from './process.ts';

/** A design solves matrix equations, whose cost grows with the cube of this. */
const MOST_DIRECTIONS = 150;

/** A direction is new if this part of it lies outside those found so far. */
const NEW_PART = 1e-6;

/** A process, linearised at its start, on the directions that some errors can spread to. */
class ErrorModel {
  /** Orthonormal once each column is divided by its scale. */
  private readonly basis: Float64Array[] = [];
  private readonly scales: Float64Array;
  readonly order: number;
  /** `A'` and `C'`, which is the way round that the dual control problem has them. */
  readonly transition: Float64Array;
  readonly response: Float64Array;

  constructor(
    private readonly process: Process,
    errors: readonly Float64Array[],
  ) {
    const { basis } = this;
    const { size, readings, model } = process;
    this.scales = process.resolution.map((resolution, i) => model.states[i]?.scale ?? 1e7 * resolution);
    const probe = new Factor(1, process.width);
    process.reserve(probe);
    const pass = (stage: 'step' | 'observe', direction: Float64Array): Float64Array => {
      probe.rank = 0;
      probe.append([direction]);
      if (process[stage](process.createCopy(), probe)) return probe.rows;
      throw new InputError({ param: 'model', message: 'The model has no solution near its initial state.' });
    };
    for (const error of errors) this.include(error);
    const images: Float64Array[] = [];
    while (images.length < basis.length) {
      images.push(pass('step', basis[images.length]).slice(0, size));
      this.include(images[images.length - 1]);
    }
    this.order = basis.length;
    this.transition = Float64Array.from(images.flatMap((image) => this.coordinates(image)));
    this.response = Float64Array.from(basis.flatMap((row) => [...pass('observe', row).slice(size, size + readings)]));
  }

  coordinates(vector: Float64Array): number[] {
    return this.basis.map((row) => this.inner(row, vector));
  }

  /** The vectors that have these coordinates, one for each reading. */
  lift(coordinates: Float64Array): Float64Array[] {
    const { size, readings } = this.process;
    return Array.from({ length: readings }, (_, j) => {
      const vector = new Float64Array(size);
      for (const [k, row] of this.basis.entries()) dense.addScaled(vector, row, coordinates[j * this.order + k], size);
      return vector;
    });
  }

  private inner(a: Float64Array, b: Float64Array): number {
    return this.scales.reduce((total, scale, i) => total + (a[i] * b[i]) / scale ** 2, 0);
  }

  private include(vector: Float64Array): void {
    const rest = vector.slice();
    // Twice, as once leaves too much round-off behind where little of the vector is new.
    for (const row of [...this.basis, ...this.basis]) dense.addScaled(rest, row, -this.inner(row, rest), rest.length);
    const length = Math.sqrt(this.inner(rest, rest));
    if (!(length > NEW_PART * Math.sqrt(this.inner(vector, vector)))) return;
    if (this.basis.push(rest.map((entry) => entry / length)) <= MOST_DIRECTIONS) return;
    throw new InputError({
      message: `A fixed gain can be designed for at most ${MOST_DIRECTIONS} uncertain directions, and this model has more.`,
      hint: 'Use an "ekf", or a coarser model.',
    });
  }
}

/** The settled Kalman gain, for a process noise `q` and a transition that is `speed` times the true one. */
function riccatiGain(process: Process, errors: ErrorModel, q: Float64Array, speed = 1): Float64Array[] {
  const { order, response } = errors;
  const count = process.readings;
  const noise = new Float64Array(count * count);
  for (const [j, deviation] of process.assumed.measurementNoise.entries()) noise[j * count + j] = deviation ** 2;
  const transition = errors.transition.map((entry) => speed * entry);
  const covariance = dense.solveRiccati(transition, response, q, noise, order, count)?.cost;
  if (!covariance) {
    throw new InputError({
      message: 'No gain exists, as the measured signals do not show every error that lasts.',
      hint: 'Measure more signals, start from a state where they are sensitive, or use an "ekf".',
    });
  }
  const [gain, innovation] = [new Float64Array(count * order), new Float64Array(count * count)];
  dense.multiplyAtB(gain, response, covariance, count, order, order);
  dense.multiply(innovation, gain, response, count, order, count);
  dense.addScaled(innovation, noise, 1, count * count);
  dense.cholesky(innovation, count);
  dense.solveCholesky(innovation, gain, count, order);
  return errors.lift(gain);
}

/** The gain that a Kalman filter settles to. */
export function steadyGain(process: Process): Float64Array[] {
  const errors = new ErrorModel(process, process.noise);
  const rows = Float64Array.from(process.noise.flatMap((row) => errors.coordinates(row)));
  const q = new Float64Array(errors.order ** 2);
  dense.multiplyAtB(q, rows, rows, errors.order, process.noise.length, errors.order);
  return riccatiGain(process, errors, q);
}

/** The errors of the first guess, less those that no reading ever shows. */
function firstErrors(process: Process): ErrorModel {
  const rows = process.initialSpread.slice(0, process.assumed.initialSpread.length);
  const isSeen = (row: Float64Array): boolean => new ErrorModel(process, [row]).response.some((entry) => entry !== 0);
  return new ErrorModel(process, rows.length > MOST_DIRECTIONS ? rows : rows.filter(isSeen));
}

/** The least gain under which the first guess's lasting errors die away with this time constant (Anderson and Moore 1969). */
export function decayGain(process: Process, timeConstant: number): Float64Array[] {
  const errors = firstErrors(process);
  const q = new Float64Array(errors.order ** 2);
  const sharpness = dense.dot(errors.response, errors.response, errors.response.length);
  const slight = (1e-10 * Math.min(...process.assumed.measurementNoise) ** 2) / (sharpness || 1);
  for (let i = 0; i < errors.order; i++) q[i * errors.order + i] = slight;
  return riccatiGain(process, errors, q, Math.exp(process.assumed.sampleTime / (2 * timeConstant)));
}

/** Ackermann's formula, for one reading. The poles are those of continuous time. */
export function placedGain(process: Process, poles: readonly number[]): Float64Array[] {
  if (process.readings > 1) throw new InputError('Poles can be placed with one measured signal only.');
  const errors = firstErrors(process);
  const { order, transition } = errors;
  if (poles.length !== order && poles.length !== 1) {
    throw new InputError(
      `The estimate can be wrong in ${order} direction(s), so give that many poles, or one for all.`,
    );
  }
  // The rows C A, C A^2, ...: the correction comes after the prediction, so the error goes with A - K C A.
  const observability = new Float64Array(order * order);
  const [row, next] = [errors.response.slice(), new Float64Array(order)];
  for (let k = 0; k < order; k++) {
    dense.multiply(next, transition, row, order, order, 1);
    row.set(next);
    observability.set(row, k * order);
  }
  const pivots = new Int32Array(order);
  if (!dense.factorLu(observability, pivots, order)) {
    throw new InputError('These poles cannot be placed, as the measured signal does not show every error.');
  }
  const gain = new Float64Array(order).fill(1, -1);
  dense.solveLu(observability, pivots, gain, order);
  for (let k = 0; k < order; k++) {
    dense.multiplyAtB(next, transition, gain, order, order, 1);
    dense.addScaled(next, gain, -Math.exp(poles[k % poles.length] * process.assumed.sampleTime), order);
    gain.set(next);
  }
  return errors.lift(gain);
}
