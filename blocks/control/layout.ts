import {
  didYouMean,
  InputError,
  type ModelRequest,
  type ModelShape,
  type ModelSource,
  quote,
} from '../../core/index.ts';
import type { Entry } from './entries.ts';
import type { GoalKey } from './goals.ts';
import type { LimitKey } from './limits.ts';

/** The parameters that say what a controller needs of its model. */
export interface Wiring<Value = unknown> {
  readonly model: ModelSource;
  readonly inputs?: readonly string[];
  readonly disturbances: readonly string[];
  readonly parameters?: readonly string[];
  readonly measured?: readonly string[];
  readonly predicted?: readonly string[];
  readonly limits: readonly Entry<LimitKey, Value>[];
  readonly track?: readonly Entry<GoalKey, Value>[];
  readonly maxStep?: number;
}

/** Where a named signal lies among the model's inputs or outputs. A move is the change of an input. */
export interface Span {
  readonly kind: 'input' | 'move' | 'output';
  readonly first: number;
  readonly width: number;
  readonly unit?: string;
}

const MOVE = /^move\((.*)\)$/;

/** A controller's view of its model. The inputs that it sets come first, then the disturbances. */
export class Layout {
  readonly request: ModelRequest;
  readonly shape: ModelShape;
  readonly controlled: readonly string[];
  /** How many scalar inputs the controller sets. */
  readonly controls: number;

  constructor(wiring: Wiring) {
    const { model, disturbances, parameters, maxStep, limits, track = [], measured = [], predicted = [] } = wiring;
    const ports = model.ports().inputs;
    const required = ports.filter(({ name, optional }) => !optional && !disturbances.includes(name));
    this.controlled = wiring.inputs ?? required.map(({ name }) => name);
    const inputs = [...this.controlled, ...disturbances];
    const repeated = inputs.find((name, i) => inputs.indexOf(name) < i);
    if (repeated) throw new InputError({ param: 'inputs', message: `The input ${quote(repeated)} is named twice.` });
    if (this.controlled.length === 0) {
      throw new InputError({ param: 'inputs', message: `Name an input of ${quote(model.type)} to control.` });
    }
    const named = [...limits, ...track].map(({ signal }) => signal).filter((signal) => !MOVE.test(signal));
    const outputs = new Set([...named, ...measured, ...predicted].filter((signal) => !inputs.includes(signal)));
    this.request = { inputs, outputs: [...outputs], parameters, maxStep };
    this.shape = model.shape(this.request);
    this.controls = this.controlled.reduce((count, name) => count + this.find('input', name).width, 0);
  }

  /** A controlled input, its move, or an output. */
  locate(signal: string): Span {
    const moved = MOVE.exec(signal)?.[1].trim();
    if (this.controlled.includes(moved ?? signal)) return this.find(moved ? 'move' : 'input', moved ?? signal);
    if (moved === undefined && !this.request.inputs?.includes(signal)) return this.find('output', signal);
    const name = moved ?? signal;
    throw new InputError({
      message: `${quote(name)} is not an input that this controller sets.`,
      hint: didYouMean(name, this.controlled),
    });
  }

  find(kind: Span['kind'], signal: string): Span {
    const variables = kind === 'output' ? this.shape.outputs : this.shape.inputs;
    const first = variables.findIndex(({ name }) => name === signal || name === `${signal}[0]`);
    if (first < 0) throw new InputError(`${quote(signal)} is not an ${kind} of the model.`);
    let width = 1;
    while (variables[first + width]?.name === `${signal}[${width}]`) width++;
    return { kind, first, width, unit: variables[first].unit };
  }
}
