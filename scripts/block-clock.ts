import { BUILT_IN_BLOCKS } from '../blocks/index.ts';
import type { BlockType, Tick } from '../core/index.ts';

/** Times the sampled blocks at or inside one block of a diagram that is loaded with the clock's `blocks`. */
export class BlockClock {
  readonly blocks: readonly BlockType[];
  /** Milliseconds, by the time of the sample. */
  private readonly costs = new Map<number, number>();

  constructor(private readonly name: string) {
    this.blocks = BUILT_IN_BLOCKS.flatMap((block) => this.clocked(block));
  }

  /** The median microseconds of a sample since the last call, which neither warming up nor a busy machine moves much. */
  take(): number | undefined {
    const sorted = Float64Array.from(this.costs.values()).sort();
    this.costs.clear();
    return sorted.length > 0 ? 1000 * sorted[sorted.length >> 1] : undefined;
  }

  private clocked(block: BlockType): BlockType[] {
    const { sampled } = block;
    if (!sampled) return [];
    const timed: typeof sampled = (context) => {
      const behaviour = sampled(context);
      if (context.path.split('.')[0] !== this.name) return behaviour;
      behaviour.output = this.timed(behaviour.output.bind(behaviour));
      behaviour.update &&= this.timed(behaviour.update.bind(behaviour));
      return behaviour;
    };
    return [{ ...block, sampled: timed }];
  }

  private timed(work: (tick: Tick) => void): (tick: Tick) => void {
    return (tick) => {
      const [usage, began] = [process.cpuUsage(), performance.now()];
      work(tick);
      const elapsed = performance.now() - began;
      const { user, system } = process.cpuUsage(usage);
      // CPU time leaves out other processes' turns, but on some systems it ticks too slowly to see one sample.
      const cost = Math.min(elapsed, (user + system) / 1000 || elapsed);
      this.costs.set(tick.t, (this.costs.get(tick.t) ?? 0) + cost);
    };
  }
}
