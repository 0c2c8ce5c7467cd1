import { dense, type Random } from '../../../core/index.ts';
import type { Process } from '../process.ts';
import { rankLimits } from './filter.ts';
import type { Members } from './members.ts';

/**
 * Draws of process noise with exactly its covariance over the members, and none with their spread (Pham 2001). Plain
 * draws correlate with the spread by chance, each correction takes that for knowledge, and the spread dies away.
 */
export class ExactNoise {
  /** Orthonormal, with an entry for each member: the patterns that the spread and the earlier draws have taken. */
  private readonly patterns: readonly Float64Array[];

  /** There must be members enough for the noise's directions, and as many again for the spread's. */
  static fits(process: Process, members: number): boolean {
    return members > 2 * process.noise.length + 1;
  }

  constructor(
    private readonly process: Process,
    private readonly members: Members,
    private readonly random: Random,
  ) {
    const count = members.copies.length;
    const length = Math.min(count - 1, rankLimits(process).most + process.noise.length);
    this.patterns = Array.from({ length }, () => new Float64Array(count));
  }

  /** Adds each member's draw to its row of `target`. It uses up the members' factor. */
  addTo(target: Float64Array): void {
    const { process, members, patterns } = this;
    const { noise, size, resolution } = process;
    const count = members.copies.length;
    members.summarise();
    let taken = 0;
    while (taken < patterns.length - noise.length && members.factor.removePattern(resolution, patterns[taken])) taken++;
    for (const direction of noise) {
      const draw = this.drawApart(taken++);
      for (let i = 0; i < count; i++)
        dense.addScaled(target, direction, Math.sqrt(count - 1) * draw[i], size, i * size);
    }
  }

  /** Fills a pattern at random, with a mean of 0 and at right angles to those before it. */
  private drawApart(place: number): Float64Array {
    const { patterns } = this;
    const draw = patterns[place];
    const count = draw.length;
    let total = 0;
    for (let i = 0; i < count; i++) {
      draw[i] = this.random.normal();
      total += draw[i];
    }
    for (let i = 0; i < count; i++) draw[i] -= total / count;
    for (let k = 0; k < place; k++) dense.addScaled(draw, patterns[k], -dense.dot(draw, patterns[k], count), count);
    const length = Math.sqrt(dense.dot(draw, draw, count));
    for (let i = 0; i < count; i++) draw[i] /= length;
    return draw;
  }
}
