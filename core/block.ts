import type { Operand, Signal } from './expression/expr.ts';
import type { Scope } from './expression/scope.ts';
import type { Param } from './params.ts';
import type { SampledBehaviour } from './sampled.ts';
import type { SystemBuilder } from './system.ts';

export interface InputPort {
  readonly doc?: string;
  /** An SI unit. With none it accepts any; ports marked `shared` must agree with each other. */
  readonly unit?: string;
  /** By default 1. Ports marked `shared` are as wide as the widest of them, and a scalar is repeated to fit. */
  readonly width?: number | 'shared' | 'any';
  /** A scalar is accepted too, and repeated to the port's width. */
  readonly broadcast?: boolean;
  readonly optional?: boolean;
  /**
   * When sampled behaviour reads it: `now` (the default), after the blocks that feed it; `before`, as it was just
   * before the hit; or only in `update`. The last two break a loop of sampled blocks.
   */
  readonly read?: 'now' | 'before' | 'update';
}

export interface OutputPort {
  readonly doc?: string;
  /** An SI unit, `shared`, or a rule over the inputs' units. */
  readonly unit?: string | ((inputs: Readonly<Record<string, string | undefined>>) => string | undefined);
  /** By default 1. A rule gets the inputs' widths, with 0 for one that is unwired. */
  readonly width?: number | 'shared' | ((inputs: Readonly<Record<string, number>>) => number);
  /** If this output is in an algebraic loop, the loop is torn here and Newton's method starts from this value. */
  readonly guess?: Operand;
  /** For an output that takes the whole values 0, 1, 2...: the name of each. */
  readonly labels?: readonly string[];
  /** Not a port: a value that the block's sampled part holds for its continuous part. */
  readonly internal?: boolean;
}

export interface Ports {
  readonly inputs?: Readonly<Record<string, InputPort>>;
  readonly outputs?: Readonly<Record<string, OutputPort>>;
}

export type Params = Readonly<Record<string, Param<unknown, unknown>>>;

export type SymbolicParams<P extends Params> = { readonly [K in keyof P]: ReturnType<P[K]['read']> };

export type NumericParams<P extends Params> = {
  readonly [K in keyof P]: ReturnType<NonNullable<P[K]['toNumeric']>>;
};

type InputNames<IO extends Ports> = keyof IO['inputs'] & string;
type OutputNames<IO extends Ports> = keyof IO['outputs'] & string;

type InputSignals<IO extends Ports> = {
  readonly [K in keyof IO['inputs']]: IO['inputs'][K] extends { optional: true } ? Signal | undefined : Signal;
};

export interface ContinuousContext<P extends Params = Params, IO extends Ports = Required<Ports>> {
  readonly params: SymbolicParams<P>;
  readonly inputs: InputSignals<IO>;
  /** The outputs as the block's sampled part holds them, if it has one. */
  readonly held: Readonly<Record<OutputNames<IO>, Signal>>;
  readonly t: Signal;
  readonly system: SystemBuilder;
  /** The diagram's parameters and the cell's values, for a block whose parameters are formulas. */
  readonly scope: Scope;
}

export interface SampledContext<P extends Params = Params, IO extends Ports = Required<Ports>> {
  readonly params: NumericParams<P>;
  /** Of every port; 0 for an unwired input. */
  readonly widths: Readonly<Record<InputNames<IO> | OutputNames<IO>, number>>;
  /** The block's path, which differs between two blocks with the same parameters. */
  readonly path: string;
}

/** A block type. Where a method throws an `InputError`, the runtime adds the block's path to it. */
export interface BlockDefinition<P extends Params = Params, IO extends Ports = Ports> {
  readonly type: string;
  /** The palette's group, such as `maths` or `electrochemistry`. */
  readonly family: string;
  /** One line first; then, after a blank line, whatever more a user needs. */
  readonly doc: string;
  /** In LaTeX. */
  readonly equations?: readonly string[];
  readonly params?: P;
  /** `units` has the unit that each number parameter was written in, where it has one. */
  ports(params: SymbolicParams<P>, units: Readonly<Record<string, string | undefined>>): IO;
  /** Its inputs are recorded, as a scope's are. */
  readonly recordsInputs?: boolean;
  /**
   * Writes the block's equations, once, and returns its outputs. Any that it leaves out are its sampled part's. One
   * that is costly to write and seldom used may be a function, which must leave `system` alone.
   */
  continuous?(context: ContinuousContext<P, IO>): { readonly [K in OutputNames<IO>]?: Operand | (() => Operand) };
  /** Called at the start of each run. */
  sampled?(context: SampledContext<P, IO>): SampledBehaviour<InputNames<IO>, OutputNames<IO>>;
}

/** A block type with its type arguments erased, as libraries hold it. */
export type BlockType = BlockDefinition<Params, Required<Ports>>;

/**
 * Declares a block type.
 *
 * @example
 * const lag = defineBlock({
 *   type: 'lag',
 *   family: 'continuous',
 *   doc: 'A first-order lag.',
 *   params: { tau: param.number({ unit: 's', default: 1, positive: true }) },
 *   ports: () => ({ inputs: { in: {} }, outputs: { out: {} } }),
 *   continuous({ params, inputs, system }) {
 *     const x = system.state('x', { initial: 0 });
 *     system.derivative(x, math`(${inputs.in} - ${x}) / ${params.tau}`);
 *     return { out: x };
 *   },
 * });
 */
export function defineBlock<P extends Params, const IO extends Ports>(definition: BlockDefinition<P, IO>): BlockType {
  const { type, ports, continuous, sampled } = definition;
  if (typeof type !== 'string' || typeof ports !== 'function' || !(continuous || sampled)) {
    throw new TypeError(`Block ${type} needs a "type", a "ports" function, and "continuous" or "sampled" behaviour.`);
  }
  return definition as unknown as BlockType;
}
