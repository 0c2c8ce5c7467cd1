import type { DataTable } from '../../../core/data-table.ts';
import type { SolverSettings } from '../../../core/diagram.ts';
import type { SearchOptions } from '../search/search.ts';
import type { Amount, Values } from '../subject.ts';

export interface FitData {
  /** What reports and stages call it. */
  readonly name: string;
  readonly table: DataTable;
  /** Values for this data alone, such as the temperature that it was measured at. */
  readonly set?: Values;
  /** What it was measured at, for `over`, where that is no parameter. */
  readonly conditions?: Readonly<Record<string, Amount>>;
  /** Only the rows between these times are compared. The run still starts at the first row. */
  readonly from?: Amount;
  readonly to?: Amount;
  /** A column. Each stretch in which it keeps one value is a run of its own, with that value as a condition. */
  readonly split?: string;
  /** It judges the result, and takes no part in the search. */
  readonly validate?: boolean;
}

export interface FreeParameter {
  /** As in `set`, or `NAME[i]` for one item of a list. The search starts from its present value. */
  readonly name: string;
  readonly low: Amount;
  readonly high: Amount;
  /** By default `log`, if the bounds are positive and a factor of 10 or more apart. */
  readonly scale?: 'log' | 'linear';
  /** It takes one value for each condition. */
  readonly each?: boolean;
}

export interface FitSignal {
  /** A recorded signal. */
  readonly name: string;
  /** By default the column of the same name or meaning. */
  readonly column?: string;
  /** Errors are weighed against this. By default, the standard deviation of the measured values. */
  readonly noise?: Amount;
}

/** A part of the fit, which starts where the one before it ended. Each list picks by name, and by default has all. */
export interface FitStage extends SearchOptions {
  readonly free?: readonly string[];
  readonly signals?: readonly string[];
  readonly data?: readonly string[];
}

export interface FitOptions extends SearchOptions {
  readonly data: readonly FitData[];
  readonly free: readonly FreeParameter[];
  /** By default every recorded signal that the data has a column for. */
  readonly signals?: readonly FitSignal[];
  readonly stages?: readonly FitStage[];
  /**
   * The one or two axes of the tables that `each` parameters make. An axis is a name under the data's `conditions` or
   * `set`, or an `each` parameter. Data at one condition share their values. With no axes, none do.
   */
  readonly over?: readonly string[];
  /** The output, as `block.port`, that the data's current takes the place of. With false the diagram runs as drawn. */
  readonly drive?: string | false;
  /** Of the current. By default a change between two level stretches is a jump, and any other a ramp. */
  readonly interpolation?: 'linear' | 'hold';
  /** Leaves out the row on each side of a step in the current, for a tester that logs its columns out of step. */
  readonly skipEdges?: boolean;
  readonly solver?: SolverSettings;
}

/** One number that was searched for, in SI. */
export interface Estimate {
  /** The parameter's name, and for an `each` parameter its condition too. */
  readonly label: string;
  readonly name: string;
  readonly unit?: string;
  readonly start: number;
  readonly value: number;
  /** At 95%. There is none for a value on a bound, or one that the data does not determine. */
  readonly interval?: readonly [low: number, high: number];
  readonly bound?: 'low' | 'high';
}

/** One signal against one piece of data. Errors are in SI. */
export interface Comparison {
  readonly data: string;
  readonly signal: string;
  readonly unit?: string;
  readonly validate: boolean;
  readonly rmse: number;
  readonly meanError: number;
  readonly maxError: number;
  readonly time: Float64Array;
  readonly measured: Float64Array;
  readonly simulated: Float64Array;
}

/** As a diagram's `function` parameter takes it: `y` against `x`, or `z[i][j]` at `x[i]` and `y[j]`. */
export type LookupTable = { x: number[]; y: number[]; z?: number[][]; extrapolation: 'hold' };

export interface ArrheniusLaw {
  /** In J/mol. It is negative for a value that falls with temperature, such as a resistance. */
  readonly activationEnergy: number;
  /** At 298.15 K. */
  readonly reference: number;
  /** The share of the variance of the logarithms that the law explains. */
  readonly rSquared: number;
  /** The law in `T`. */
  readonly expression: string;
}

export interface FitResult {
  /** In SI. An `each` parameter has a list, in the order of its `estimates`. */
  readonly params: Readonly<Record<string, number | number[]>>;
  /** Of the voltage, or else of the first signal, over all the rows that were fitted. */
  readonly rmse: number;
  /** The values that all data share, as `set` takes them. */
  readonly set: Values;
  readonly estimates: readonly Estimate[];
  /** Between the `estimates`; NaN for one that is on a bound or has no effect. */
  readonly correlation: readonly (readonly number[])[];
  /** Groups of labels that the data cannot tell apart. */
  readonly confounded: readonly (readonly string[])[];
  readonly comparisons: readonly Comparison[];
  /** For `each` parameters, against the axes in `over`. */
  readonly tables: Readonly<Record<string, LookupTable>>;
  /** For `each` parameters, if the one axis is a temperature. */
  readonly arrhenius: Readonly<Record<string, ArrheniusLaw>>;
  /** False if Levenberg-Marquardt ran out of iterations. */
  readonly converged: boolean;
  /** Sets of values that were tried, and how many of them could not be solved. */
  readonly evaluations: number;
  readonly failures: number;
  readonly warnings: readonly string[];
}

export interface FitProgress {
  readonly type: 'progress';
  /** A stage, a method or a condition starts a new search. They are counted from 0. */
  readonly search: number;
  readonly searches: number;
  readonly iteration: number;
  readonly evaluations: number;
  /** The least so far in this search: the mean square of the errors, each over its signal's `noise`. */
  readonly cost: number;
  /** The best values so far. */
  readonly params: FitResult['params'];
  /** Unknown for Levenberg-Marquardt, which stops when it has converged. */
  readonly fraction?: number;
}

export type FitEvent =
  | { readonly type: 'note'; readonly message: string }
  | FitProgress
  | { readonly type: 'done'; readonly result: FitResult };
