import { SolverError } from '../core/problems.ts';
import type { Run, RunOptions, Simulation } from '../runtime/api.ts';
import type { Rows } from '../runtime/results.ts';
import { EXIT, tell } from './failure.ts';
import { formatDuration, ProgressBar } from './progress.ts';
import type { Outcome } from './summary.ts';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

let interruptRun: (() => void) | undefined;

/** The listeners stay until the process ends: npm passes a Ctrl-C on, so a second one comes while files are closed. */
export function onInterrupt(listener: () => void): void {
  for (const signal of interruptRun ? [] : SIGNALS) {
    process.on(signal, () => {
      process.exitCode = EXIT[signal];
      interruptRun?.();
    });
  }
  interruptRun = listener;
}

export interface Ending {
  /** Both are undefined if the run never started. */
  readonly run?: Run;
  readonly outcome?: Outcome;
  readonly error?: unknown;
}

/**
 * Runs a simulation in a terminal: with progress and warnings on standard error, until it ends, fails, is interrupted
 * or `takeRows` returns false. In every case `takeRows` has had all the rows up to then.
 */
export function streamRun(
  simulation: Simulation,
  options: RunOptions,
  takeRows: (rows: Rows) => boolean,
): Promise<Ending> {
  return new Promise((resolve) => {
    const bar = new ProgressBar();
    let run: Run | undefined;
    let ending: Ending | undefined;

    const finish = (outcome?: Outcome, error?: unknown): void => {
      ending ??= { run, outcome, error };
      bar.clear();
      resolve(ending);
      // A short run is over before `subscribe` has returned.
      queueMicrotask(() => subscription.unsubscribe());
    };
    const cutShort = (kind: 'interrupted' | 'failure', reason: string, error?: unknown): void => {
      const time = error instanceof SolverError ? error.time : (run?.time ?? 0);
      finish(run && { ...run.summary(), stop: { kind, reason, time } }, error);
    };
    const fail = (error: unknown): void =>
      cutShort('failure', error instanceof SolverError ? error.problem.message : (error as Error).message, error);
    const deliver = (rows: Rows): void => {
      try {
        if (!takeRows(rows)) cutShort('interrupted', 'the output was closed');
      } catch (error) {
        fail(error);
      }
    };
    const onStart = (started: Run): void => {
      run = started;
    };
    onInterrupt(() => cutShort('interrupted', 'interrupted'));

    const subscription = simulation.run({ ...options, onStart }).subscribe({
      next(event) {
        if (ending) return;
        if (event.type === 'rows') deliver(event.rows);
        else if (event.type === 'done') finish(event.summary);
        else if (event.type === 'progress') bar.update(`t = ${formatDuration(event.time)}`, event.fraction);
        else {
          bar.clear();
          tell(`warning: ${event.message}`);
        }
      },
      error: fail,
    });
  });
}

/** Runs again and keeps nothing, for the time that the solver takes. */
export function timeRun(simulation: Simulation, options: RunOptions): Promise<number | undefined> {
  return new Promise((resolve, reject) => {
    const subscription = simulation.run(options).subscribe({
      // A short run never yields, so the event loop gets its turn here, and Ctrl-C is heard.
      next: (event) => event.type === 'done' && setImmediate(resolve, event.summary.stats.solveMs),
      error: reject,
    });
    onInterrupt(() => {
      subscription.unsubscribe();
      resolve(undefined);
    });
  });
}
