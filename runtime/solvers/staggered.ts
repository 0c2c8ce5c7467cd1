import { InputError } from '../../core/problems.ts';
import { Clock, isDue } from '../clock.ts';
import type { System } from '../compile/system.ts';
import { compressRows, differentiate } from '../graph/derivatives.ts';
import { VARIES, ZERO } from '../graph/graph.ts';
import type { Program } from '../kernels/program.ts';
import type { Vector } from '../kernels/vectors.ts';
import { Factorisations, LinearSolver } from '../linear/linear-solver.ts';
import type { Solver, SolverContext } from './solver.ts';

/** The rates' derivatives by the states alone. The unknowns get empty rows, so that a solve leaves them as they are. */
interface HeldJacobian {
  readonly program: Program;
  readonly factorisations: Factorisations;
}

const jacobians = new WeakMap<System, HeldJacobian>();

function createJacobian(system: System): HeldJacobian {
  const { at, space, graph, size } = system;
  const rates = system.rows.map((row, i) => (system.isState[i] ? row : ZERO));
  const columnOf = (address: number): number | undefined =>
    system.isState[address - at.y] ? address - at.y : undefined;
  const { starts, columns, entries } = compressRows(
    differentiate(graph, rates, { mask: VARIES.state, columnOf }).map((row, i) =>
      row.columns.includes(i) ? row : { columns: [...row.columns, i], entries: [...row.entries, ZERO] },
    ),
  );
  const jacobian = space.allocate(entries.length);
  if (jacobian === undefined) {
    throw new InputError({ param: 'solver.method', message: 'The diagram is too large for a staggered solver.' });
  }
  const isState = new Uint8Array(size).fill(1);
  return {
    program: system.program(entries, { targets: entries.map((_, k) => jacobian + k) }),
    factorisations: new Factorisations({ starts, columns, isState, space, at: { ...at, jacobian } }),
  };
}

/**
 * Takes turns: one linearly implicit Euler step of the states with the unknowns held, then the unknowns at the new
 * states. It is of order 1, and stable only while a step is short against the loop through the unknowns.
 */
export class StaggeredSolver implements Solver {
  readonly locatesEvents = false;
  private readonly grid: Clock;
  private readonly jacobian: Program;
  private readonly linear: LinearSolver;
  private readonly start: Vector;
  private readonly end: Vector;
  private readonly lastSlope: Vector;
  private startTime = 0;
  private endTime = 0;
  private hasHistory = false;

  /** `lag` is the share of each step that follows the slope of the step before it. */
  constructor(
    private readonly context: SolverContext,
    private readonly lag: number,
  ) {
    const { dae } = context;
    const held = jacobians.get(dae.system) ?? createJacobian(dae.system);
    jacobians.set(dae.system, held);
    this.grid = new Clock(context.step);
    this.jacobian = held.program;
    this.linear = new LinearSolver(held.factorisations, dae.machine, (i) => dae.scaleOf(i));
    [this.start, this.end, this.lastSlope] = dae.at.work;
  }

  restart(): void {
    this.hasHistory = false;
  }

  step(limit: number): void {
    const { dae } = this.context;
    const { vectors, at } = dae;
    this.startTime = dae.time;
    this.grid.moveBeyond(dae.time);
    this.endTime = isDue(limit, this.grid.next) ? limit : this.grid.next;
    const length = this.endTime - this.startTime;
    vectors.copy(at.y, this.start);

    dae.evaluate();
    dae.machine.kernel(this.jacobian).run();
    dae.counts.factorisations++;
    if (!this.linear.factor(1 / length)) this.fail(this.linear.singularRow);
    vectors.term(1, at.f).maskedInto(at.rhs, at.zero, at.mass);
    this.linear.solve();
    const lag = this.hasHistory ? this.lag : 0;
    vectors.term(1, this.start).term(1 - lag, at.solution);
    if (lag > 0) vectors.term(lag * length, this.lastSlope);
    vectors.into(at.y);
    vectors
      .term(1 / length, at.y)
      .term(-1 / length, this.start)
      .into(this.lastSlope);
    if (vectors.term(0, at.y).norm(at.precision) !== 0) this.fail(dae.worstOf(at.y));

    this.settleAt(this.endTime);
    vectors.copy(at.y, this.end);
    this.hasHistory = true;
    dae.counts.steps++;
  }

  interpolate(time: number): void {
    const { dae } = this.context;
    const share = (time - this.startTime) / (this.endTime - this.startTime);
    dae.vectors
      .term(1 - share, this.start)
      .term(share, this.end)
      .into(dae.at.y);
    dae.time = time;
    if (time !== this.endTime) this.settleAt(time);
  }

  private settleAt(time: number): void {
    const { dae, newton } = this.context;
    dae.time = time;
    if (!newton.settle()) throw newton.explain();
  }

  private fail(variable: number): never {
    throw this.context.dae.failure(this.startTime, variable, (name) => ({
      message: `A step of ${this.context.step} s finds no value for ${name}.`,
      hint: 'Use a shorter step, or the solver "auto", which chooses its own.',
    }));
  }
}
