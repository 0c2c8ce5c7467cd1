import type { Json, SolverSettings } from '../../../core/diagram.ts';
import type { Amount } from '../subject.ts';

/** `name` is as in `set`, or `cell` for the diagram's cell. Lists are crossed with each other, and with the samples. */
export type Variation = { readonly name: string } & (
  | { readonly values: readonly Json[] }
  /** With `count`, a list of evenly spaced values. Without it, sampled uniformly. */
  | { readonly low: Amount; readonly high: Amount; readonly count?: number; readonly scale?: 'log' | 'linear' }
  /** Sampled from a normal distribution. */
  | { readonly mean: Amount; readonly deviation: Amount }
);

export interface SweepOptions {
  readonly vary: readonly Variation[];
  /** How many times to sample the ranges and distributions. */
  readonly samples?: number;
  /** A Latin hypercube, which is the default, or Monte Carlo. */
  readonly sampling?: 'latin' | 'random';
  readonly seed?: number;
  /**
   * Each is a signal (its final value), a block's report, or `first`, `min`, `max`, `mean`, `rms` or `integral` of a
   * signal, as in `max(cell.temperature)`. By default, the final value of each recorded signal.
   */
  readonly results?: readonly string[];
  readonly solver?: SolverSettings;
}

export interface SweepColumn {
  readonly name: string;
  readonly unit?: string;
}

/** The varied values, the results, and then `stop.time`, `stop.kind` and `stop.reason`. Numbers are in SI. */
export type SweepRow = readonly (number | string | null)[];

/** Rows come in the order of the cases. That of a failed case has the kind `failure`, its reason, and null for results. */
export type SweepEvent =
  | { readonly type: 'start'; readonly columns: readonly SweepColumn[]; readonly count: number }
  | { readonly type: 'row'; readonly index: number; readonly row: SweepRow };
