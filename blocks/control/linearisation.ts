import { dense, type Model, type ModelJacobians, type ModelPoint } from '../../core/index.ts';
import type { Dynamics } from './controlled-model.ts';

/** A function of the states and inputs, to first order about a point. */
export interface AffineMap {
  readonly value: Float64Array;
  readonly byState: Float64Array;
  readonly byInput: Float64Array;
}

/** A model's step and outputs, to first order. It stands in for the model, over steps of one length. */
export class Linearisation implements Dynamics {
  readonly next: AffineMap;
  readonly outputs: AffineMap;
  readonly about: { readonly states: Float64Array; readonly inputs: Float64Array };
  private readonly scratch: ModelPoint;
  private readonly stateChange: Float64Array;
  private readonly inputChange: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly duration: number,
  ) {
    const [states, inputs] = [model.states.length, model.inputs.length];
    const map = (rows: number): AffineMap => ({
      value: new Float64Array(rows),
      byState: new Float64Array(rows * states),
      byInput: new Float64Array(rows * inputs),
    });
    this.next = map(states);
    this.outputs = map(model.outputs.length);
    this.about = { states: new Float64Array(states), inputs: new Float64Array(inputs) };
    this.scratch = model.initial();
    this.stateChange = new Float64Array(states);
    this.inputChange = new Float64Array(inputs);
  }

  /** False where the model has no solution. */
  take(point: ModelPoint, inputs: Float64Array): boolean {
    const { model, scratch, next, outputs } = this;
    model.copy(point, scratch);
    this.about.states.set(point.states);
    this.about.inputs.set(inputs);
    if (!model.output(scratch, inputs, outputs.value, outputs)) return false;
    if (!model.step(scratch, inputs, this.duration, next)) return false;
    next.value.set(scratch.states);
    return true;
  }

  step(point: ModelPoint, inputs: Float64Array, _duration: number, jacobians?: ModelJacobians): boolean {
    return this.evaluate(this.next, point, inputs, point.states, jacobians);
  }

  output(point: ModelPoint, inputs: Float64Array, outputs: Float64Array, jacobians?: ModelJacobians): boolean {
    return this.evaluate(this.outputs, point, inputs, outputs, jacobians);
  }

  private evaluate(
    { value, byState, byInput }: AffineMap,
    point: ModelPoint,
    inputs: Float64Array,
    result: Float64Array,
    jacobians?: ModelJacobians,
  ): boolean {
    const { stateChange, inputChange, about } = this;
    const n = stateChange.length;
    const m = inputChange.length;
    for (let i = 0; i < n; i++) stateChange[i] = point.states[i] - about.states[i];
    for (let i = 0; i < m; i++) inputChange[i] = inputs[i] - about.inputs[i];
    for (let i = 0; i < value.length; i++) {
      result[i] = value[i] + dense.dot(byState, stateChange, n, i * n) + dense.dot(byInput, inputChange, m, i * m);
    }
    const along = jacobians?.along;
    if (!along) return true;
    const { count } = along;
    dense.multiply(along.result, byState, along.states, value.length, n, count);
    for (let i = 0; along.inputs && i < value.length; i++) {
      for (let j = 0; j < m; j++)
        dense.addScaled(along.result, along.inputs, byInput[i * m + j], count, i * count, j * count);
    }
    return true;
  }
}
