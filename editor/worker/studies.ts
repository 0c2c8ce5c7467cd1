import { defer, filter, map, type Observable, switchMap } from 'rxjs';
import type { Measured } from '../../cli/linear/tables.ts';
import type { Diagram } from '../../core/diagram.ts';
import type { FitOptions, FitResult } from '../../runtime/analysis/fit/api.ts';
import { fit } from '../../runtime/analysis/fit/fit.ts';
import type {
  ImpedanceOptions,
  Linearization,
  LinearizeOptions,
  Progress,
  Work,
} from '../../runtime/analysis/linear/api.ts';
import { measuringImpedance } from '../../runtime/analysis/linear/impedance.ts';
import { linearizing } from '../../runtime/analysis/linear/linearize.ts';
import { paced } from '../../runtime/analysis/paced.ts';
import { type Ranking, type RankingOptions, rankParameters } from '../../runtime/analysis/ranking.ts';
import type { Subject } from '../../runtime/analysis/subject.ts';
import type { SweepColumn, SweepOptions, SweepRow } from '../../runtime/analysis/sweep/api.ts';
import { Sweep } from '../../runtime/analysis/sweep/sweep.ts';
import type { Simulation } from '../../runtime/api.ts';
import type { Workspace } from './workspace.ts';

export interface SweepTable {
  /** The first `varied` of the columns are what was varied. */
  readonly columns: readonly SweepColumn[];
  readonly varied: number;
  readonly count: number;
  readonly rows: readonly SweepRow[];
}

export interface Studies {
  impedance: { options: ImpedanceOptions & { readonly socs?: readonly number[] }; result: readonly Measured[] };
  linearize: { options: LinearizeOptions; result: Linearization };
  sensitivity: { options: RankingOptions; result: Ranking };
  fit: { options: FitOptions; result: FitResult };
  sweep: { options: SweepOptions; result: SweepTable };
}

export type StudyKind = keyof Studies;

export type StudyRequest = {
  [Kind in StudyKind]: { readonly kind: Kind; readonly options: Studies[Kind]['options'] };
}[StudyKind];

/** A later result takes the place of an earlier one, so a study that is stopped can leave what it has. */
export type StudyEvent =
  | Progress
  | { readonly type: 'note'; readonly message: string }
  | { readonly type: 'result'; readonly result: Studies[StudyKind]['result'] };

const PROGRESS_MS = 80;
const SWEEP_REDRAW_MS = 500;

function* events(work: Work<Studies[StudyKind]['result']>): Generator<StudyEvent> {
  yield { type: 'result', result: yield* work };
}

function* spectra(simulation: Simulation, { socs, ...options }: Studies['impedance']['options']): Work<Measured[]> {
  const found: Measured[] = [];
  for (const soc of socs ?? [undefined])
    found.push({ soc, ...(yield* measuringImpedance(simulation, { ...options, soc })) });
  return found;
}

function* sweeping(study: Sweep, varied: number): Generator<StudyEvent> {
  const { columns, count } = study;
  const rows: SweepRow[] = [];
  for (let due = 0; rows.length < count; ) {
    yield { type: 'progress', stage: `Case ${rows.length + 1} of ${count}`, fraction: rows.length / count };
    rows.push(study.run(rows.length));
    if (performance.now() < due && rows.length < count) continue;
    yield { type: 'result', result: { columns, varied, count, rows } };
    due = performance.now() + SWEEP_REDRAW_MS + rows.length / 10;
  }
}

async function start(
  workspace: Workspace,
  diagram: Diagram,
  simulation: Simulation,
  { kind, options }: StudyRequest,
): Promise<Observable<StudyEvent>> {
  const subject: Subject = await workspace.use((environment) => ({ diagram, environment }));
  switch (kind) {
    case 'impedance':
      return paced(() => events(spectra(simulation, options)));
    case 'linearize':
      return paced(() => events(linearizing(simulation, options)));
    case 'sensitivity':
      return rankParameters(subject, options).pipe(
        map((event) => (event.type === 'done' ? { ...event, type: 'result' } : { ...event, stage: event.name })),
      );
    case 'fit':
      return fit(subject, options).pipe(
        map((event) => {
          if (event.type !== 'progress') return event.type === 'done' ? { ...event, type: 'result' } : event;
          const stage = `Step ${event.iteration}, cost ${event.cost.toPrecision(3)}`;
          return { type: 'progress', stage, fraction: event.fraction };
        }),
      );
    case 'sweep': {
      // Cases cannot wait for files, so the cells that they name are fetched first.
      const cells = options.vary.flatMap((each) => (each.name === 'cell' && 'values' in each ? each.values : []));
      for (const cell of cells) await workspace.use((environment) => environment.cell(String(cell)));
      return paced(() => sweeping(new Sweep(subject, options), options.vary.length));
    }
  }
}

/** `compiled` gives the diagram's compile, by which time every file that it names has been fetched. */
export function runStudy(
  workspace: Workspace,
  diagram: Diagram,
  compiled: () => Promise<Simulation>,
  request: StudyRequest,
): Observable<StudyEvent> {
  let due = 0;
  const isNews = ({ type }: StudyEvent): boolean => {
    if (type === 'progress' && performance.now() < due) return false;
    due = performance.now() + PROGRESS_MS;
    return true;
  };
  return defer(async () => start(workspace, diagram, await compiled(), request)).pipe(
    switchMap((study) => study),
    filter(isNews),
  );
}
