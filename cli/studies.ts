// Fits, sweeps and rankings as the public API has them: from files, and on all cores.
import { basename } from 'node:path';
import { catchError, concatMap, defer, finalize, type Observable, startWith, switchMap, throwError } from 'rxjs';
import type { DataTable, DataTableOptions } from '../core/data-table.ts';
import type { Diagram } from '../core/diagram.ts';
import { within } from '../core/problems.ts';
import { readTable } from '../formats/tables/index.ts';
import type * as fitting from '../runtime/analysis/fit/api.ts';
import { fit as fitSubject } from '../runtime/analysis/fit/fit.ts';
import { type RankingEvent, type RankingOptions, rankParameters as rankSubject } from '../runtime/analysis/ranking.ts';
import type { SweepEvent, SweepOptions } from '../runtime/analysis/sweep/api.ts';
import { sweep as sweepSubject } from '../runtime/analysis/sweep/sweep.ts';
import { saveCell } from '../workspace/save-cell.ts';
import { readFile } from './files.ts';
import { type LoadOptions, loadProject, type Project } from './load.ts';
import { casesIn, partsOf } from './sweep/job.ts';
import type { FinishedPart } from './sweep/workers.ts';

/** Measurements: a file, with any answers to what it leaves open, or a table in memory. */
export type FitData = Omit<fitting.FitData, 'name' | 'table'> &
  (
    | ({ readonly file: string; readonly name?: string } & DataTableOptions)
    | { readonly table: DataTable; readonly name: string }
  );

export type FitOptions = Omit<fitting.FitOptions, 'data'> & { readonly data: readonly FitData[] };

function onProject<T>(
  source: string | Diagram,
  options: LoadOptions,
  work: (project: Project) => Observable<T>,
): Observable<T> {
  return defer(() => loadProject(source, options)).pipe(
    switchMap((project) => work(project).pipe(catchError((error) => throwError(() => project.locate(error))))),
  );
}

function readData(data: FitData): fitting.FitData {
  if ('table' in data) return data;
  const { file, name = basename(file) } = data;
  const bytes = readFile(file);
  return { ...data, name, table: within({ file }, () => readTable(bytes, data)) };
}

/** Fits a diagram's parameters to measurements. The last event has the result, and unsubscribing cancels the fit. */
export const fit = (source: string | Diagram, options: LoadOptions & FitOptions): Observable<fitting.FitEvent> =>
  onProject(source, options, (project) => fitSubject(project, { ...options, data: options.data.map(readData) }));

/** Ranks parameters by their effect on one signal. The last event has the result. */
export const rankParameters = (
  source: string | Diagram,
  options: LoadOptions & RankingOptions = {},
): Observable<RankingEvent> => onProject(source, options, (project) => rankSubject(project, options));

/** A diagram's cell as the text of a BPX file, with those of the values under `set` that are the cell's. */
export async function formatCell(source: string | Diagram, options: LoadOptions = {}): Promise<string> {
  const project = await loadProject(source, options);
  project.compile();
  return saveCell(project, project.read).text;
}

/** Turns parts that finish in any order into rows in the order of the cases. */
function inOrder(count: number): (finished: FinishedPart) => SweepEvent[] {
  const waiting = new Map<number, FinishedPart['rows']>();
  let next = 0;
  return ({ part, rows }) => {
    waiting.set(part, rows);
    const events: SweepEvent[] = [];
    for (; waiting.has(next); waiting.delete(next++)) {
      const [first] = casesIn(next, count);
      for (const [k, row] of waiting.get(next)?.entries() ?? []) events.push({ type: 'row', index: first + k, row });
    }
    return events;
  };
}

/** Runs a sweep on `workers` threads, by default one for each core. Unsubscribing cancels it. */
export function sweep(
  source: string | Diagram,
  options: LoadOptions & SweepOptions & { readonly workers?: number },
): Observable<SweepEvent> {
  const { blocks, workers: size, ...plain } = options;
  // Code cannot be sent to another thread.
  if (blocks?.length) return onProject(source, options, (project) => sweepSubject(project, options));
  return defer(() => import('./sweep/workers.ts')).pipe(
    switchMap(({ Workers }) => {
      const workers = new Workers({ source, load: plain, options: plain }, size);
      return defer(() => workers.outline()).pipe(
        switchMap(({ columns, count }) =>
          workers
            .run(partsOf(count))
            .pipe(concatMap(inOrder(count)), startWith<SweepEvent>({ type: 'start', columns, count })),
        ),
        finalize(() => workers.close()),
      );
    }),
  );
}
