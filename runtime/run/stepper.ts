import { SolverError } from '../../core/problems.ts';
import { isDue } from '../clock.ts';
import { AFFECTS } from '../compile/system.ts';
import type { Stop } from '../results.ts';
import type { Dae } from '../solvers/dae.ts';
import type { Solver } from '../solvers/solver.ts';
import type { Events } from './events.ts';
import type { Recorder } from './recorder.ts';
import type { Sampler } from './sampler.ts';
import type { Settings } from './settings.ts';

/** A run with no stop time that gets this far, in seconds, will not end. It is over 30 years. */
const ENDLESS = 1e9;

/** The loop of a run: a step of the solver, the rows within it, and whatever happens at its end. */
export class Stepper {
  constructor(
    private readonly dae: Dae,
    private readonly solver: Solver,
    private readonly events: Events,
    private readonly sampler: Sampler,
    private readonly recorder: Recorder,
    private readonly settings: Settings,
  ) {}

  get stop(): Stop | undefined {
    return this.events.stop;
  }

  /** The instant at which the run starts. Its one row comes after all that happens there. */
  begin(): void {
    this.sampler.enter(true);
    this.act();
    this.finishInstant(true);
  }

  /** Goes on from a restored state, whose instant is over. */
  resume(): void {
    this.events.stop = undefined;
    this.events.refresh();
    this.events.resolve();
    this.events.conclude();
    this.finishInstant(true);
  }

  /** Lets the diagram follow a change from outside. */
  follow(): void {
    this.events.refresh();
    this.sampler.enter(true);
    this.act();
    this.finishInstant(!this.settings.outputs);
  }

  step(target: number): void {
    const { dae, solver, events, sampler, recorder, settings } = this;
    const { outputs } = settings;
    const from = dae.time;
    const planned = Math.min(events.nextTime, sampler.nextTime);
    const end = Math.min(target, settings.stop);
    if (from >= ENDLESS && end === Infinity) {
      throw new SolverError(from, { message: 'Nothing has ended the run.', hint: 'Give it a stop time.' });
    }
    if (dae.disturbed) solver.restart();
    dae.disturbed = 0;

    const limit = Math.min(isDue(end, planned) ? end : planned, end === Infinity ? Math.max(ENDLESS, from) : Infinity);
    if (isDue(limit, from)) dae.time = Math.max(limit, from);
    else solver.step(limit, Math.min(settings.maxStep, events.longestStep));
    let time = dae.time;
    const stepEnd = time;

    events.crossings.evaluate();
    const hasCrossed = events.crossings.findTurned() >= 0;
    if (hasCrossed && solver.locatesEvents) time = events.crossings.locate(solver, from, time);
    while (outputs && !isDue(time, outputs.next)) {
      solver.interpolate(outputs.next, recorder.plan.needed);
      recorder.record();
      outputs.moveBeyond(outputs.next);
    }
    if (dae.time !== time) solver.interpolate(time);
    if (time !== stepEnd) dae.disturbed |= AFFECTS.rates;

    // Sample hits are too many to be rows of their own where the times of the rows are given.
    const isEvent = hasCrossed || isDue(events.nextTime, time);
    if (isEvent || isDue(sampler.nextTime, time)) {
      if (isEvent || !outputs) recorder.record();
      if (hasCrossed) events.noteCrossing();
      dae.counts.events++;
      if (isEvent) events.enter();
      sampler.enter(false);
      this.act();
    } else events.crossings.accept();
    this.finishInstant(isEvent || !outputs);
  }

  private act(): void {
    this.events.resolve();
    this.sampler.runHits();
    this.events.conclude();
  }

  private finishInstant(needsRow: boolean): void {
    const { dae, events, settings } = this;
    const { time } = dae;
    if (isDue(settings.stop, time)) events.stop ??= { kind: 'end', reason: 'stop time', time };
    const isWanted = settings.outputs !== undefined && isDue(settings.outputs.next, time);
    if (needsRow || isWanted || events.stop) this.recorder.record();
    if (isWanted) settings.outputs?.moveBeyond(time);
  }
}
