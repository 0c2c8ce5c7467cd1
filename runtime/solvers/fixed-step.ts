import { SolverError } from '../../core/problems.ts';
import { Clock, isDue } from '../clock.ts';
import type { Vector } from '../kernels/vectors.ts';
import { type ExplicitMethod, explicitStep, fastestRate, storeRates } from './explicit.ts';
import { type ImplicitMethod, implicitStep } from './sdirk.ts';
import type { Solver, SolverContext } from './solver.ts';

/** Stability is looked at again each time that the rates have grown by this factor. */
const SUSPICIOUS_GROWTH = 10;

/** Steps along a grid of equal times. A planned event between two of them splits that step. */
export class FixedStepSolver implements Solver {
  readonly locatesEvents = false;
  private readonly grid: Clock;
  private readonly start: Vector;
  private readonly end: Vector;
  private readonly stages: readonly Vector[];
  private startTime = 0;
  private endTime = 0;
  private checkedSpeed = 0;

  constructor(
    private readonly context: SolverContext,
    private readonly method: ExplicitMethod | ImplicitMethod,
  ) {
    this.grid = new Clock(context.step);
    [this.start, this.end, ...this.stages] = context.dae.at.work;
  }

  restart(): void {}

  step(limit: number): void {
    const { dae } = this.context;
    this.startTime = dae.time;
    this.grid.moveBeyond(dae.time);
    this.endTime = isDue(limit, this.grid.next) ? limit : this.grid.next;
    dae.vectors.copy(dae.at.y, this.start);
    if ('rows' in this.method) {
      storeRates(dae, this.stages[0]);
      this.checkStability(this.method);
    }
    this.advanceTo(this.endTime);
    dae.vectors.copy(dae.at.y, this.end);
    dae.counts.steps++;
  }

  /** A shorter step of the same method, which is as accurate as the method itself. */
  interpolate(time: number): void {
    const { dae } = this.context;
    const isEnd = time === this.endTime;
    dae.vectors.copy(isEnd ? this.end : this.start, dae.at.y);
    dae.time = isEnd ? time : this.startTime;
    if (!isEnd) this.advanceTo(time);
  }

  private advanceTo(time: number): void {
    const { context, method, start, stages } = this;
    const { dae } = context;
    const isSolved =
      'rows' in method
        ? explicitStep(method, context, start, stages, time)
        : implicitStep(method, context, start, stages[0], time);
    if (isSolved && dae.vectors.term(0, dae.at.y).norm(dae.at.precision) === 0) return;
    throw dae.failure(this.startTime, dae.worstOf(isSolved ? dae.at.y : dae.at.solution), (name) => ({
      message: `A step of ${context.step} s finds no value for ${name}.`,
      hint: 'Use a shorter step, or the solver "auto", which chooses its own.',
    }));
  }

  private checkStability({ stabilityBound }: ExplicitMethod): void {
    const { dae, newton, step } = this.context;
    const speed = dae.vectors.term(1, this.stages[0]).norm(dae.at.precision);
    if (!(speed > SUSPICIOUS_GROWTH * this.checkedSpeed)) return;
    this.checkedSpeed = speed;
    dae.weigh(this.start);
    const rate = fastestRate(dae, newton, this.start, this.stages[0], this.stages[1]);
    if (!(rate * step > 1.01 * stabilityBound)) return;
    const { block, text } = dae.system.describeVariable(dae.worstOf(this.stages[1]));
    const seconds = (time: number): string => `${Number(time.toPrecision(2))} s`;
    throw new SolverError(dae.time, {
      block,
      message: `The diagram is stiff, and an explicit step of ${step} s blows up: ${text} has a time constant of ${seconds(1 / rate)}.`,
      hint: `Use the solver "sdirk2", "backward-euler" or "bdf", or a step under ${seconds(stabilityBound / rate)}.`,
    });
  }
}
