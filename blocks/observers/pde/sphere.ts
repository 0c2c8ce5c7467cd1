import { InputError, type ModelFactory, type ModelShape, quote } from '../../../core/index.ts';
import type { Kernel } from './kernel.ts';

export type Electrode = 'negative' | 'positive';

/** Stoichiometries are kept this far from 0 and 1, where a cell's equations are singular. */
export const MARGIN = 1e-3;

export const inRange = (x: number): number => Math.min(Math.max(x, MARGIN), 1 - MARGIN);

const HINT = 'Use cell/spm or cell/spme, with finite-volume particles of 3 or more shells.';

/** The path of an electrode's particle block, at any depth of a model. */
export function particlePath({ states }: ModelShape, electrode: Electrode): string {
  const block = `${electrode}Particle`;
  if (states.some(({ name }) => name.split('.').includes(`${electrode}Blend`))) {
    throw new InputError({ param: 'model', message: `The ${electrode} electrode is a blend.`, hint: 'Use "ekf".' });
  }
  const path = states.map(({ name }) => name.split('.')).find((parts) => parts.includes(block));
  if (path) return path.slice(0, path.indexOf(block) + 1).join('.');
  throw new InputError({ param: 'model', message: `The model has no block named ${quote(block)}.`, hint: HINT });
}

/** The shells of a particle among a model's states. Its mesh is read from the model's derivatives. */
export class Sphere {
  /** From the centre to the surface. */
  readonly places: readonly number[];
  /** Each shell's share of the volume. */
  private readonly volumes: readonly number[];
  /** On a sphere of radius 1: of each shell's middle, and of its outer face. */
  private readonly radii: readonly number[];
  private readonly faces: readonly number[];
  private readonly surfaceWeights: readonly number[];

  constructor(source: ModelFactory, inputs: readonly string[] | undefined, held: Float64Array, path: string) {
    const model = source.create({ inputs, outputs: [`${path}.average`, `${path}.surface`] });
    const refuse = (fault: string): never => {
      throw new InputError({ param: 'model', message: `The model's ${quote(path)} ${fault}.`, hint: HINT });
    };
    if (model.outputs.length > 2) refuse('has more than one particle');
    const count = model.states.length;
    const [byState, byInput] = [new Float64Array(2 * count), new Float64Array(2 * held.length)];
    if (!model.output(model.initial(), held, new Float64Array(2), { byState, byInput })) refuse('has no solution');
    this.places = [...model.states.keys()].filter((i) => byState[i] > 0);
    this.volumes = this.places.map((i) => byState[i]);
    this.surfaceWeights = this.places.map((i) => byState[count + i]);
    const addsToOne = (weights: readonly number[]): boolean => Math.abs(weights.reduce((a, b) => a + b, -1)) < 1e-9;
    const hasShells = this.places.length >= 3 && addsToOne(this.volumes) && addsToOne(this.surfaceWeights);
    if (!hasShells || byInput.some((slope) => slope !== 0)) refuse('is not made of shells');
    this.faces = this.volumes.map((_, k) => Math.cbrt(this.volumes.slice(0, k + 1).reduce((a, b) => a + b)));
    this.radii = this.faces.map((face, k) => (face + (this.faces[k - 1] ?? 0)) / 2);
  }

  mean(states: Float64Array): number {
    return this.weigh(this.volumes, states, this.places.length, 0, 1);
  }

  /** `states` may be a matrix with a row for each state. */
  surface(states: Float64Array, column = 0, columns = 1): number {
    return this.weigh(this.surfaceWeights, states, this.places.length, column, columns);
  }

  fill(states: Float64Array, value: number, column = 0, columns = 1): void {
    for (const place of this.places) states[place * columns + column] = value;
  }

  /** Moves every shell alike to this mean, but none out of range. */
  shiftTo(states: Float64Array, mean: number): void {
    const shift = mean - this.mean(states);
    for (const place of this.places) states[place] = Math.min(Math.max(states[place] + shift, 0), 1);
  }

  /** Writes a profile with a slope of 1, for `diffusionRate`. */
  writeRamp(states: Float64Array): void {
    for (let k = 0; k < this.places.length; k++) states[this.places[k]] = this.radii[k];
  }

  /** D/R^2, from the rates of change that the ramp causes. */
  diffusionRate(rates: Float64Array): number {
    const inner = this.places.length >> 1;
    return this.weigh(this.volumes, rates, inner, 0, 1) / (3 * this.faces[inner - 1] ** 2);
  }

  /** Adds a flow through the surface that changes the mean at this rate. */
  addInflow(rates: Float64Array, inflow: number, column = 0, columns = 1): void {
    const last = this.places.length - 1;
    rates[this.places[last] * columns + column] += inflow / this.volumes[last];
  }

  /** Writes each shell's rate of change for a unit of error, and returns the part of their mean that flows in. */
  writeGain(gain: Float64Array, kernel: Kernel, diffusionRate: number): number {
    const inflow = 3 * diffusionRate * kernel.boundary;
    for (let k = 0; k < this.places.length; k++) gain[this.places[k]] = kernel.interior(this.radii[k]);
    this.addInflow(gain, inflow);
    return inflow;
  }

  /**
   * For how long a gain acts on an error that is read once in `period`. The error fades as the gain moves the surface,
   * so even a sample that is long beside the particle's own time never carries it past the reading.
   */
  dwell(gain: Float64Array, period: number): number {
    const response = this.surface(gain);
    return response > 0 ? -Math.expm1(-response * period) / response : period;
  }

  /** The largest fraction, up to 1, of `length` times `direction` that leaves every shell in range. */
  room(states: Float64Array, direction: Float64Array, length: number): number {
    let fraction = 1;
    for (const place of this.places) {
      const move = length * direction[place];
      if (move !== 0) fraction = Math.min(fraction, ((move > 0 ? 1 - MARGIN : MARGIN) - states[place]) / move);
    }
    return Math.max(fraction, 0);
  }

  private weigh(
    weights: readonly number[],
    values: Float64Array,
    shells: number,
    column: number,
    columns: number,
  ): number {
    let total = 0;
    for (let k = 0; k < shells; k++) total += weights[k] * values[this.places[k] * columns + column];
    return total;
  }
}
