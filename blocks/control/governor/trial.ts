import { dense, type ModelDirections, type ModelPoint } from '../../../core/index.ts';
import { boundAt, type ControlledModel, type Limit } from '../controlled-model.ts';

/** A limit on an output, at one end of the horizon. */
export interface Check {
  readonly limit: Limit;
  /** `rate` is the approach to the limit, where the horizon has no length. */
  readonly kind: 'start' | 'end' | 'rate';
  /** The same limit is checked again later, where the input may have a say that it lacks here. */
  readonly hasLater: boolean;
}

/** Tries a constant input on the model, and finds by how much each limit is passed. */
export class Trial {
  readonly checks: Check[];
  /** Of each check, under the input that was tried last; above 0 where it fails. */
  readonly excesses: Float64Array;
  /** At the end of the horizon, under that input. */
  readonly outputs: Float64Array;
  private readonly atStart: Float64Array;
  private readonly point: ModelPoint;
  private readonly inputs: Float64Array;
  private readonly motion?: { readonly along: ModelDirections };

  constructor(
    private readonly controlled: ControlledModel,
    private readonly horizon: number,
  ) {
    const { model, limits } = controlled;
    this.checks = limits.flatMap((limit): Check[] => {
      if (limit.kind !== 'output') return [];
      if (horizon === 0) return [{ limit, kind: limit.timeConstant > 0 ? 'rate' : 'start', hasLater: false }];
      const end: Check = { limit, kind: 'end', hasLater: false };
      return limit.timeConstant > 0 ? [end] : [{ limit, kind: 'start', hasLater: true }, end];
    });
    const zeros = ({ length }: readonly unknown[]): Float64Array => new Float64Array(length);
    this.excesses = zeros(this.checks);
    this.outputs = zeros(model.outputs);
    this.atStart = zeros(model.outputs);
    this.inputs = zeros(model.inputs);
    this.point = model.initial();
    if (this.checks.some(({ kind }) => kind === 'rate')) {
      const along = {
        count: 1,
        states: zeros(model.states),
        result: zeros(model.outputs),
      };
      this.motion = { along };
    }
  }

  /** False where the model has no solution. */
  run(input: number): boolean {
    const { point, inputs, outputs, atStart, motion, horizon, excesses } = this;
    const { model, corrections } = this.controlled;
    model.copy(this.controlled.point, point);
    inputs.set(this.controlled.inputs);
    inputs[0] = input;
    if (motion && !model.rates(point, inputs, motion.along.states)) return false;
    if (!model.output(point, inputs, atStart, motion)) return false;
    if (horizon === 0) outputs.set(atStart);
    else if (!model.step(point, inputs, horizon) || !model.output(point, inputs, outputs)) return false;
    dense.addScaled(atStart, corrections, 1, atStart.length);
    dense.addScaled(outputs, corrections, 1, outputs.length);

    for (let i = 0; i < excesses.length; i++) {
      const { limit, kind } = this.checks[i];
      const { index, sign, bound, timeConstant } = limit;
      const now = sign * atStart[index];
      if (kind === 'end') excesses[i] = sign * outputs[index] - boundAt(limit, now, horizon);
      else excesses[i] = now - bound + (motion ? timeConstant * sign * motion.along.result[index] : 0);
    }
    return Number.isFinite(dense.dot(excesses, excesses, excesses.length));
  }
}
