import { dense, type ModelPoint } from '../../../core/index.ts';
import { type ControlledModel, type Dynamics, type Law, perInput } from '../controlled-model.ts';
import type { Status } from '../interface.ts';
import { Linearisation } from '../linearisation.ts';
import { ActiveSetSolver } from '../qp/active-set.ts';
import { HildrethSolver } from '../qp/hildreth.ts';
import type { QpSolver } from '../qp/program.ts';
import { Prediction } from './prediction.ts';
import { countVariables, PlanProblem } from './problem.ts';
import { type ScheduleSettings, type Stage, scheduleMoves } from './schedule.ts';

export interface PlannerSettings extends ScheduleSettings {
  readonly mode: 'linear' | 'relinearised' | 'nonlinear';
  readonly sampleTime: number;
  readonly predictionStep?: number;
  readonly moveWeight: readonly number[];
  readonly delay: boolean;
  readonly iterations: number;
  readonly tolerance: number;
  readonly solver: 'active-set' | 'hildreth';
  readonly solverIterations?: number;
}

const MOST_HALVINGS = 8;

/**
 * Improves the plan of the last sample by sequential quadratic programming, with the Gauss-Newton Hessian.
 * On a linearised model the first step is exact.
 */
export class Planner implements Law {
  readonly delay: boolean;
  readonly dynamics: Dynamics;
  readonly state: { readonly plan: Float64Array; readonly multipliers: Float64Array };
  private readonly linearisation?: Linearisation;
  private readonly stages: Stage[];
  private readonly prediction: Prediction;
  private readonly problem: PlanProblem;
  private readonly solver: QpSolver;
  private readonly origin: ModelPoint;
  private readonly change: Float64Array;
  private readonly prices: Float64Array;
  private readonly isUsable: boolean = true;

  constructor(
    private readonly controlled: ControlledModel,
    private readonly settings: PlannerSettings,
  ) {
    const { model, layout } = controlled;
    const stepLength = settings.predictionStep ?? settings.sampleTime;
    this.delay = settings.delay;
    this.stages = scheduleMoves(settings, stepLength);
    if (settings.mode !== 'nonlinear') this.linearisation = new Linearisation(model, stepLength);
    if (settings.mode === 'linear') this.isUsable = !!this.linearisation?.take(controlled.point, controlled.inputs);
    this.dynamics = (settings.mode === 'linear' && this.linearisation) || model;
    const variables = countVariables(controlled, this.stages);
    this.prediction = new Prediction(controlled, this.linearisation ?? model, this.stages, stepLength, variables);
    const moveWeights = perInput(settings.moveWeight, layout.controls, 'moveWeight');
    this.problem = new PlanProblem(controlled, this.stages, this.prediction, stepLength, moveWeights);
    const { program } = this.problem;
    this.solver = new (settings.solver === 'hildreth' ? HildrethSolver : ActiveSetSolver)(
      program,
      settings.solverIterations,
    );
    this.origin = model.initial();
    this.change = new Float64Array(variables);
    this.prices = new Float64Array(program.rows);
    this.state = { plan: new Float64Array(variables), multipliers: new Float64Array(program.rows) };
    this.restart(controlled.inputs);
  }

  decide(decision: Float64Array): Status {
    const { controlled, problem } = this;
    const { plan, multipliers } = this.state;
    let status = this.findOrigin() ? this.improve() : undefined;
    if (status && hasFailed(status) && !this.linearisation) {
      // The old plan may lead the model out of its range, or be too far off for its slopes to show a way back.
      this.restart(controlled.safeInput);
      status = this.improve();
    }
    if (!status || hasFailed(status)) {
      this.restart(controlled.safeInput);
      return status ?? 'model failed';
    }
    dense.copy(decision, plan, decision.length);
    controlled.clip(decision);
    controlled.activeLimit = problem.activeLimit(multipliers);
    this.shift();
    return status === 'ok' && problem.passesSoftLimit(multipliers) ? 'soft limit passed' : status;
  }

  /** The point at which the first move will be applied. */
  private findOrigin(): boolean {
    const { origin, settings } = this;
    const { model, point, inputs, corrections } = this.controlled;
    const { present } = this.problem;
    model.copy(point, origin);
    if (!this.isUsable || (this.delay && !model.step(origin, inputs, settings.sampleTime))) return false;
    if (settings.mode === 'relinearised' && !this.linearisation?.take(origin, inputs)) return false;
    if (!(this.linearisation ?? model).output(origin, inputs, present)) return false;
    dense.addScaled(present, corrections, 1, present.length);
    return true;
  }

  private improve(): Status {
    const { plan, multipliers } = this.state;
    const iterations = this.linearisation ? 1 : this.settings.iterations;
    if (!this.evaluate()) return 'model failed';
    this.prices.fill(0);
    for (let iteration = 1; ; iteration++) {
      const outcome = this.solver.solve(this.change, multipliers);
      if (outcome === 'infeasible') return outcome;
      const isFinal = iterations === 1 || this.isSmall();
      if (isFinal || iteration === iterations) {
        dense.addScaled(plan, this.change, 1, plan.length);
        return isFinal && outcome === 'solved' ? 'ok' : 'unconverged';
      }
      if (!this.search()) return this.evaluate() ? 'unconverged' : 'model failed';
    }
  }

  /** Takes as much of the change as lowers the merit, and leaves the program filled in for the new plan. */
  private search(): boolean {
    const { change, prices, problem } = this;
    const { plan, multipliers } = this.state;
    for (let row = 0; row < prices.length; row++) prices[row] = Math.max(prices[row], 2 * multipliers[row]);
    const before = problem.merit(prices);
    dense.addScaled(plan, change, 1, plan.length);
    for (let halvings = 1; halvings <= MOST_HALVINGS; halvings++) {
      if (this.evaluate() && problem.merit(prices) <= before) return true;
      dense.addScaled(plan, change, -(0.5 ** halvings), plan.length);
    }
    return false;
  }

  private evaluate(): boolean {
    const isSolved = this.prediction.run(this.origin, this.state.plan);
    if (isSolved) this.problem.fill(this.state.plan);
    return isSolved;
  }

  /** Each input's change is held against the largest value that the plan gives that input. */
  private isSmall(): boolean {
    const { plan } = this.state;
    const { controls } = this.controlled.layout;
    for (let input = 0; input < controls; input++) {
      let size = this.settings.tolerance;
      let change = 0;
      for (let i = input; i < plan.length; i += controls) {
        size = Math.max(size, Math.abs(plan[i]));
        change = Math.max(change, Math.abs(this.change[i]));
      }
      if (change > this.settings.tolerance * size) return false;
    }
    return true;
  }

  /** Moves the plan on by one sample, for the next to start from. */
  private shift(): void {
    const { stages, settings } = this;
    const { controls } = this.controlled.layout;
    if ((settings.predictionStep ?? 0) > settings.sampleTime) return;
    for (let k = 0; k + 1 < stages.length; k++) {
      const from = stages[k + 1].move * controls;
      if (stages[k].isFirst) this.state.plan.copyWithin(stages[k].move * controls, from, from + controls);
    }
  }

  private restart(inputs: Float64Array): void {
    const { plan, multipliers } = this.state;
    for (let i = 0; i < plan.length; i++) plan[i] = inputs[i % this.controlled.layout.controls];
    multipliers.fill(0);
  }
}

const hasFailed = (status: Status): boolean => status === 'infeasible' || status === 'model failed';
