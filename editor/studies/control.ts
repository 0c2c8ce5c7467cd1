// Starting and stopping studies.
import { defer, finalize, type Subscription, switchMap } from 'rxjs';
import { settleModules } from '../files/modules.ts';
import { analyst } from '../host/engines.ts';
import { useResults } from '../results/state.ts';
import { registerCommands } from '../state/commands.ts';
import { useDocument } from '../state/document.ts';
import { showDock, useView } from '../state/view.ts';
import { problemsOf } from '../worker/messages.ts';
import type { StudyEvent, StudyKind, StudyRequest } from '../worker/studies.ts';
import { fit } from './fit.ts';
import { impedance, linearize } from './linear.ts';
import type { Study } from './report.ts';
import { sensitivity } from './sensitivity.ts';
import { changeOutcome, EMPTY_FORM, type Form, NO_STUDIES, useStudies } from './state.ts';
import { sweep } from './sweep.ts';

export const STUDIES: Readonly<Record<StudyKind, Study<StudyKind>>> = { impedance, linearize, sensitivity, fit, sweep };

/** A study looks up only between two solves. If one takes longer, its worker is ended. */
const STOP_PATIENCE_MS = 1000;

let active: Subscription | undefined;

const tidied = ({ fields, rows }: Form): Form => ({
  fields: Object.fromEntries(Object.entries(fields).map(([name, text]) => [name, text.trim()])),
  rows: rows.map((row) => row.map((text) => text.trim())).filter(([name]) => name),
});

export function stopStudy(): void {
  const { running } = useStudies.getState();
  if (!running) return;
  changeOutcome(running.kind, { wasStopped: true });
  active?.unsubscribe();
  analyst.expectEnd(STOP_PATIENCE_MS);
}

export function startStudy(): void {
  stopStudy();
  const { kind, forms } = useStudies.getState();
  const { diagram } = useDocument.getState();
  const notes: string[] = [];
  const take = (event: StudyEvent): void => {
    if (event.type === 'progress')
      useStudies.setState({ running: { kind, stage: event.stage, fraction: event.fraction } });
    else if (event.type === 'note') notes.push(event.message);
    else changeOutcome(kind, { notes, report: STUDIES[kind].report(event.result) });
  };
  changeOutcome(kind, { diagram, notes, problems: [], report: undefined, wasStopped: false });
  useStudies.setState({ running: { kind, stage: 'Compiling' } });
  active = defer(settleModules)
    .pipe(
      switchMap(() => {
        const request = { kind, options: STUDIES[kind].optionsOf(tidied(forms[kind] ?? EMPTY_FORM)) } as StudyRequest;
        return analyst.stream('study', { diagram, request });
      }),
      finalize(() => useStudies.setState({ running: undefined })),
    )
    .subscribe({ next: take, error: (error) => changeOutcome(kind, { problems: problemsOf(error) }) });
}

export function startStudies(): void {
  registerCommands(
    (Object.keys(STUDIES) as StudyKind[]).map((kind) => ({
      id: `study.${kind}`,
      title: `${STUDIES[kind].title}…`,
      menu: 'Run',
      group: 'studies',
      enabled: () => useView.getState().page === 'editor',
      run() {
        useStudies.setState({ kind });
        useResults.setState({ view: 'studies' });
        showDock('results');
      },
    })),
  );
  useDocument.subscribe((now, before) => {
    if (now.generation === before.generation) return;
    stopStudy();
    useStudies.setState(NO_STUDIES, true);
  });
}
