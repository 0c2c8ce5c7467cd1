import type { Operand, Signal } from './expression/expr.ts';

export interface VariableOptions {
  /** By default, that of the first value. */
  readonly width?: number;
  readonly unit?: string;
  /** Its usual magnitude, from parameters. The absolute tolerance is multiplied by it. By default 1. */
  readonly scale?: Operand;
}

export interface StateOptions extends VariableOptions {
  /** It may use inputs, which then count with their own initial values and guesses. */
  readonly initial: Operand;
  /** The range that observers keep their estimates in. The solver does not enforce it. */
  readonly min?: Operand;
  readonly max?: Operand;
}

export interface UnknownOptions extends VariableOptions {
  /** Where Newton's method starts. */
  readonly guess: Operand;
}

/** What an event does. */
export interface Action {
  /** New values for states and memory. All are worked out before any is stored. */
  readonly set?: readonly (readonly [target: Operand, value: Operand])[];
  /** Ends the run with this reason. */
  readonly stop?: string;
  /** The stop is a limit that cut the run short, not its planned end. */
  readonly isLimit?: boolean;
  /** Ends the run as a failure, with this message. */
  readonly fail?: string;
  /** Tells the user, the first time only. */
  readonly warn?: string;
}

export interface Schedule extends Action {
  /** It comes round many times in a run, as a table's rows do, so a solver that restarts cheaply pays. */
  readonly frequent?: boolean;
}

/**
 * What a block writes its continuous behaviour into. A condition is a scalar comparison, or several joined with
 * `&&`, `||` and `!`; the solver finds the instant at which it turns true.
 */
export interface SystemBuilder {
  state(name: string, options: StateOptions): Signal;
  /** Every state gets exactly one derivative. */
  derivative(state: Operand, rate: Operand): void;
  unknown(name: string, options: UnknownOptions): Signal;
  /** Holds each element of `residual` at zero. The diagram needs as many constraints as unknowns. */
  constrain(residual: Operand): void;
  /** A value that only events change. */
  memory(name: string, options: VariableOptions & { readonly initial: Operand }): Signal;
  /** Each element's truth, kept steady within a step and switched at a located event. Branch on this. */
  latch(condition: Operand): Signal;
  /** Acts each time the condition turns from false to true. */
  when(condition: Operand, action: Action): void;
  /**
   * Acts as soon as the condition holds, also at the start, so a `set` must make it false. A stop waits until no
   * `set` is pending, and of several stops the first declared wins.
   */
  whenever(condition: Operand, action: Action): void;
  /** Acts exactly at `time`, which is made of parameters and memory. A `set` must move it on; `inf` means never. */
  at(time: Operand, action: Schedule): void;
  /** Keeps the solver's steps short enough to see a feature, such as a sine's period. */
  limitStep(longest: Operand): void;
  /** Counts `amount` towards a total, such as `lithium`, whose change over the run is reported. */
  conserve(total: string, amount: Operand, unit: string): void;
  /** Puts a final value in the run's summary. */
  report(name: string, value: Operand, unit?: string): void;
  /** Tells the user something once, such as how a file was read. */
  note(text: string): void;
}
