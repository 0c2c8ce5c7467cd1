import { dense, type Random } from '../../../core/index.ts';
import type { Factor } from '../factor.ts';
import type { Copy, Process } from '../process.ts';
import type { Readings } from '../readings.ts';
import { type Filter, rankLimits } from './filter.ts';
import { Members } from './members.ts';

export interface ParticleOptions {
  readonly particles: number;
  /** The particles are drawn again when their effective number falls below this part of them. */
  readonly resampleBelow: number;
  /** The part of their spread that is then drawn afresh. */
  readonly bandwidth: number;
}

const MOST_STAGES = 20;

/**
 * A regularised particle filter. Readings too sharp for the particles are taken in by stages (Musso, Oudjane and
 * Le Gland 2001), and twins are parted by a kernel that keeps the mean and the covariance (Liu and West 2001).
 */
export class ParticleFilter implements Filter {
  readonly state: object;
  readonly mean: Float64Array;
  readonly factor: Factor;
  private readonly members: Members;
  private readonly parents: readonly Copy[];
  private readonly misfits: Float64Array;
  private readonly trial: Float64Array;
  private readonly most: number;

  constructor(
    private readonly process: Process,
    private readonly options: ParticleOptions,
    private readonly random: Random,
  ) {
    this.members = new Members(process, options.particles, random);
    const { copies, weights, mean, factor } = this.members;
    this.mean = mean;
    this.factor = factor;
    this.parents = copies.map(() => process.createCopy());
    this.misfits = new Float64Array(copies.length);
    this.trial = new Float64Array(copies.length);
    this.most = rankLimits(process).most;
    this.state = { copies, weights, random: random.state };
  }

  predict(): boolean {
    const { members } = this;
    const solved = members.each('step');
    for (const { vector } of members.copies) {
      members.addNoise(vector);
      members.bounds.clip(vector);
    }
    return solved;
  }

  observe(): boolean {
    return this.members.observe();
  }

  correct(readings: Readings): boolean {
    const { copies, weights } = this.members;
    const enough = this.options.resampleBelow * copies.length;
    for (let stage = 1, left = 1; left > 0; stage++) {
      for (let i = 0; i < copies.length; i++) this.misfits[i] = readings.misfit(copies[i].vector);
      const mayStage = this.options.bandwidth > 0 && stage < MOST_STAGES;
      let part = left;
      let effective = this.reweigh(part);
      while (mayStage && effective < enough / 2 && part > 1e-12) {
        part /= 2;
        effective = this.reweigh(part);
      }
      if (!(effective > 0)) return false;
      weights.set(this.trial);
      left -= part;
      if (effective < enough || left > 0) this.resample();
      if (left > 0 && !this.members.each('observe')) return false;
    }
    return true;
  }

  /** Tries a power of the likelihood on the weights, and returns the effective number of particles after it. */
  private reweigh(power: number): number {
    const { trial, misfits } = this;
    const { weights } = this.members;
    let largest = -Infinity;
    for (let i = 0; i < trial.length; i++) {
      trial[i] = Math.log(weights[i]) - (power * misfits[i]) / 2;
      largest = Math.max(largest, trial[i]);
    }
    let total = 0;
    for (let i = 0; i < trial.length; i++) {
      trial[i] = Math.exp(trial[i] - largest);
      total += trial[i];
    }
    for (let i = 0; i < trial.length; i++) trial[i] /= total;
    return 1 / dense.dot(trial, trial, trial.length);
  }

  /** Systematic resampling (Kitagawa 1996), and then the kernel. */
  private resample(): void {
    const { process, members, parents, factor, mean, random } = this;
    const { copies, weights } = members;
    const { bandwidth } = this.options;
    const count = copies.length;
    members.summarise();
    factor.compress(process.resolution, bandwidth > 0 ? this.most : 0);
    for (let i = 0; i < count; i++) process.assign(parents[i], copies[i]);
    const first = random.uniform();
    const pull = 1 - Math.sqrt(1 - bandwidth ** 2);
    for (let i = 0, parent = 0, passed = weights[0]; i < count; i++) {
      while (passed * count < first + i && parent < count - 1) passed += weights[++parent];
      const { vector } = copies[i];
      process.assign(copies[i], parents[parent]);
      for (let j = 0; j < process.size; j++) vector[j] += pull * (mean[j] - vector[j]);
      for (let k = 0; k < factor.rank; k++) {
        dense.addScaled(vector, factor.rows, bandwidth * random.normal(), process.size, 0, k * factor.width);
      }
      members.bounds.retreat(vector, parents[parent].vector);
    }
    weights.fill(1 / count);
  }
}
