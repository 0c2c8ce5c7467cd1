import type { SolverSettings } from '../../../core/diagram.ts';
import type { Amount, Values } from '../subject.ts';

/** In hertz: a list, or `count` from `low` to `high`, evenly on a log scale. By default there are 10 to a decade. */
export type Frequencies = readonly Amount[] | { readonly low: Amount; readonly high: Amount; readonly count?: number };

/** Which point of a run to work at. */
export interface PointOptions {
  /** A time of the run, or `end`. By default, its start. */
  readonly at?: Amount;
  /** Other values of tunable parameters. */
  readonly set?: Values;
  /** For the run up to `at`. */
  readonly solver?: SolverSettings;
}

export interface LinearizeOptions extends PointOptions {
  /**
   * Ports, whose wires are cut, or tunable parameters. By default: the diagram's own inputs, or else the current of
   * its cell, or else the outputs of its sources.
   */
  readonly inputs?: readonly string[];
  /** Recorded names, or signals at any depth. By default, those that are recorded and continuous. */
  readonly outputs?: readonly string[];
  /** Values to hold ports among the `inputs` at, in place of those that they have in the run. */
  readonly hold?: Readonly<Record<string, Amount>>;
  /** Moves on from that point to where nothing changes, with the inputs held. */
  readonly steady?: boolean;
  /** By default they span the poles. */
  readonly frequencies?: Frequencies;
}

/** One number of the operating point, in SI. */
export interface PointValue {
  readonly name: string;
  readonly unit?: string;
  readonly value: number;
}

export interface Complex {
  readonly real: number;
  readonly imaginary: number;
}

/** How one output follows one input, at each frequency. */
export interface Response {
  readonly input: string;
  readonly output: string;
  readonly unit?: string;
  readonly real: readonly number[];
  readonly imaginary: readonly number[];
}

/** `x' = A x + B u` and `y = C x + D u`, for small changes from the operating point. Matrices are lists of rows. */
export interface Linearization {
  readonly time: number;
  /** A state's `rate` is 0 at a steady state. */
  readonly states: readonly (PointValue & { readonly rate: number })[];
  readonly inputs: readonly PointValue[];
  readonly outputs: readonly PointValue[];
  readonly A: readonly (readonly number[])[];
  readonly B: readonly (readonly number[])[];
  readonly C: readonly (readonly number[])[];
  readonly D: readonly (readonly number[])[];
  /** In 1/s, the slowest first. */
  readonly poles: readonly Complex[];
  /** How many directions of the state the inputs can move, and how many the outputs can tell apart. */
  readonly ranks: { readonly controllability: number; readonly observability: number };
  /** In hertz. */
  readonly frequencies: readonly number[];
  readonly responses: readonly Response[];
  readonly notes: readonly string[];
}

export interface ImpedanceOptions extends PointOptions {
  /** By default from 1 mHz to 1 kHz. */
  readonly frequencies?: Frequencies;
  /** The port that takes the current, and the signal that is the voltage. By default, those of the diagram's one cell. */
  readonly input?: string;
  readonly output?: string;
  /** The cell's state of charge at the start. */
  readonly soc?: number;
}

/** In ohms. With no `at` the cell is at rest; with one it carries the current that it has then. */
export interface Spectrum {
  readonly time: number;
  readonly current: number;
  readonly voltage: number;
  /** In hertz. */
  readonly frequencies: readonly number[];
  readonly real: readonly number[];
  /** Negative where the cell is capacitive. */
  readonly imaginary: readonly number[];
  readonly notes: readonly string[];
}

export interface Progress {
  readonly type: 'progress';
  /** What is being worked out. */
  readonly stage: string;
  readonly fraction?: number;
}

/** Work that says how far it has come, and can be dropped at any such point. */
export type Work<Result> = Generator<Progress, Result>;
