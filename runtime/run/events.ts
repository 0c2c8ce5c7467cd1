import { describeProblem, SolverError } from '../../core/problems.ts';
import { isDue } from '../clock.ts';
import type { EventSource } from '../compile/events.ts';
import { AFFECTS } from '../compile/system.ts';
import type { Kernel } from '../kernels/program.ts';
import type { Stop } from '../results.ts';
import type { Dae } from '../solvers/dae.ts';
import type { Newton } from '../solvers/newton.ts';
import { Crossings } from './crossings.ts';

/** Enough for a cycler to skip every step of a long protocol. */
const MOST_PASSES = 2000;
const CHATTER = { events: 500, share: 1e-6 };

/** Is told how an instant unfolds, to carry derivatives across it. */
export interface EventFollower {
  /** `cause` is what decided the instant's time. */
  enter(cause: EventSource): void;
  /** The first `count` of `sources` are about to store their values. */
  beforeSets(sources: readonly EventSource[], count: number): void;
  leave(): void;
}

/** Carries out what blocks asked to happen at an instant, until nothing more is pending. */
export class Events {
  readonly crossings: Crossings;
  stop?: Stop;
  /** The next time that a block has planned, and the longest step that blocks allow. */
  nextTime = Infinity;
  longestStep = Infinity;

  private readonly guards: readonly EventSource[];
  private readonly schedules: readonly EventSource[];
  private readonly times: Kernel;
  private readonly firing: EventSource[];
  private firingCount = 0;
  private lastSource?: EventSource;
  private chatterStart = 0;
  private chatterCount = 0;

  constructor(
    private readonly dae: Dae,
    private readonly newton: Newton,
    private readonly warn: (message: string) => void,
    private readonly follower?: EventFollower,
  ) {
    ({ guards: this.guards, schedules: this.schedules } = dae.system);
    this.crossings = new Crossings(dae);
    this.times = dae.machine.kernel(dae.system.programs.schedules);
    this.firing = [...this.guards, ...this.schedules];
  }

  /** Makes the first point consistent. A `when` whose condition holds already does not act. */
  start(): void {
    const { guards, crossings, dae } = this;
    for (const { kind, flag } of guards) if (kind === 'when') dae.memory[flag] = 1;
    for (let pass = 0, hasFlipped = true; hasFlipped; pass++) {
      if (pass === MOST_PASSES) this.reportChatter();
      this.refresh();
      hasFlipped = false;
      for (let i = 0; i < guards.length; i++) hasFlipped = this.flipLatch(i) || hasFlipped;
    }
    for (const [i, { kind, flag }] of guards.entries())
      if (kind === 'when') dae.memory[flag] = Number(crossings.distances[i] > 0);
  }

  /** Solves for the unknowns if they were disturbed, and looks at the conditions again. */
  refresh(): void {
    const { dae } = this;
    if (dae.disturbed & AFFECTS.constraints && !this.newton.settle()) throw this.newton.explain();
    dae.disturbed &= ~AFFECTS.constraints;
    this.crossings.evaluate();
  }

  /** Begins an instant that a crossing or a planned time has brought. */
  enter(): void {
    if (!this.follower) return;
    const { values } = this.times;
    const cause =
      this.guards[this.crossings.findTurned()] ?? this.schedules.find((_, i) => values[i] === this.nextTime);
    if (cause) this.follower.enter(cause);
  }

  /** Acts on the conditions as they were last evaluated, then on whatever follows from that. */
  resolve(): void {
    for (let pass = 0; this.actOnce(); pass++) {
      if (pass === MOST_PASSES) this.reportChatter();
      this.refresh();
    }
  }

  /** Ends the instant: a condition that still holds now may stop the run. */
  conclude(): void {
    const { guards, crossings } = this;
    for (let i = 0; i < guards.length && !this.stop; i++) {
      if (guards[i].kind === 'whenever' && crossings.distances[i] > 0) this.announce(guards[i]);
    }
    crossings.accept();
    this.follower?.leave();
  }

  /** Counts located events, and fails when they come so thick that time stands still. */
  noteCrossing(): void {
    const { time } = this.dae;
    if (time - this.chatterStart > CHATTER.share * Math.max(1, Math.abs(time))) {
      this.chatterStart = time;
      this.chatterCount = 0;
    }
    if (++this.chatterCount > CHATTER.events) this.reportChatter();
  }

  private flipLatch(index: number): boolean {
    const guard = this.guards[index];
    if (guard.kind !== 'latch' || !this.dae.write(guard.flag, this.crossings.distances[index] > 0 ? 1 : 0))
      return false;
    this.lastSource = guard;
    return true;
  }

  /** One pass. All new values are worked out before any is stored. True if anything changed. */
  private actOnce(): boolean {
    const { dae, guards, firing } = this;
    this.firingCount = 0;
    this.collectSchedules();
    for (let i = 0; i < guards.length; i++) {
      const { kind, flag, program } = guards[i];
      const holds = this.crossings.distances[i] > 0;
      if (holds && (kind === 'when' ? dae.memory[flag] === 0 : kind === 'whenever' && program)) this.fire(guards[i]);
      if (kind === 'when') dae.memory[flag] = holds ? 1 : 0;
    }
    if (this.firingCount > 0) this.follower?.beforeSets(firing, this.firingCount);
    let hasChanged = false;
    for (let i = 0; i < guards.length; i++) hasChanged = this.flipLatch(i) || hasChanged;
    for (let k = 0; k < this.firingCount; k++) {
      const { program, targets } = firing[k];
      if (!program) continue;
      const { values } = dae.machine.kernel(program);
      for (let j = 0; j < targets.length; j++) hasChanged = dae.write(targets[j], values[j]) || hasChanged;
    }
    return hasChanged;
  }

  private collectSchedules(): void {
    const { dae, schedules } = this;
    const times = this.times.run();
    this.nextTime = Infinity;
    this.longestStep = times[schedules.length] > 0 ? times[schedules.length] : Infinity;
    for (let i = 0; i < schedules.length; i++) {
      const { flag, movesItself } = schedules[i];
      if (times[i] > dae.time && !isDue(times[i], dae.time)) this.nextTime = Math.min(this.nextTime, times[i]);
      else if (isDue(times[i], dae.time) && (movesItself || dae.memory[flag] !== times[i])) {
        dae.memory[flag] = times[i];
        this.fire(schedules[i]);
      }
    }
  }

  private fire(source: EventSource): void {
    if (source.program) this.dae.machine.kernel(source.program).run();
    this.firing[this.firingCount++] = source;
    this.lastSource = source;
    this.announce(source);
  }

  private announce({ block, action }: EventSource): void {
    const { time } = this.dae;
    if (action.warn) this.warn(describeProblem({ block, message: action.warn }));
    if (action.fail) throw new SolverError(time, { block, message: action.fail });
    if (action.stop) this.stop ??= { kind: action.isLimit ? 'limit' : 'end', reason: action.stop, time, block };
  }

  private reportChatter(): never {
    throw new SolverError(this.dae.time, {
      block: this.lastSource?.block,
      message: 'It chatters: it switches again and again while time stands still.',
      hint: 'Give the switch some hysteresis, or sample its input.',
    });
  }
}
