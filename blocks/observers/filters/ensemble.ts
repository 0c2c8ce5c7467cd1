import { dense, type Random } from '../../../core/index.ts';
import { Factor } from '../factor.ts';
import type { Copy, Process } from '../process.ts';
import type { Readings } from '../readings.ts';
import { ExactNoise } from './exact-noise.ts';
import type { Successor } from './hand-over.ts';
import { Members } from './members.ts';

export const ENSEMBLE_UPDATES = ['square-root', 'perturbed', 'dual'] as const;

export interface EnsembleOptions {
  readonly members: number;
  readonly update: (typeof ENSEMBLE_UPDATES)[number];
  /** Each correction of the mean becomes one more direction of process noise, for the next sample. */
  readonly adaptProcessNoise?: boolean;
}

/** The ensemble Kalman filter, with three ways to correct its members. */
export class EnsembleFilter implements Successor {
  readonly state: object;
  readonly mean: Float64Array;
  readonly factor: Factor;
  readonly members: Members;
  private readonly exactNoise?: ExactNoise;
  private readonly gain: Float64Array;
  private readonly posterior: Factor;
  /** Each member's noise in the last prediction, and the error that it adds to each reading. */
  private readonly noise: Float64Array;
  private readonly perturbations: Float64Array;
  private readonly lastCorrection: Float64Array;
  /** What the dual update needs to take the last step again. */
  private readonly last: { readonly copies: readonly Copy[]; readonly inputs: Float64Array; time: number };
  private readonly heldInputs: Float64Array;
  private readonly mirror: Float64Array;
  private readonly image: Float64Array;

  constructor(
    private readonly process: Process,
    private readonly options: EnsembleOptions,
    private readonly random: Random,
  ) {
    const { members: count, update } = options;
    const { width, size, readings, now } = process;
    this.members = new Members(process, count, random);
    if (update === 'square-root' && ExactNoise.fits(process, count))
      this.exactNoise = new ExactNoise(process, this.members, random);
    this.mean = this.members.mean;
    this.factor = this.members.factor;
    this.gain = new Float64Array(readings * width);
    this.posterior = new Factor(count, width);
    this.noise = new Float64Array(count * size);
    this.perturbations = new Float64Array(count * readings);
    this.lastCorrection = new Float64Array(width);
    const copies = update === 'dual' ? this.members.copies.map(() => process.createCopy()) : [];
    this.last = { copies, inputs: now.inputs.slice(), time: Number.NEGATIVE_INFINITY };
    this.heldInputs = now.inputs.slice();
    this.mirror = new Float64Array(count);
    this.image = new Float64Array(width);
    const { last, noise, lastCorrection } = this;
    this.state = { copies: this.members.copies, last, noise, lastCorrection, random: random.state };
  }

  adopt(estimate: Copy, { rows, rank, width }: Factor): void {
    const directions = Array.from({ length: rank }, (_, k) => rows.subarray(k * width));
    this.members.spread(estimate, directions);
  }

  predict(): boolean {
    const { process, members, noise, last } = this;
    const { size, model } = process;
    noise.fill(0);
    this.exactNoise?.addTo(noise);
    for (let i = 0; i < members.copies.length; i++) {
      const copy = members.copies[i];
      if (!this.exactNoise) members.addNoise(noise, i * size);
      if (this.options.adaptProcessNoise)
        dense.addScaled(noise, this.lastCorrection, this.random.normal(), size, i * size);
      // A parameter changes before the step, so that the states show what the change does.
      const first = i * size + model.states.length;
      dense.addScaled(copy.point.parameters, noise, 1, model.parameters.length, 0, first);
      noise.fill(0, first, first + model.parameters.length);
      members.bounds.clip(copy.vector);
      if (last.copies.length > 0) process.assign(last.copies[i], copy);
    }
    this.lastCorrection.fill(0);
    last.inputs.set(process.now.inputs);
    last.time = process.now.time;
    return this.advance();
  }

  observe(): boolean {
    return this.members.observe();
  }

  correct(readings: Readings): boolean {
    const { update } = this.options;
    if (!this.prepare(readings)) return false;
    if (update === 'square-root') {
      this.transform(readings);
      return true;
    }
    for (let k = 0; k < this.perturbations.length; k++) {
      this.perturbations[k] = Math.sqrt(readings.variances[k % readings.count]) * this.random.normal();
    }
    if (update === 'dual') return this.correctInTurn(readings);
    this.correctEach(readings);
    return true;
  }

