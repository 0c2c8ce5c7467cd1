import { SolverError } from '../core/problems.ts';
import type { Run, RunOptions, Simulation } from '../runtime/api.ts';
import type { Rows } from '../runtime/results.ts';
import { EXIT, tell } from './failure.ts';
import { formatDuration, ProgressBar } from './progress.ts';
import type { Outcome } from './summary.ts';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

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
  takeRows?: (rows: Rows) => boolean,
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
        if (takeRows?.(rows) === false) cutShort('interrupted', 'the output was closed');
      } catch (error) {
        fail(error);
      }
    };
    const interrupt = (signal: (typeof SIGNALS)[number]): void => {
      if (ending) return;
      process.exitCode = EXIT[signal];
      if (run) deliver(run.takeRows());
      cutShort('interrupted', 'interrupted');
    };
    // The listeners stay until the process ends: npm passes a Ctrl-C on, so a second one comes while files are closed.
    onSignal(interrupt);

    const subscription = simulation.run({ ...options, onStart: (started) => (run = started) }).subscribe({
      next(event) {
        if (ending) return;
        if (event.type === 'rows') deliver(event.rows);
        else if (event.type === 'done') finish(event.summary);
        else if (event.type === 'progress') takeRows && bar.update(`t = ${formatDuration(event.time)}`, event.fraction);
        else if (takeRows) {
          bar.clear();
          tell(`warning: ${event.message}`);
        }
      },
      error: fail,
    });
  });
}

let currentListener: ((signal: (typeof SIGNALS)[number]) => void) | undefined;

function onSignal(listener: NonNullable<typeof currentListener>): void {
  if (!currentListener) for (const signal of SIGNALS) process.on(signal, () => currentListener?.(signal));
  currentListener = listener;
}
