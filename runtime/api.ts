import type { Observable } from 'rxjs';
import type { BlockType } from '../core/block.ts';
import type { Diagram, Json, OutputSettings, SolverSettings } from '../core/diagram.ts';
import type { Problem } from '../core/problems.ts';
import type { Channel, Result, Rows, RunEvent, Stop, Summary } from './results.ts';

export interface CompileOptions {
  /** Other values, by name: a diagram's parameter, `block.parameter` at any depth, or a value of the cell. */
  readonly set?: Readonly<Record<string, Json>>;
}

export interface RunOptions {
  /** Laid over the diagram's own. */
  readonly solver?: SolverSettings;
  /** In place of the diagram's own. */
  readonly output?: OutputSettings;
  /** In place of the diagram's own. Any signal can be recorded without compiling the diagram again. */
  readonly record?: Readonly<Record<string, string>>;
  /** Other values of tunable parameters, for this run alone. */
  readonly set?: Readonly<Record<string, Json>>;
  /**
   * Tunable parameters to follow the recorded signals' derivatives by, as further channels `d(SIGNAL)/d(PARAMETER)`.
   * The run then uses the solver `bdf`.
   */
  readonly sensitivities?: readonly string[];
  /** Continues from a saved state instead of starting afresh. */
  readonly from?: SavedState;
}

export interface StreamOptions extends RunOptions {
  /** Gets the run that is being streamed, to take its state or its summary between events or after the end. */
  onStart?(run: Run): void;
  /** Asked each time that the run yields. It goes on when the promise settles. */
  pause?(): Promise<void> | undefined;
}

/** All that a run needs to go on, as JSON. It fits any diagram that has the same states and sampled blocks. */
export interface SavedState {
  readonly format: number;
  readonly time: number;
  readonly [part: string]: Json;
}

/** A run that its caller advances, as in co-simulation. Its methods throw `SolverError` where the solver fails. */
export interface Run {
  readonly time: number;
  /** Set once the run has ended. */
  readonly stop: Stop | undefined;
  /** Sets one of the diagram's `inputs` from now on. */
  setInput(name: string, value: number): void;
  /** Sets a tunable parameter from now on. Sampled blocks keep the values that they started with. */
  setParameter(name: string, value: Json): void;
  /** Advances to exactly `time`, or to the run's end if that comes first. False once the run has ended. */
  advanceTo(time: number): boolean;
  /** A recorded name, one of the diagram's `outputs`, or the path of any signal; `index` picks from a vector. */
  read(signal: string, index?: number): number;
  /** The rows recorded since the last call. */
  takeRows(): Rows;
  snapshot(): SavedState;
  restore(state: SavedState): void;
  /** The summary so far. */
  summary(): Summary;
}

export interface ParameterInfo {
  /** In SI; a list for a vector. */
  readonly value: number | number[];
  readonly unit?: string;
  /** It can change with no new compile. */
  readonly tunable: boolean;
}

/** A compiled diagram. It can be run any number of times, and runs do not disturb each other. */
export interface Simulation {
  /** What a run records by default: `record`, then the inputs of scopes. */
  readonly channels: readonly Channel[];
  readonly unknowns: number;
  /** No sampled block stands between the parameters and the recorded signals, so a run can give `sensitivities`. */
  readonly isDifferentiable: boolean;
  /** How files were read, and the like. */
  readonly notes: readonly string[];
  /** A number or vector parameter, named as in `set`. Throws an `InputError`, with a hint, for any other name. */
  parameter(name: string): ParameterInfo;
  /** Streams a run. It yields to the event loop as it goes, and unsubscribing cancels it. */
  run(options?: StreamOptions): Observable<RunEvent>;
  /** A whole run at once. */
  solve(options?: RunOptions): Result;
  start(options?: RunOptions): Run;
}

export interface InspectedPort {
  readonly unit?: string;
  /** 0 where it is not known, as on an unwired input that takes any width. */
  readonly width: number;
  readonly optional?: boolean;
  readonly labels?: readonly string[];
  readonly doc?: string;
}

export interface InspectedBlock {
  /** After `$NAME` and prefixes are resolved. */
  readonly type: string;
  /** Undefined when the type is unknown. */
  readonly definition?: BlockType | Diagram;
  /** Of a subsystem that comes from a file. */
  readonly file?: string;
  readonly inputs: Readonly<Record<string, InspectedPort>>;
  readonly outputs: Readonly<Record<string, InspectedPort>>;
  /** The number and vector parameters that could be worked out. */
  readonly params: Readonly<Record<string, ParameterInfo>>;
  /** The type that each `model` parameter came to. */
  readonly models: Readonly<Record<string, string>>;
}

/** What can be said about a diagram, however faulty it is. */
export interface Inspection {
  readonly problems: readonly Problem[];
  /** By path, at every depth; the diagram itself is under the empty path. A block that `when` leaves out is absent. */
  readonly blocks: ReadonlyMap<string, InspectedBlock>;
}