  private advance(): boolean {
    const { members, process } = this;
    const solved = members.each('step');
    for (let i = 0; i < members.copies.length; i++) {
      dense.addScaled(members.copies[i].vector, this.noise, 1, process.size, 0, i * process.size);
      members.bounds.clip(members.copies[i].vector);
    }
    return solved;
  }

  private prepare(readings: Readings): boolean {
    if (!readings.expect(this.factor)) return false;
    readings.gain(this.factor, this.gain);
    this.lastCorrection.fill(0);
    for (let j = 0; j < readings.count; j++) {
      const { width } = this.process;
      dense.addScaled(this.lastCorrection, this.gain, readings.innovation(j, this.mean), width, 0, j * width);
    }
    return true;
  }

  /** Corrects each member towards its own perturbed readings (Burgers, van Leeuwen and Evensen 1998). */
  private correctEach(readings: Readings, only?: 'parameters' | 'rest'): void {
    const { copies, bounds, spare } = this.members;
    const { width, model } = this.process;
    const first = model.states.length;
    const count = model.parameters.length;
    for (let i = 0; i < copies.length; i++) {
      const { vector } = copies[i];
      spare.vector.set(vector);
      for (let j = 0; j < readings.count; j++) {
        const innovation = readings.innovation(j, spare.vector) + this.perturbations[i * readings.count + j];
        if (only === 'parameters') dense.addScaled(vector, this.gain, innovation, count, first, j * width + first);
        else dense.addScaled(vector, this.gain, innovation, width, 0, j * width);
      }
      if (only === 'parameters') bounds.clip(vector);
      else bounds.project(vector, spare.vector, this.factor);
      if (only === 'rest') dense.copy(vector, spare.vector, count, first, first);
    }
  }

  /** Corrects the parameters, takes the last step again with them, and then corrects the rest (Wang 2021). */
  private correctInTurn(readings: Readings): boolean {
    const { process, members, last, heldInputs } = this;
    this.correctEach(readings, 'parameters');
    if (Number.isFinite(last.time)) {
      for (let i = 0; i < last.copies.length; i++) {
        last.copies[i].point.parameters.set(members.copies[i].point.parameters);
        process.assign(members.copies[i], last.copies[i]);
      }
      const { now } = process;
      const { time } = now;
      heldInputs.set(now.inputs);
      now.inputs.set(last.inputs);
      now.time = last.time;
      this.advance();
      now.inputs.set(heldInputs);
      now.time = time;
    }
    if (!members.observe() || !this.prepare(readings)) return false;
    this.correctEach(readings, 'rest');
    return true;
  }

  /**
   * Gives the members exactly the Kalman mean and covariance, and then turns them at random about their mean, as the
   * singular evolutive interpolated filter does (Pham 2001).
   */
  private transform(readings: Readings): void {
    const { posterior, factor, mean } = this;
    const { copies, bounds, spare } = this.members;
    const { width } = posterior;
    posterior.rows.set(factor.rows);
    posterior.rank = factor.rank;
    readings.condition(posterior);
    this.reflect();
    this.reflect();
    const centre = spare.vector;
    centre.set(mean);
    dense.addScaled(centre, this.lastCorrection, 1, width);
    bounds.project(centre, mean, factor);
    for (let i = 0; i < copies.length; i++) {
      const { vector } = copies[i];
      vector.set(centre);
      dense.addScaled(vector, posterior.rows, Math.sqrt(copies.length - 1), width, 0, i * width);
      bounds.retreat(vector, centre);
    }
  }

  /** Mixes the members by a random reflection that keeps their mean and covariance. */
  private reflect(): void {
    const { mirror, image } = this;
    const { rows, rank, width } = this.posterior;
    let total = 0;
    for (let i = 0; i < rank; i++) {
      mirror[i] = this.random.normal();
      total += mirror[i];
    }
    for (let i = 0; i < rank; i++) mirror[i] -= total / rank;
    image.fill(0);
    this.posterior.shift(image, mirror);
    const weight = -2 / dense.dot(mirror, mirror, rank);
    for (let i = 0; i < rank; i++) dense.addScaled(rows, image, weight * mirror[i], width, i * width);
  }
}
