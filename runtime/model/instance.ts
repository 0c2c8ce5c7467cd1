import type { Model, ModelEquations, ModelJacobians, ModelPoint, ModelState, ModelVariable } from '../../core/model.ts';
import { SolverError } from '../../core/problems.ts';
import { isDue } from '../clock.ts';
import { numberOf, type Slot } from '../compile/parameters.ts';
import { AFFECTS } from '../compile/system.ts';
import type { Pattern } from '../graph/derivatives.ts';
import type { Kernel } from '../kernels/program.ts';
import { Events } from '../run/events.ts';
import type { Dae } from '../solvers/dae.ts';
import { Newton } from '../solvers/newton.ts';
import { implicitStep, SDIRK2 } from '../solvers/sdirk.ts';
import type { ModelPlan } from './plan.ts';
import { Tangents } from './tangents.ts';

/** For Newton's method alone, which ends far inside it. */
const TOLERANCE = 1e-7;

/** A model on one machine. Its copies are points, which take turns on it. */
export class ModelInstance implements Model {
  readonly states: readonly ModelState[];
  readonly inputs: readonly ModelVariable[];
  readonly outputs: readonly ModelVariable[];
  readonly parameters: readonly ModelVariable[];
  private readonly context: { readonly dae: Dae; readonly newton: Newton };
  /** Only for a model that has latches or memory. Its limits and stops are the plant's concern, not the model's. */
  private readonly events?: Events;
  private readonly tangents: Tangents;
  private readonly outputKernel: Kernel;
  /** The whole table, with the parameters of the point that is loaded. */
  private readonly loaded: Float64Array;
  private equations?: ModelEquations;

  constructor(
    private readonly plan: ModelPlan,
    private readonly dae: Dae,
    private readonly values: Float64Array,
    private readonly maxStep = Infinity,
  ) {
    this.loaded = values.slice();
    this.context = { dae, newton: new Newton(dae) };
    dae.setParameters(values);
    dae.writeInitialValues();
    dae.setTolerances(TOLERANCE, TOLERANCE);
    ({
      states: this.states,
      inputs: this.inputs,
      outputs: this.outputs,
      parameters: this.parameters,
    } = plan.shapeOf(dae));
    const { guards, schedules } = dae.system;
    const changesMemory = [...guards, ...schedules].some(({ kind, program }) => kind === 'latch' || program);
    if (changesMemory) this.events = new Events(dae, this.context.newton, () => {});
    this.tangents = new Tangents(plan, dae, this.outputs.length);
    this.outputKernel = dae.machine.kernel(plan.outputProgram);
  }

  initial(values: Readonly<Record<string, number>> = {}): ModelPoint {
    const { plan, dae } = this;
    const pins = new Map<Slot, number>();
    for (const [name, value] of Object.entries(values))
      for (const slot of plan.tunable(name).slots) pins.set(slot, value);
    const changed = plan.table.valuesWith(pins, this.values);
    dae.setParameters(changed);
    dae.time = 0;
    dae.writeInitialValues();
    dae.disturbed = AFFECTS.constraints;
    if (!this.succeeds(() => this.events?.start())) dae.writeInitialValues();
    this.context.newton.settle();
    const point = {
      time: 0,
      states: new Float64Array(plan.states.length),
      parameters: Float64Array.from(plan.slots, ({ index }) => changed[index]),
      internal: new Float64Array(plan.internalAddresses.length),
    };
    this.store(point, true);
    dae.setParameters(this.loaded.slice());
    return point;
  }

  copy(from: ModelPoint, to: ModelPoint): void {
    to.time = from.time;
    to.states.set(from.states);
    to.parameters.set(from.parameters);
    to.internal.set(from.internal);
  }

  step(point: ModelPoint, inputs: Float64Array, duration: number, jacobians?: ModelJacobians): boolean {
    const { dae, context, events } = this;
    const start = dae.at.work[0];
    const history = dae.at.work[1];
    this.load(point, inputs);
    if (events && !this.followEvents(true)) return false;
    const tangents = this.tangents.seed(jacobians) ? this.tangents : undefined;
    const count = Math.max(1, Math.ceil(duration / this.maxStep - 1e-9));
    for (let k = 1; k <= count; k++) {
      const end = point.time + (k === count ? duration : (k * duration) / count);
      while (!isDue(end, dae.time)) {
        const from = dae.time;
        const to = events && !isDue(end, events.nextTime) ? events.nextTime : end;
        dae.vectors.copy(dae.at.y, start);
        tangents?.beginStep();
        if (!implicitStep(SDIRK2, context, start, history, to, tangents) && !this.retryStep(from, to, tangents))
          return false;
        if (events && !this.followEvents(false)) return false;
      }
    }
    if (tangents && jacobians) tangents.writeStates(jacobians);
    this.store(point, true);
    return true;
  }

