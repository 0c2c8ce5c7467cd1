import type { Diagram } from '../../core/diagram.ts';
import type { SweepColumn, SweepOptions } from '../../runtime/analysis/sweep/api.ts';
import type { LoadOptions } from '../load.ts';

/** A sweep as plain data, for another thread or machine to load. */
export interface Job {
  readonly source: string | Diagram;
  readonly load: Omit<LoadOptions, 'blocks'>;
  readonly options: SweepOptions;
}

/** What a job turns out to be, once it is compiled. */
export interface Outline {
  readonly count: number;
  readonly columns: readonly SweepColumn[];
  readonly notes: readonly string[];
  readonly inputs: readonly string[];
  /** Changes with anything that could change a row: the options, the files' contents and Cellwire's version. */
  readonly fingerprint: string;
}

/** Cases are handed out and saved in parts, whose size depends on nothing but the number of cases. */
const MOST_PARTS = 1000;

const partSize = (count: number): number => Math.ceil(count / MOST_PARTS);

export const partsOf = (count: number): number[] => [...Array(Math.ceil(count / partSize(count))).keys()];

export const casesIn = (part: number, count: number): [from: number, to: number] => [
  part * partSize(count),
  Math.min((part + 1) * partSize(count), count),
];
