import { dense, type ModelPoint } from '../../core/index.ts';
import type { Factor } from './factor.ts';
import type { ObservedModel } from './models/affine.ts';
import type { Assumptions } from './setup/assumptions.ts';

/** One possible truth. The point's states and parameters are the start of the vector. */
export interface Copy {
  readonly vector: Float64Array;
  readonly point: ModelPoint;
}

/** An error that is estimated along with the state: a first-order Gauss-Markov process. */
interface Disturbance {
  readonly deviation: number;
  /** The part of it that outlasts a sample. */
  readonly memory: number;
  /** It adds to this reading, times the input's change if it names one too. Otherwise it adds to the input. */
  readonly reading?: number;
  readonly input?: number;
}

/** Deviations below this fraction of a variable's scale are dropped. */
const RESOLUTION = 1e-7;

export const MOST_HALVINGS = 10;

function disturbancesOf(assumed: Assumptions): Disturbance[] {
  const memory = Math.exp(-assumed.sampleTime / assumed.modelErrorTime);
  const gains = (deviations: readonly number[], reading: number): Disturbance[] =>
    deviations.map((deviation, input) => ({ deviation, memory, reading, input }));
  return [
    ...assumed.inputNoise.map((deviation, input) => ({ deviation, memory: 0, input })),
    ...assumed.modelError.map((deviation, reading) => ({ deviation, memory, reading })),
    ...assumed.gainError.flatMap(gains),
  ].filter(({ deviation }) => deviation > 0);
}

/**
 * A model with all that is uncertain about it, as one vector: its states, the estimated parameters, the disturbances,
 * and from `size` on its signals, the measured ones first. Every filter works on this vector alone.
 */
export class Process {
  /** The columns that carry over from one sample to the next. */
  readonly size: number;
  readonly width: number;
  readonly readings: number;
  readonly initialSpread: readonly Float64Array[];
  readonly noise: readonly Float64Array[];
  /** The same noise, parted into the directions that move several columns, and the deviation of each column alone. */
  readonly jointNoise: readonly Float64Array[];
  readonly ownNoise: Float64Array;
  /** For each of the first `size` columns, the least deviation worth keeping. */
  readonly resolution: Float64Array;
  /** Set by the caller: when a step starts or a reading is taken, and the inputs then. */
  readonly now: { time: number; readonly inputs: Float64Array };

  readonly disturbances: readonly Disturbance[];
  readonly firstDisturbance: number;
  private readonly inputs: Float64Array;
  private readonly outputs: Float64Array;
  private readonly along = { count: 0, ...this.directionsFor(0) };
  private readonly jacobians = { along: this.along };

  constructor(
    readonly model: ObservedModel,
    readonly assumed: Assumptions,
  ) {
    this.disturbances = disturbancesOf(assumed);
    this.firstDisturbance = model.states.length + model.parameters.length;
    this.size = this.firstDisturbance + this.disturbances.length;
    this.width = this.size + model.outputs.length;
    this.readings = assumed.measurementNoise.length;
    this.inputs = new Float64Array(model.inputs.length);
    this.outputs = new Float64Array(model.outputs.length);
    this.now = { time: 0, inputs: Float64Array.from(assumed.initialInputs) };

    const widen = (direction: Float64Array): Float64Array =>
      Float64Array.from({ length: this.size }, (_, i) => direction[i] ?? 0);
    const disturb = (share: (disturbance: Disturbance) => number): Float64Array[] =>
      this.disturbances.map((disturbance, k) =>
        new Float64Array(this.size).with(this.firstDisturbance + k, share(disturbance) * disturbance.deviation),
      );
    this.initialSpread = [...assumed.initialSpread.map(widen), ...disturb(() => 1)];
    this.noise = [...assumed.processNoise.map(widen), ...disturb(({ memory }) => Math.sqrt(1 - memory ** 2))];
    this.jointNoise = this.noise.filter((row) => row.filter((entry) => entry !== 0).length > 1);
    this.ownNoise = new Float64Array(this.size);
    for (const row of this.noise.filter((other) => !this.jointNoise.includes(other))) {
      for (const [i, entry] of row.entries()) if (entry !== 0) this.ownNoise[i] = Math.hypot(this.ownNoise[i], entry);
    }
    this.resolution = Float64Array.from({ length: this.size }, (_, i) => {
      const largest = (rows: readonly Float64Array[]): number =>
        rows.reduce((most, row) => Math.max(most, Math.abs(row[i])), 0);
      const [spread, noise] = [largest(this.initialSpread), largest(this.noise)];
      // The noise must be resolved, or it would be dropped at each sample and never add up.
      const scale = model.states[i]?.scale ?? (spread || noise || 1);
      return Math.min(RESOLUTION * scale, 1e-2 * (noise || spread || scale));
    });
  }

  /** The column of a state, a parameter or an output, counted through the three in that order. */
  columnOf(variable: number): number {
    return variable < this.firstDisturbance ? variable : variable + this.disturbances.length;
  }

  /** A copy in the initial state. A filter may ask for more columns, which mean nothing here. */
  createCopy(width = this.width): Copy {
    const first = this.model.initial();
    const vector = new Float64Array(width);
    vector.set([...first.states, ...first.parameters]);
    const states = vector.subarray(0, first.states.length);
    const parameters = vector.subarray(states.length, this.firstDisturbance);
    return { vector, point: { time: first.time, states, parameters, internal: first.internal } };
  }

