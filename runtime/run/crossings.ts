import type { EventSource } from '../compile/events.ts';
import type { Kernel } from '../kernels/program.ts';
import type { Dae } from '../solvers/dae.ts';
import type { Solver } from '../solvers/solver.ts';

const MOST_ITERATIONS = 200;

/** Watches the conditions of latches and triggers, and finds the instant at which the first of them turns. */
export class Crossings {
  /** At the present point. Above zero, the condition holds. */
  readonly distances: Float64Array;
  /** At the last point where none had turned. */
  private readonly before: Float64Array;
  private readonly kernel: Kernel;
  private readonly guards: readonly EventSource[];

  constructor(private readonly dae: Dae) {
    this.guards = dae.system.guards;
    this.kernel = dae.machine.kernel(dae.system.programs.guards);
    this.distances = new Float64Array(this.guards.length);
    this.before = new Float64Array(this.guards.length);
  }

  evaluate(): void {
    copy(this.kernel.run(), this.distances);
  }

  /** Takes the present point as the start of the next step. */
  accept(): void {
    const { guards, distances, dae } = this;
    for (let i = 0; i < guards.length; i++) {
      if (guards[i].kind !== 'latch') dae.memory[guards[i].flag] = distances[i] > 0 ? 1 : 0;
    }
    copy(distances, this.before);
  }

  /** The first guard that has turned at the present point, or -1. */
  findTurned(values: Float64Array = this.distances): number {
    for (let i = 0; i < values.length; i++) if (this.hasTurned(i, values[i])) return i;
    return -1;
  }

  /**
   * Narrows a step in which something turned, by the Illinois method, and gives the earliest time at which it has.
   * `distances` are then those of that time.
   */
  locate(solver: Solver, from: number, to: number): number {
    const { before, distances } = this;
    const resolution = 8 * Number.EPSILON * (Math.abs(to) + to - from);
    let low = from;
    let high = to;
    let weight = 1;
    let repeats = 0;
    for (let iteration = 0; high - low > resolution && iteration < MOST_ITERATIONS; iteration++) {
      let fraction = 1;
      for (let i = 0; i < distances.length; i++) {
        if (!this.hasTurned(i, distances[i])) continue;
        const secant = (weight * before[i]) / (weight * before[i] - distances[i]);
        fraction = Math.min(fraction, secant >= 0 && secant <= 1 && Math.abs(repeats) < 4 ? secant : 0.5);
      }
      const time = Math.min(Math.max(low + fraction * (high - low), low + resolution / 2), high - resolution / 2);
      solver.interpolate(time);
      const values = this.kernel.run();
      const side = this.findTurned(values) >= 0 ? 1 : -1;
      if (side > 0) high = time;
      else low = time;
      copy(values, side > 0 ? distances : before);
      // An end that stays put counts for less each time, which pulls the next try across the root.
      repeats = repeats * side > 0 ? repeats + side : side;
      weight = Math.abs(repeats) > 1 ? weight * (side > 0 ? 0.5 : 2) : 1;
    }
    return high;
  }

  private hasTurned(index: number, distance: number): boolean {
    const { kind, flag } = this.guards[index];
    const held = this.dae.memory[flag] !== 0;
    // A step that ends outside the model's domain may have passed a limit on its way there.
    if (Number.isNaN(distance)) return !Number.isNaN(this.before[index]);
    return kind === 'latch' ? distance > 0 !== held : distance > 0 && !held;
  }
}

function copy(from: Float64Array, to: Float64Array): void {
  for (let i = 0; i < from.length; i++) to[i] = from[i];
}
