import { dense, InputError, type Model, type ModelJacobians, type ModelPoint } from '../../../core/index.ts';

/** As much of a model as an observer uses, which is all that a stand-in for one must have. */
export type ObservedModel = Omit<Model, 'copy' | 'rates' | 'linearise'>;

/** `model`, with another way to step or to work out its outputs. */
export function standIn(model: ObservedModel, methods: Partial<Pick<Model, 'step' | 'output'>>): ObservedModel {
  const { states, inputs, outputs, parameters } = model;
  return {
    states,
    inputs,
    outputs,
    parameters,
    initial: (values) => model.initial(values),
    value: (name) => model.value(name),
    step: (point, held, duration, jacobians) => model.step(point, held, duration, jacobians),
    output: (point, held, values, jacobians) => model.output(point, held, values, jacobians),
    ...methods,
  };
}

/** `offset + byState x + byInput u + byParameter p`. */
export class AffineMap {
  readonly offset: Float64Array;
  readonly byState: Float64Array;
  readonly byInput: Float64Array;
  readonly byParameter: Float64Array;
  private readonly value: Float64Array;

  constructor(
    private readonly model: ObservedModel,
    private readonly rows: number,
  ) {
    this.offset = new Float64Array(rows);
    this.value = new Float64Array(rows);
    this.byState = new Float64Array(rows * model.states.length);
    this.byInput = new Float64Array(rows * model.inputs.length);
    this.byParameter = new Float64Array(rows * model.parameters.length);
  }

  /** Sets the offset so that the map has this value at this point. */
  passThrough(point: ModelPoint, inputs: Float64Array, value: Float64Array): void {
    this.offset.fill(0);
    this.apply(point, inputs, this.offset);
    for (let i = 0; i < this.rows; i++) this.offset[i] = value[i] - this.offset[i];
  }

  /** `result` may be the point's own states. */
  apply(point: ModelPoint, inputs: Float64Array, result: Float64Array, jacobians?: ModelJacobians): boolean {
    const { value } = this;
    value.set(this.offset);
    this.addLinearPart(value, point.states, inputs, point.parameters, 1);
    result.set(value);
    jacobians?.byInput?.set(this.byInput);
    const along = jacobians?.along;
    if (along) {
      along.result.fill(0, 0, this.rows * along.count);
      this.addLinearPart(along.result, along.states, along.inputs, along.parameters, along.count);
    }
    return true;
  }

  private addLinearPart(
    result: Float64Array,
    states: Float64Array | undefined,
    inputs: Float64Array | undefined,
    parameters: Float64Array | undefined,
    count: number,
  ): void {
    const { model, rows } = this;
    if (states) addProduct(result, this.byState, states, rows, model.states.length, count);
    if (inputs) addProduct(result, this.byInput, inputs, rows, model.inputs.length, count);
    if (parameters) addProduct(result, this.byParameter, parameters, rows, model.parameters.length, count);
  }
}

function addProduct(
  out: Float64Array,
  a: Float64Array,
  b: Float64Array,
  rows: number,
  inner: number,
  count: number,
): void {
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++) dense.addScaled(out, b, a[i * inner + k], count, i * count, k * count);
  }
}

/** A model's tangent in its initial state, for steps of one length. A linear model is its own. */
export function linearised(model: ObservedModel, initialInputs: readonly number[], duration: number): ObservedModel {
  const inputs = Float64Array.from(initialInputs);
  const [origin, next] = [model.initial(), model.initial()];
  const outputs = new Float64Array(model.outputs.length);
  const [step, output] = [new AffineMap(model, model.states.length), new AffineMap(model, outputs.length)];
  if (!model.output(origin, inputs, outputs, output) || !model.step(next, inputs, duration, step)) {
    throw new InputError({ param: 'model', message: 'The model has no solution near its initial state.' });
  }
  step.passThrough(origin, inputs, next.states);
  output.passThrough(origin, inputs, outputs);
  return standIn(model, {
    step: (point, held, _, jacobians) => step.apply(point, held, point.states, jacobians),
    output: (point, held, values, jacobians) => output.apply(point, held, values, jacobians),
  });
}
