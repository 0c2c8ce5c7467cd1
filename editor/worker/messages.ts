import type { Cell } from '../../core/cell.ts';
import type { DataTable, DataTableOptions } from '../../core/data-table.ts';
import type { Diagram } from '../../core/diagram.ts';
import { InputError, type Problem, SolverError } from '../../core/problems.ts';
import type { Values } from '../../runtime/analysis/subject.ts';
import type { Channel, RunEvent } from '../../runtime/results.ts';
import type { SavedCell } from '../../workspace/save-cell.ts';
import type { Facts, TypeDescription } from '../state/descriptions.ts';
import type { StudyEvent, StudyRequest } from './studies.ts';

export interface RunRequest {
  readonly diagram: Diagram;
  /** Values under a slider. */
  readonly set: Readonly<Record<string, number>>;
  /** Paths of signals to record beside the diagram's own. */
  readonly probes: readonly string[];
}

export interface Started {
  readonly type: 'started';
  /** False when the last compile served again. */
  readonly compiled: boolean;
  readonly notes: readonly string[];
  /** What the diagram records of itself. */
  readonly channels: readonly Channel[];
}

export interface Tunable {
  readonly name: string;
  readonly value: number;
  readonly unit?: string;
}

/** What a worker can be asked, and what it sends back: once, but for a run or a study. */
export interface Tasks {
  library: { input: null; output: Map<string, TypeDescription> };
  modules: { input: Diagram; output: string[] };
  inspect: { input: Diagram; output: Facts };
  cell: { input: string; output: Cell };
  table: { input: { path: string; options?: DataTableOptions }; output: DataTable };
  run: { input: RunRequest; output: Started | RunEvent };
  tunables: { input: Diagram; output: Tunable[] };
  study: { input: { diagram: Diagram; request: StudyRequest }; output: StudyEvent };
  saveCell: { input: { diagram: Diagram; set: Values }; output: SavedCell };
}

export type TaskName = keyof Tasks;

/** What lies around the diagram. */
export interface Surroundings {
  /** Goes up when any file may have changed. */
  readonly revision: number;
  /** The code of the diagram's custom modules, once they are trusted. */
  readonly modules?: string;
}

/** A file's bytes, or why it cannot be read. */
export type FileAnswer = Uint8Array | string;

export type ToWorker =
  | { readonly type: 'surroundings'; readonly surroundings: Surroundings }
  | { readonly type: 'task'; readonly name: TaskName; readonly input: unknown }
  | { readonly type: 'file'; readonly path: string; readonly answer: FileAnswer }
  | { readonly type: 'pause'; readonly paused: boolean }
  | { readonly type: 'cancel' };

export type FromWorker =
  | { readonly type: 'need'; readonly path: string }
  | { readonly type: 'output'; readonly output: unknown }
  | { readonly type: 'end'; readonly problems?: readonly Problem[] };

/** Any error in the form that the problems list shows, which also survives the trip to the page. */
export function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof InputError) return error.problems;
  if (error instanceof SolverError) {
    return [{ ...error.problem, message: `At t = ${Number(error.time.toPrecision(6))} s: ${error.problem.message}` }];
  }
  return [{ message: error instanceof Error ? error.message : String(error) }];
}
