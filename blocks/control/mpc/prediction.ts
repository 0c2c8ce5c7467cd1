import type { ModelDirections, ModelPoint } from '../../../core/index.ts';
import type { ControlledModel, Dynamics } from '../controlled-model.ts';
import type { Stage } from './schedule.ts';

/** The model's outputs at one instant of the horizon, and their derivatives by each variable of the plan. */
export interface Reading {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

type Along = ModelDirections & { readonly inputs: Float64Array };

/** Runs the model over the horizon under a plan, and carries the derivatives by the plan along with it. */
export class Prediction {
  /** Just after each step's inputs are applied. Missing where they do not change, as it is then the last `end`. */
  readonly starts: (Reading | undefined)[];
  readonly ends: Reading[];
  private readonly point: ModelPoint;
  private readonly inputs: Float64Array;
  /** Its `states` are the derivatives of the point's, and its `result` those of the next. */
  private readonly stepping: { readonly along: Along };
  private readonly reading: { readonly along: Along };

  constructor(
    private readonly controlled: ControlledModel,
    private readonly dynamics: Dynamics,
    private readonly stages: readonly Stage[],
    private readonly stepLength: number,
    count: number,
  ) {
    const { model } = controlled;
    const slopes = (rows: readonly unknown[]): Float64Array => new Float64Array(rows.length * count);
    const reading = (): Reading => ({ values: new Float64Array(model.outputs.length), slopes: slopes(model.outputs) });
    const hasLimits = controlled.limits.some(({ kind }) => kind === 'output');
    const jumps = (k: number): boolean => stages[k].isFirst || stages[k].share !== stages[k - 1].share;
    this.starts = stages.map((_, k) => (hasLimits && jumps(k) ? reading() : undefined));
    this.ends = stages.map(reading);
    this.point = model.initial();
    this.inputs = new Float64Array(model.inputs.length);
    const seeds = { count, states: slopes(model.states), inputs: slopes(model.inputs) };
    this.stepping = { along: { ...seeds, result: slopes(model.states) } };
    this.reading = { along: { ...seeds, result: slopes(model.outputs) } };
  }

  /** False where the model has no solution. */
  run(from: ModelPoint, plan: Float64Array): boolean {
    const { controlled, stages, point, inputs } = this;
    const { controls } = controlled.layout;
    const { along } = this.stepping;
    controlled.model.copy(from, point);
    inputs.set(controlled.inputs);
    along.states.fill(0);
    for (let k = 0; k < stages.length; k++) {
      const { move, share } = stages[k];
      along.inputs.fill(0);
      for (let i = 0; i < controls; i++) {
        inputs[i] = share * plan[move * controls + i];
        along.inputs[i * along.count + move * controls + i] = share;
      }
      const start = this.starts[k];
      if (start && !this.read(start)) return false;
      if (!this.dynamics.step(point, inputs, this.stepLength, this.stepping)) return false;
      along.states.set(along.result);
      if (!this.read(this.ends[k])) return false;
    }
    return true;
  }

  private read({ values, slopes }: Reading): boolean {
    if (!this.dynamics.output(this.point, this.inputs, values, this.reading)) return false;
    slopes.set(this.reading.along.result);
    let total = 0;
    for (let i = 0; i < values.length; i++) {
      values[i] += this.controlled.corrections[i];
      total += values[i];
    }
    return Number.isFinite(total);
  }
}
