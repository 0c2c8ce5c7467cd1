// What a file `AUTHOR-YEAR.paper.ts` is written with. It runs shipped diagrams through the public API, and exports
// a `Paper` by default.
import { join } from 'node:path';
import { type LoadOptions, loadDiagram, type SimulateOptions, simulate } from '../../index.ts';
import { root } from '../support/needs.ts';

export interface CheckOptions {
  readonly unit?: string;
  /** One of the paper's own figures, to stand beside ours in docs/methods.md. Mark one or two. */
  readonly headline?: boolean;
  /** The check is known to miss, for this reason. It is still measured, and docs/methods.md lists it. */
  readonly gap?: string;
}

export interface Outcome extends CheckOptions {
  readonly name: string;
  readonly expected: string;
  readonly measured: string;
  readonly holds: boolean;
}

export interface Paper {
  /** Such as `Xavier et al. (2020)`, then where it appeared. */
  readonly citation: string;
  /** A few words on what it is. */
  readonly system: string;
  readonly blocks: readonly string[];
  /** In diagrams/papers, without `.json`. */
  readonly diagrams: readonly string[];
  readonly basis: 'exact' | 'substitute cell';
  /** Where our reproduction departs from the paper, and why. */
  readonly notes?: readonly string[];
  checks(check: Checks): Promise<void>;
}

const shown = (value: number): string => String(Number(value.toPrecision(5)));

export class Checks {
  readonly outcomes: Outcome[] = [];

  /** For what is not one number. */
  that(name: string, holds: boolean, expected: string, measured: string, options: CheckOptions = {}): void {
    const unit = options.unit ? ` ${options.unit}` : '';
    this.outcomes.push({ ...options, name, holds, expected: expected + unit, measured: measured + unit });
  }

  near(name: string, measured: number, expected: number, within: number, options?: CheckOptions): void {
    const holds = Math.abs(measured - expected) <= within;
    this.that(name, holds, `${shown(expected)} ± ${shown(within)}`, shown(measured), options);
  }

  below(name: string, measured: number, most: number, options?: CheckOptions): void {
    this.that(name, measured <= most, `≤ ${shown(most)}`, shown(measured), options);
  }

  above(name: string, measured: number, least: number, options?: CheckOptions): void {
    this.that(name, measured >= least, `≥ ${shown(least)}`, shown(measured), options);
  }

  between(name: string, measured: number, least: number, most: number, options?: CheckOptions): void {
    this.that(
      name,
      measured >= least && measured <= most,
      `${shown(least)} to ${shown(most)}`,
      shown(measured),
      options,
    );
  }
}

const fileOf = (name: string): string => join(root, 'diagrams/papers', `${name}.json`);

export const loadPaper = (name: string, options?: LoadOptions) => loadDiagram(fileOf(name), options);

export const simulatePaper = (name: string, options?: SimulateOptions) => simulate(fileOf(name), options);

export function median(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const rms = (values: ArrayLike<number>): number =>
  Math.sqrt(Array.from(values).reduce((sum, value) => sum + value * value, 0) / values.length);

export const largest = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export const differences = (a: ArrayLike<number>, b: ArrayLike<number>): number[] =>
  Array.from(a, (value, i) => value - b[i]);

/** A signal at a time, linear between rows. At an event it is the value just before. */
export function valueAt(time: ArrayLike<number>, values: ArrayLike<number>, at: number): number {
  const after = Array.prototype.findIndex.call(time, (t) => t >= at);
  if (after < 0 || (after === 0 && time[0] > at)) return Number.NaN;
  if (time[after] === at) return values[after];
  const share = (at - time[after - 1]) / (time[after] - time[after - 1]);
  return values[after - 1] + share * (values[after] - values[after - 1]);
}