  output(point: ModelPoint, inputs: Float64Array, outputs: Float64Array, jacobians?: ModelJacobians): boolean {
    if (!this.settleAt(point, inputs)) return false;
    const values = this.outputKernel.run();
    for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
    if (jacobians && this.tangents.seed(jacobians)) {
      if (!this.tangents.followConstraints()) return false;
      this.tangents.writeOutputs(jacobians);
    }
    for (let i = 0; i < values.length; i++) outputs[i] = values[i];
    this.store(point, false);
    return true;
  }

  rates(point: ModelPoint, inputs: Float64Array, rates: Float64Array, jacobians?: ModelJacobians): boolean {
    const { dae } = this;
    const { states } = this.plan;
    if (!this.settleAt(point, inputs)) return false;
    dae.evaluate();
    for (let i = 0; i < states.length; i++) if (!Number.isFinite(dae.memory[dae.at.f + states[i]])) return false;
    for (let i = 0; i < states.length; i++) rates[i] = dae.memory[dae.at.f + states[i]];
    if (jacobians && this.tangents.seed(jacobians)) {
      if (!this.tangents.followConstraints()) return false;
      this.tangents.writeRates(jacobians);
    }
    this.store(point, false);
    return true;
  }

  linearise(point: ModelPoint, inputs: Float64Array): ModelEquations | undefined {
    const { plan, dae } = this;
    const ofRows = plan.wholeRows();
    const { ofOutputs } = plan.derivatives();
    if (!this.equations) {
      const stateOf = new Int32Array(dae.size).fill(-1);
      for (const [state, variable] of plan.states.entries()) stateOf[variable] = state;
      const room = ({ starts, columns }: Pattern) => ({ starts, columns, values: new Float64Array(columns.length) });
      this.equations = { stateOf, rows: room(ofRows), outputs: room(ofOutputs) };
    }
    if (!this.settleAt(point, inputs)) return undefined;
    this.equations.rows.values.set(dae.machine.kernel(ofRows.program).run());
    this.equations.outputs.values.set(dae.machine.kernel(ofOutputs.program).run());
    return this.equations;
  }

  value(name: string): number | undefined {
    const slot = this.plan.lookUp.find(name)?.slots[0];
    return slot && this.plan.table.valuesWith(new Map(), this.values)[slot.index];
  }

  /** The unknowns may have been a poor guess. That can only spoil the first stage, before any tangent has moved. */
  private retryStep(from: number, to: number, tangents?: Tangents): boolean {
    const { dae, context } = this;
    const [start, history] = dae.at.work;
    if (!dae.system.hasUnknowns) return false;
    dae.vectors.copy(start, dae.at.y);
    dae.time = from;
    return context.newton.settle() && implicitStep(SDIRK2, context, start, history, to, tangents);
  }

  private settleAt(point: ModelPoint, inputs: Float64Array): boolean {
    this.load(point, inputs);
    return this.events ? this.followEvents(true) : this.context.newton.settle();
  }

  private followEvents(isDisturbed: boolean): boolean {
    this.dae.disturbed = isDisturbed ? AFFECTS.constraints : 0;
    return this.succeeds(this.resolveEvents);
  }

  private readonly resolveEvents = (): void => {
    this.events?.refresh();
    this.events?.resolve();
  };

  private succeeds(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (error instanceof SolverError) return false;
      throw error;
    }
  }

  private load(point: ModelPoint, inputs: Float64Array): void {
    const { dae, loaded } = this;
    const { memory, at } = dae;
    const { states, internalAddresses, inputAddresses, slots, downstream } = this.plan;
    dae.time = point.time;
    for (let i = 0; i < states.length; i++) memory[at.y + states[i]] = point.states[i];
    for (let i = 0; i < internalAddresses.length; i++) memory[internalAddresses[i]] = point.internal[i];
    for (let i = 0; i < inputAddresses.length; i++) memory[inputAddresses[i]] = inputs[i];
    // A failed solve may have left the padding without a number.
    for (let address = at.y + dae.size; address < at.f; address++) memory[address] = 0;
    let hasChanged = false;
    for (let i = 0; i < slots.length; i++) {
      hasChanged ||= loaded[slots[i].index] !== point.parameters[i];
      loaded[slots[i].index] = point.parameters[i];
      dae.setParameter(slots[i].index, point.parameters[i]);
    }
    for (let i = 0; hasChanged && i < downstream.length; i++) {
      const { index, definition } = downstream[i];
      loaded[index] = numberOf(definition, loaded);
      dae.setParameter(index, loaded[index]);
    }
  }

  private store(point: ModelPoint, withStates: boolean): void {
    const { memory, at, time } = this.dae;
    const { states, internalAddresses } = this.plan;
    point.time = time;
    for (let i = 0; withStates && i < states.length; i++) point.states[i] = memory[at.y + states[i]];
    for (let i = 0; i < internalAddresses.length; i++) point.internal[i] = memory[internalAddresses[i]];
  }
}
