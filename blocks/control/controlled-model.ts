import {
  dense,
  InputError,
  type Model,
  type ModelFactory,
  type ModelPoint,
  type SampledBehaviour,
  type Tick,
} from '../../core/index.ts';
import { portName } from '../shared/ports.ts';
import { deviationPort, STATUSES, type Status, targetPort } from './interface.ts';
import { Layout, type Span, type Wiring } from './layout.ts';
import { sidesOf } from './limits.ts';

export interface ControllerSettings extends Wiring<number> {
  readonly model: ModelFactory;
  readonly sampleTime: number;
  readonly offset: number;
  readonly initial: readonly number[];
  readonly safeInput: readonly number[];
  readonly correctionTime?: number;
}

/** One scalar of a named signal. */
interface Element {
  readonly kind: Span['kind'];
  /** Among the model's inputs or outputs. */
  readonly index: number;
  /** Within the signal. */
  readonly element: number;
}

/** It holds while `sign * value <= bound`. */
export interface Limit extends Element {
  /** What `activeLimit` shows for it. */
  readonly number: number;
  readonly sign: 1 | -1;
  /** With its margins taken off, as of this sample. */
  bound: number;
  /** Infinite for a hard limit. */
  readonly penalty: number;
  readonly timeConstant: number;
  readonly gain: number;
}

export interface Goal extends Element {
  target: number;
  readonly weight: number;
  readonly terminalWeight: number;
}

/** The part of a model that predicts. */
export type Dynamics = Pick<Model, 'step' | 'output'>;

/** What sets one controller apart from another. */
export interface Law {
  /** Writes the new inputs to `decision`, and sets the model's `activeLimit`. */
  decide(decision: Float64Array, tick: Tick): Status;
  /** Runs once the decision, or the safe input, has become the model's `inputs`. */
  report?(tick: Tick): void;
  /** What it keeps from one sample to the next. */
  readonly state?: object;
  /** The model that measurements are compared with, if that is not the full one. */
  readonly dynamics?: Dynamics;
  /** A decision is applied one sample after it is made. */
  readonly delay?: boolean;
}

const WARNINGS: Partial<Record<Status, string>> = {
  infeasible: 'No input keeps every hard limit, so the safe input was applied. The "status" output shows when.',
  'model failed': 'The model has no solution here, so the safe input was applied. The "status" output shows when.',
};

const elementsOf = ({ kind, first, width }: Span): Element[] =>
  Array.from({ length: width }, (_, element) => ({ kind, element, index: first + element }));

/** A parameter with one value for each input, or one for all. */
export function perInput(values: readonly number[], count: number, param: string): Float64Array {
  if (values.length !== 1 && values.length !== count) {
    const expected = count === 1 ? 'one value' : `one value, or one for each of the ${count} inputs`;
    throw new InputError({ param, message: `Expected ${expected}, not ${values.length}.` });
  }
  return Float64Array.from({ length: count }, (_, i) => values[i % values.length]);
}

/** A controller's copy of its model, kept up to date from the block's ports, with the limits and goals on it. */
export class ControlledModel {
  readonly layout: Layout;
  readonly model: Model;
  readonly point: ModelPoint;
  /** As last applied, and then the disturbances. */
  readonly inputs: Float64Array;
  readonly safeInput: Float64Array;
  /** To add to the model's outputs: its filtered error in those that are measured. */
  readonly corrections: Float64Array;
  readonly limits: Limit[] = [];
  readonly goals: Goal[] = [];
  activeLimit = 0;
  /** Each takes in one value from the ports, and returns it. */
  private readonly readers: ((inputs: Tick['inputs']) => number)[] = [];

  constructor(private readonly settings: ControllerSettings) {
    this.layout = new Layout(settings);
    this.model = settings.model.create(this.layout.request);
    this.point = this.model.initial();
    this.corrections = new Float64Array(this.model.outputs.length);
    this.inputs = new Float64Array(this.model.inputs.length);
    this.inputs.set(perInput(settings.initial, this.layout.controls, 'initial'));
    for (const name of settings.disturbances) {
      for (const { index, element } of elementsOf(this.layout.find('input', name))) {
        this.readInto(this.inputs, index, portName(name), element);
      }
    }
    for (const [i, { name }] of this.model.parameters.entries())
      this.readInto(this.point.parameters, i, portName(name));
    this.addLimits();
    this.addGoals();
    this.safeInput = perInput(settings.safeInput, this.layout.controls, 'safeInput');
    this.clip(this.safeInput);
  }

  /** Holds inputs within their hard limits, and returns the number of the last that acted. */
  clip(inputs: Float64Array): number {
    let acted = 0;
    for (const { kind, index, sign, bound, penalty, number } of this.limits) {
      if (kind !== 'input' || penalty < Infinity || sign * inputs[index] <= bound) continue;
      inputs[index] = sign * bound;
      acted = number;
    }
    return acted;
  }

