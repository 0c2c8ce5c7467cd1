import { dense, type Random } from '../../../core/index.ts';
import { Bounds } from '../bounds.ts';
import { Factor } from '../factor.ts';
import type { Copy, Process } from '../process.ts';

/** The standard normal's quantile, to 4.5e-4 (Abramowitz and Stegun, 26.2.23). */
function normalQuantile(probability: number): number {
  const t = Math.sqrt(-2 * Math.log(Math.min(probability, 1 - probability)));
  const size = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  return Math.sign(probability - 0.5) * size;
}

/**
 * For each direction, a normal draw for each member: evenly spaced in probability, with mean 0 and variance 1 exactly,
 * and uncorrelated with the earlier directions for as long as the members allow it.
 */
function firstDraws(directions: number, count: number, random: Random): Float64Array[] {
  const draws: Float64Array[] = [];
  while (draws.length < directions) {
    const draw = Float64Array.from({ length: count }, (_, i) => normalQuantile((i + 0.5) / count));
    for (let i = count - 1; i > 0; i--) dense.swapRows(draw, i, Math.floor(random.uniform() * (i + 1)), 1);
    const apart = draw.slice();
    for (const other of draws) dense.addScaled(apart, other, -dense.dot(apart, other, count) / (count - 1), count);
    const chosen = draws.length < count - 1 ? apart : draw;
    const deviation = Math.sqrt(dense.dot(chosen, chosen, count) / (count - 1));
    if (deviation > 1e-3) draws.push(chosen.map((value) => value / deviation));
  }
  return draws;
}

/** Copies of a process that stand for a belief by their spread: what ensemble and particle filters share. */
export class Members {
  readonly copies: readonly Copy[];
  /** They add up to 1. */
  readonly weights: Float64Array;
  readonly mean: Float64Array;
  /** A row for each member: its weighted distance from the mean. */
  readonly factor: Factor;
  readonly bounds: Bounds;
  /** For a caller's own use, between calls. */
  readonly spare: Copy;

  constructor(
    private readonly process: Process,
    count: number,
    private readonly random: Random,
  ) {
    this.weights = new Float64Array(count).fill(1 / count);
    this.mean = new Float64Array(process.width);
    this.factor = new Factor(count, process.width);
    this.bounds = new Bounds(process);
    this.spare = process.createCopy();
    this.copies = Array.from({ length: count }, () => process.createCopy());
    this.spread(this.spare, process.initialSpread);
  }

  /** Places the members evenly about a centre, along directions that are each one deviation long. */
  spread(centre: Copy, directions: readonly Float64Array[]): void {
    const { process, copies } = this;
    const draws = firstDraws(directions.length, copies.length, this.random);
    for (const [member, copy] of copies.entries()) {
      process.assign(copy, centre);
      for (const [k, row] of directions.entries()) dense.addScaled(copy.vector, row, draws[k][member], process.size);
      this.bounds.retreat(copy.vector, centre.vector);
      process.settle(copy, centre);
    }
  }

  /** Adds a draw of one sample's process noise to the vector at `start`. */
  addNoise(target: Float64Array, start = 0): void {
    const { jointNoise, ownNoise, size } = this.process;
    for (const row of jointNoise) dense.addScaled(target, row, this.random.normal(), size, start);
    for (let i = 0; i < size; i++) if (ownNoise[i] > 0) target[start + i] += ownNoise[i] * this.random.normal();
  }

  /** Steps or observes every member. One that has no solution is replaced by another; false if none has. */
  each(stage: 'step' | 'observe'): boolean {
    const { copies, process } = this;
    let solved = -1;
    for (let i = 0; i < copies.length; i++) {
      if (process[stage](copies[i])) {
        for (let lost = 0; solved < 0 && lost < i; lost++) process.assign(copies[lost], copies[i]);
        solved = i;
      } else if (solved >= 0) process.assign(copies[i], copies[solved]);
    }
    return solved >= 0;
  }

  /** Brings `mean` and `factor` up to date. */
  summarise(): void {
    const { copies, weights, mean, factor } = this;
    const { width, rows } = factor;
    mean.fill(0);
    for (let i = 0; i < copies.length; i++) dense.addScaled(mean, copies[i].vector, weights[i], width);
    factor.rank = copies.length;
    for (let i = 0; i < copies.length; i++) {
      const { vector } = copies[i];
      const scale = Math.sqrt((weights[i] * copies.length) / (copies.length - 1));
      for (let j = 0; j < width; j++) rows[i * width + j] = scale * (vector[j] - mean[j]);
    }
  }

  observe(): boolean {
    const solved = this.each('observe');
    this.summarise();
    return solved;
  }
}
