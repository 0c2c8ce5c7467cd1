// Starting, following and stopping runs.
import { defer, finalize, type Subscription, switchMap } from 'rxjs';
import type { Problem } from '../../core/problems.ts';
import type { Summary } from '../../runtime/results.ts';
import { settleModules } from '../files/modules.ts';
import { useSurroundings } from '../files/sources.ts';
import { runner } from '../host/engines.ts';
import { showRun, useResults } from '../results/state.ts';
import { useAnalysis } from '../state/analysis.ts';
import { useDocument } from '../state/document.ts';
import { notify } from '../state/notices.ts';
import { usePreview } from '../state/preview.ts';
import { showDock } from '../state/view.ts';
import { problemsOf, type RunRequest, type Started, type Tasks } from '../worker/messages.ts';
import { substanceOf } from './changes.ts';
import { Recorder } from './recorder.ts';
import { useRun } from './state.ts';

/** 400 MB. A run that has no end must not take the page down with it. */
const MOST_NUMBERS = 50_000_000;
const REDRAW_MS = 150;
/** A live run that ends sooner replaces its curves at one stroke, and is let finish before the next begins. */
const BRIEF_MS = 400;
const STOP_PATIENCE_MS = 500;

let active: { readonly subscription: Subscription; readonly startedAt: number } | undefined;
/** What the last run to start was asked. */
let lastAsked: string | undefined;

function currentRequest(): RunRequest {
  return { diagram: useDocument.getState().diagram, set: usePreview.getState().set, probes: useRun.getState().probes };
}

/** Equal for two requests that give the same numbers. */
export const caseOf = ({ diagram, set }: Omit<RunRequest, 'probes'>): string =>
  JSON.stringify([substanceOf(diagram), set, useSurroundings.getState().revision]);

const keyOf = (request: RunRequest): string => `${caseOf(request)} ${request.probes}`;

function reportFailure(problems: readonly Problem[], following: boolean, hasRows: boolean): void {
  useAnalysis.setState({ runProblems: problems });
  if (following) return;
  if (hasRows) notify(problems[0].message, 'error');
  else showDock('problems');
}

function begin(following: boolean): void {
  const request = currentRequest();
  const id = caseOf(request);
  const isFirst = useResults.getState().runs.length === 0;
  const recorder = new Recorder();
  const details: { started?: Started; summary?: Summary; ending?: string } = {};
  const startedAt = performance.now();
  let nextRedraw = startedAt + (following ? BRIEF_MS : 0);

  function publish(): void {
    if (recorder.size === 0 && !details.summary) return;
    showRun({ ...details, id, request, traces: recorder.traces(), kept: !following || isFirst });
    // Long traces take longer to draw, and the page must keep time for the user.
    nextRedraw = performance.now() + REDRAW_MS + recorder.size / 20_000;
  }

  function take(event: Tasks['run']['output']): void {
    if (event.type === 'started') {
      details.started = event;
      useRun.setState({ phase: 'running' });
    } else if (event.type === 'progress') {
      useRun.setState({ time: event.time, fraction: event.fraction });
    } else if (event.type === 'done') {
      details.summary = event.summary;
      details.ending = event.summary.stop.reason;
    } else if (event.type === 'warning') {
      if (!following) notify(event.message);
    } else {
      recorder.add(event.rows);
      if (performance.now() >= nextRedraw || useRun.getState().phase === 'paused') publish();
      if (recorder.size <= MOST_NUMBERS) return;
      notify('The run was stopped at 50 million recorded numbers. Record less, or use "cellwire run".', 'error');
      stopRun();
    }
  }

  function finish(): void {
    // A live run that gives way to the next leaves the last whole curves on show.
    if (details.ending || !following || useResults.getState().runs[0]?.id === id) {
      details.ending ??= 'Stopped';
      publish();
    }
    active = undefined;
    useRun.setState({ phase: 'idle' });
    queueMicrotask(follow);
  }

  lastAsked = keyOf(request);
  useRun.setState({ phase: 'compiling', following, time: 0, fraction: undefined });
  if (useAnalysis.getState().runProblems.length > 0) useAnalysis.setState({ runProblems: [] });
  const subscription = defer(following ? async () => {} : settleModules)
    .pipe(
      switchMap(() => runner.stream('run', request)),
      finalize(finish),
    )
    .subscribe({
      next: take,
      error(error) {
        details.ending = 'Failed';
        reportFailure(problemsOf(error), following, recorder.size > 0);
      },
    });
  active = { subscription, startedAt };
}

export function startRun(): void {
  active?.subscription.unsubscribe();
  if (useResults.getState().view === 'studies') useResults.setState({ view: 'time' });
  showDock('results');
  begin(false);
}

export function stopRun(): void {
  lastAsked = keyOf(currentRequest());
  active?.subscription.unsubscribe();
  runner.expectEnd(STOP_PATIENCE_MS);
}

export function setPaused(paused: boolean): void {
  runner.setPaused(paused);
  useRun.setState({ phase: paused ? 'paused' : 'running' });
}

/** In live mode, brings the curves up to date. A run that the user asked for is never cut short for this. */
export function follow(): void {
  const { live, following } = useRun.getState();
  const request = currentRequest();
  const isSliding = Object.keys(request.set).length > 0;
  if (!live || (lastAsked === undefined && !isSliding) || keyOf(request) === lastAsked) return;
  const { inspected, facts } = useAnalysis.getState();
  // A diagram that is half wired is no failure: its turn comes when it is whole again.
  if (facts.problems.length > 0 || (inspected !== request.diagram && !isSliding)) return;
  if (!active) {
    if (lastAsked === undefined) showDock('results');
    begin(true);
  } else if (following) {
    const wait = active.startedAt + BRIEF_MS - performance.now();
    if (wait <= 0) active.subscription.unsubscribe();
    else setTimeout(follow, wait);
  }
}

/** For another document, of which nothing has been run. */
export function forgetRuns(): void {
  if (active) stopRun();
  lastAsked = undefined;
  useRun.setState({ probes: [] });
  useAnalysis.setState({ runProblems: [] });
}

/** Adds a signal to the plots. Recording one more needs no new compile. */
export function plotSignal(path: string): void {
  const { diagram, probes } = currentRequest();
  const recordedAs = Object.entries(diagram.record ?? {}).find(([, signal]) => signal === path)?.[0];
  const isNew = recordedAs === undefined && !probes.includes(path);
  if (isNew) useRun.setState({ probes: [...probes, path] });
  useResults.setState({ view: 'time', highlighted: recordedAs ?? path });
  // While a diagram is being wired, a click on a wire only means to select it.
  if (useAnalysis.getState().facts.problems.length > 0) return;
  showDock('results');
  if (!active && (isNew || lastAsked === undefined)) begin(true);
}

export function unplotSignal(path: string): void {
  const probes = useRun.getState().probes.filter((probe) => probe !== path);
  // The curves that remain are still good.
  if (lastAsked === keyOf(currentRequest())) lastAsked = keyOf({ ...currentRequest(), probes });
  useRun.setState({ probes });
}