  /** The block's behaviour under a control law. */
  behaviour(law: Law): SampledBehaviour {
    const { model, point, inputs, corrections, settings } = this;
    const { controls, controlled } = this.layout;
    const ports = controlled.map((name) => ({ name: portName(name), ...this.layout.find('input', name) }));
    const decision = inputs.slice(0, controls);
    const state = { point, inputs, corrections, decision, law: law.state ?? {} };
    const correct = this.corrector(law.dynamics ?? model);
    const apply = ({ outputs }: Tick): void => {
      inputs.set(decision);
      for (const { name, first, width } of ports) dense.copy(outputs[name], decision, width, 0, first);
    };
    return {
      period: settings.sampleTime,
      offset: settings.offset,
      state,
      start: apply,
      output: (tick) => {
        const isKnown = this.follow(tick);
        if (law.delay) apply(tick);
        this.activeLimit = 0;
        const status = isKnown ? law.decide(decision, tick) : 'model failed';
        const warning = WARNINGS[status];
        if (warning) {
          decision.set(this.safeInput);
          tick.warn(warning);
        }
        if (!law.delay) apply(tick);
        tick.outputs.activeLimit[0] = this.activeLimit;
        tick.outputs.status[0] = STATUSES.indexOf(status);
        law.report?.(tick);
      },
      update: correct,
    };
  }

  /** Brings the copy up to this sample. False if its state, or anything else that was read, is not a number. */
  private follow({ t, inputs: ports }: Tick): boolean {
    const { point } = this;
    if (ports.state.length > 0) dense.copy(point.states, ports.state, point.states.length);
    else if (t > point.time && !this.model.step(point, this.inputs, t - point.time)) return false;
    point.time = t;
    let total = dense.dot(point.states, point.states, point.states.length);
    for (const read of this.readers) total += read(ports);
    return Number.isFinite(total);
  }

  private corrector(dynamics: Dynamics): ((tick: Tick) => void) | undefined {
    const { measured = [], sampleTime, correctionTime = 0 } = this.settings;
    if (measured.length === 0) return undefined;
    const share = -Math.expm1(-sampleTime / correctionTime);
    const outputs = new Float64Array(this.corrections.length);
    const sensors = measured.map((name) => ({ port: portName(name), ...this.layout.find('output', name) }));
    return ({ inputs }) => {
      if (!dynamics.output(this.point, this.inputs, outputs)) return;
      for (const { port, first, width } of sensors) {
        for (let i = first; i < first + width; i++) {
          const error = inputs[port][i - first] - outputs[i];
          if (Number.isFinite(error)) this.corrections[i] += share * (error - this.corrections[i]);
        }
      }
    };
  }

  private readInto(target: Float64Array, index: number, port: string, element = 0): void {
    this.readers.push((ports) => {
      const value = ports[port][element];
      if (Number.isFinite(value)) target[index] = value;
      return value;
    });
  }

  private addLimits(): void {
    for (const [i, { entry, name, bound }] of sidesOf(this.settings.limits).entries()) {
      const { margin = 0, deviations, penalty = Infinity, timeConstant = 0, gain = Infinity } = entry.values;
      const sign = name === 'max' ? 1 : -1;
      const fixed = sign * bound - margin;
      const port = deviationPort(entry.signal);
      if (fixed === Infinity) continue;
      for (const element of elementsOf(this.layout.locate(entry.signal))) {
        const limit: Limit = { ...element, number: i + 1, sign, bound: fixed, penalty, timeConstant, gain };
        this.limits.push(limit);
        if (deviations === undefined) continue;
        this.readers.push((ports) => {
          limit.bound = fixed - deviations * Math.abs(ports[port][limit.element]);
          return limit.bound;
        });
      }
    }
  }

  private addGoals(): void {
    for (const { signal, values } of this.settings.track ?? []) {
      const { target, weight = 1, terminalWeight = weight } = values;
      const port = targetPort(signal);
      for (const element of elementsOf(this.layout.locate(signal))) {
        const goal: Goal = { ...element, target: target ?? 0, weight, terminalWeight };
        this.goals.push(goal);
        if (target !== undefined) continue;
        this.readers.push((ports) => {
          goal.target = ports[port][goal.element] ?? 0;
          return goal.target;
        });
      }
    }
  }
}

/**
 * The bound on `sign * value` at `elapsed` from now. A limit with a time constant may be approached, or returned to,
 * only along an exponential from the `present` value, so a slow output does not arrive too fast to stop.
 */
export function boundAt({ bound, timeConstant }: Limit, present: number, elapsed: number): number {
  return timeConstant > 0 ? bound - (bound - present) * Math.exp(-elapsed / timeConstant) : bound;
}