  assign(to: Copy, from: Copy): void {
    to.vector.set(from.vector);
    to.point.internal.set(from.point.internal);
  }

  /** Adds one sample's noise to a covariance, and cuts it back to `most` rows. */
  addNoise(factor: Factor, most: number): void {
    factor.append(this.jointNoise);
    factor.compress(this.resolution, most, this.ownNoise);
  }

  /** Makes room for the rows of `factor`, before `step` or `observe` is given it. */
  reserve(factor: Factor): void {
    Object.assign(this.along, this.directionsFor(factor.capacity));
  }

  /** Advances a copy by one sample, and the rows of a factor along with it. False if the model has no solution. */
  step(copy: Copy, factor?: Factor): boolean {
    const jacobians = this.prepare(copy, factor);
    if (!this.model.step(copy.point, this.inputs, this.assumed.sampleTime, jacobians)) return false;
    this.fade(copy.vector, 0);
    if (factor) this.takeResult(factor, 0, this.model.states.length);
    for (let k = 0; factor && k < factor.rank; k++) this.fade(factor.rows, k * factor.width);
    return true;
  }

  /** Fills in a copy's signals, and in the rows of a factor how they change. False if the model has no solution. */
  observe(copy: Copy, factor?: Factor): boolean {
    const { outputs } = this;
    const jacobians = this.prepare(copy, factor);
    if (!this.model.output(copy.point, this.inputs, outputs, jacobians)) return false;
    for (let j = 0; j < this.readings; j++) if (!Number.isFinite(outputs[j])) return false;
    copy.vector.set(outputs, this.size);
    this.addModelError(copy.vector, 0, copy.vector, this.size);
    if (factor) this.takeResult(factor, this.size, outputs.length);
    for (let k = 0; factor && k < factor.rank; k++) {
      this.addModelError(factor.rows, k * factor.width, factor.rows, k * factor.width + this.size);
    }
    return true;
  }

  /** Draws a moved copy back towards `safe` until the model has a solution there. False if it had to go all the way. */
  settle(copy: Copy, safe: Copy): boolean {
    const { vector } = copy;
    for (let halving = 0; halving < MOST_HALVINGS; halving++) {
      if (this.observe(copy)) return true;
      for (let i = 0; i < vector.length; i++) vector[i] = (vector[i] + safe.vector[i]) / 2;
    }
    this.assign(copy, safe);
    return false;
  }

  /** Adds the disturbances of the vector at `start` in `source` to the readings at `place` in `target`. */
  addModelError(source: Float64Array, start: number, target: Float64Array, place: number): void {
    for (let k = 0; k < this.disturbances.length; k++) {
      const { reading, input } = this.disturbances[k];
      if (reading === undefined) continue;
      const weight = input === undefined ? 1 : this.now.inputs[input] - this.assumed.initialInputs[input];
      target[place + reading] += weight * source[start + this.firstDisturbance + k];
    }
  }

  private directionsFor(count: number): Record<'states' | 'parameters' | 'inputs' | 'result', Float64Array> {
    const room = (list: 'states' | 'parameters' | 'inputs' | 'outputs'): number =>
      count && count * this.model[list].length;
    return {
      states: new Float64Array(room('states')),
      parameters: new Float64Array(room('parameters')),
      inputs: new Float64Array(room('inputs')),
      result: new Float64Array(Math.max(room('states'), room('outputs'))),
    };
  }

  private fade(vector: Float64Array, start: number): void {
    const { disturbances } = this;
    for (let k = 0; k < disturbances.length; k++) vector[start + this.firstDisturbance + k] *= disturbances[k].memory;
  }

  private prepare(copy: Copy, factor?: Factor): Process['jacobians'] | undefined {
    const { along, disturbances, firstDisturbance } = this;
    const count = factor?.rank ?? 0;
    copy.point.time = this.now.time;
    dense.copy(this.inputs, this.now.inputs, this.inputs.length);
    along.inputs.fill(0, 0, count * this.inputs.length);
    for (let k = 0; k < disturbances.length; k++) {
      const { reading, input } = disturbances[k];
      if (reading !== undefined || input === undefined) continue;
      this.inputs[input] += copy.vector[firstDisturbance + k];
      if (factor) gather(along.inputs, input, factor, firstDisturbance + k);
    }
    if (!factor || count === 0) return undefined;
    const states = this.model.states.length;
    for (let i = 0; i < states; i++) gather(along.states, i, factor, i);
    for (let i = states; i < firstDisturbance; i++) gather(along.parameters, i - states, factor, i);
    along.count = count;
    return this.jacobians;
  }

  private takeResult({ rows, rank, width }: Factor, first: number, count: number): void {
    const { result } = this.along;
    for (let i = 0; i < count; i++) for (let k = 0; k < rank; k++) rows[k * width + first + i] = result[i * rank + k];
  }
}

/** Copies a column of a factor into a row of `target`. */
function gather(target: Float64Array, row: number, { rows, rank, width }: Factor, column: number): void {
  for (let k = 0; k < rank; k++) target[row * rank + k] = rows[k * width + column];
}
