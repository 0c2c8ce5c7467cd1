import type { Factor } from '../factor.ts';
import type { Copy, Process } from '../process.ts';
import type { Readings } from '../readings.ts';
import { ExtendedFilter } from './extended.ts';
import type { Filter } from './filter.ts';

/** A filter that can take over another's belief. */
export interface Successor extends Filter {
  adopt(estimate: Copy, factor: Factor): void;
}

const MOST_ITERATIONS = 20;

/**
 * Leaves the first reading to an iterated extended filter, and all later ones to another. One linear correction from a
 * poor guess can land far from the truth with almost no variance left, and then no later reading mends it.
 */
class HandOver implements Filter {
  readonly state: object;
  private readonly first: ExtendedFilter;
  private readonly progress = { isHandedOver: 0 };

  constructor(
    process: Process,
    private readonly successor: Successor,
    rank?: number,
  ) {
    this.first = new ExtendedFilter(process, { rank, iterations: MOST_ITERATIONS });
    this.state = { first: this.first.state, successor: successor.state, progress: this.progress };
  }

  get mean(): Float64Array {
    return this.active.mean;
  }

  get factor(): Factor {
    return this.active.factor;
  }

  private get active(): Filter {
    return this.progress.isHandedOver ? this.successor : this.first;
  }

  predict(): boolean {
    return this.active.predict();
  }

  observe(): boolean {
    return this.active.observe();
  }

  correct(readings: Readings): boolean {
    if (!this.active.correct(readings)) return false;
    if (!this.progress.isHandedOver) this.successor.adopt(this.first.estimate, this.first.factor);
    this.progress.isHandedOver = 1;
    return true;
  }
}

export const withFirstCorrection = (
  process: Process,
  filter: Successor,
  { firstCorrection, rank }: { readonly firstCorrection: 'iterated' | 'plain'; readonly rank?: number },
): Filter => (firstCorrection === 'iterated' ? new HandOver(process, filter, rank) : filter);
