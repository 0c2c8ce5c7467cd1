/** A recorded signal. */
export interface Channel {
  readonly name: string;
  readonly unit?: string;
  readonly width: number;
  /** For a signal that takes the whole values 0, 1, 2...: the name of each. */
  readonly labels?: readonly string[];
}

/** The name of the channel that holds a signal's derivative by a parameter. */
export const sensitivityName = (signal: string, parameter: string): string => `d(${signal})/d(${parameter})`;

/** Rows of a run. Each is the time, then every element of every channel in order. */
export interface Rows {
  readonly channels: readonly Channel[];
  readonly count: number;
  /** Row after row. At an event that makes a signal jump there are two rows with one time. */
  readonly values: Float64Array;
}

export interface Stop {
  /** `end`: the stop time, or a block's planned end. `limit`: a named limit. */
  readonly kind: 'end' | 'limit';
  readonly reason: string;
  readonly time: number;
  readonly block?: string;
}

export interface Stats {
  /** The method that ran, which says what `auto` chose. */
  readonly method: string;
  readonly unknowns: number;
  readonly steps: number;
  readonly rejectedSteps: number;
  readonly residuals: number;
  readonly jacobians: number;
  readonly factorisations: number;
  /** The trials that shooting made; 0 where Newton's method solves the loops. */
  readonly sweeps: number;
  readonly events: number;
  readonly compileMs: number;
  readonly solveMs: number;
}

/** How well a conserved total, such as lithium, was kept. */
export interface Balance {
  readonly unit: string;
  readonly initial: number;
  readonly final: number;
  readonly relativeChange: number;
}

export interface Summary {
  readonly stop: Stop;
  /** Each channel's last value; a list for a vector. */
  readonly final: Readonly<Record<string, number | number[]>>;
  readonly stats: Stats;
  readonly balances: Readonly<Record<string, Balance>>;
  /** What blocks report, by `block.name`. */
  readonly reports: Readonly<Record<string, { readonly value: number; readonly unit?: string }>>;
  readonly warnings: readonly string[];
}

/** What a run's Observable emits. A failure arrives as a `SolverError`, after the rows that came before it. */
export type RunEvent =
  | { readonly type: 'rows'; readonly rows: Rows }
  /** `fraction` is known only when the run has a stop time. */
  | { readonly type: 'progress'; readonly time: number; readonly fraction?: number }
  | { readonly type: 'warning'; readonly message: string }
  | { readonly type: 'done'; readonly summary: Summary };

/** A whole run in memory. */
export interface Result extends Summary {
  readonly channels: readonly Channel[];
  readonly time: Float64Array;
  /** By channel name. Element `j` of a vector at row `i` is at `i * width + j`. */
  readonly signals: Readonly<Record<string, Float64Array>>;
}
