import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expand, map, of, takeWhile, timer } from 'rxjs';
import { InputError } from '../../core/problems.ts';
import { EXIT, tell } from '../failure.ts';
import { PACKAGE_FOLDER, showPath } from '../files.ts';
import { follow } from '../follow.ts';
import { countOf } from '../summary.ts';
import type { Store } from './store.ts';

export interface SlurmOptions {
  readonly tasks: number;
  /** Passed to `sbatch` as they are. */
  readonly args: readonly string[];
  readonly wait: boolean;
}

const SUBMISSION = 'submission.json';
/** The queue is asked less and less often, since all of a cluster's users share its controller. */
const POLL_MS = { first: 500, growth: 1.2, last: 30_000 };
const MOST_FRUITLESS_JOBS = 2;
/** A controller may be away for a while, as when it restarts. */
const MOST_FAILED_POLLS = 20;
const SHOWN_LOG_LINES = 5;

function call(program: string, args: readonly string[], input?: string): SpawnSyncReturns<string> {
  const result = spawnSync(program, args, { input, encoding: 'utf8' });
  if ((result.error as NodeJS.ErrnoException | undefined)?.code !== 'ENOENT') return result;
  throw new InputError({
    message: `There is no ${program} on this machine.`,
    hint: 'Run this on a login node of the cluster, or without --slurm.',
  });
}

const shellWord = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;

function submit(store: Store, parts: readonly number[], { tasks: most, args }: SlurmOptions): string {
  const tasks = Math.min(most, parts.length);
  const command = [
    process.execPath,
    join(PACKAGE_FOLDER, 'dist/cellwire.js'),
    'sweep-task',
    store.folder,
    `${tasks}`,
    parts.join(),
  ];
  const ours = ['--parsable', `--array=0-${tasks - 1}`, `--chdir=${store.folder}`];
  const defaults = ['--job-name=cellwire', '--output=task-%A_%a.log'];
  const { status, stdout, stderr } = call(
    'sbatch',
    [...defaults, ...args, ...ours],
    `#!/bin/sh\nexec ${command.map(shellWord).join(' ')}\n`,
  );
  const job = /^(\d+)(;.*)?$/m.exec(stdout ?? '')?.[1];
  if (status !== 0 || !job) throw new InputError(`Slurm refused the job: ${(stderr || stdout || '').trim()}`);
  store.write(SUBMISSION, { job });
  const { count } = store.study;
  tell(`Submitted job ${job}: ${countOf(count - store.countDone(), 'case')} in ${countOf(tasks, 'task')}.`);
  return job;
}

/** How many of a job's tasks are waiting or running; an `InputError` if Slurm does not say. */
function countLive(job: string): number | InputError {
  const { status, stdout, stderr } = call('squeue', ['--noheader', '--array', '--format=%i', `--jobs=${job}`]);
  if (status === 0) return stdout.split('\n').filter(Boolean).length;
  if (/invalid job id/i.test(stderr)) return 0;
  return new InputError({
    message: `Slurm does not answer: ${stderr.trim()}`,
    hint: `Job ${job} may go on. Run this command again to collect it.`,
  });
}

/** False after Ctrl-C. */
function waitFor(job: string, store: Store): Promise<boolean> {
  let failures = 0;
  const polls = of(POLL_MS.first).pipe(
    expand((pause) => timer(pause).pipe(map(() => Math.min(pause * POLL_MS.growth, POLL_MS.last)))),
    map(() => countLive(job)),
    takeWhile((live) => live !== 0),
  );
  return follow(polls, (live, bar) => {
    failures = live instanceof InputError ? failures + 1 : 0;
    if (failures > MOST_FAILED_POLLS) throw live;
    const [done, { count }] = [store.countDone(), store.study];
    bar.update(`job ${job}, ${done} of ${count} cases`, done / count);
  });
}

function reportFruitless(job: string, store: Store): void {
  const log = store.files().find((name) => name.startsWith(`task-${job}_`));
  tell(`error: ${MOST_FRUITLESS_JOBS} jobs in a row have finished no case.`);
  if (log) {
    const path = join(store.folder, log);
    tell(
      `${showPath(path)} ends:\n${readFileSync(path, 'utf8').trim().split('\n').slice(-SHOWN_LOG_LINES).join('\n')}`,
    );
  } else tell(`They left no log. Can the nodes write to ${store.folder}?`);
  process.exitCode = EXIT.solverFailed;
}

/** Submits the missing parts as a job array until none is missing. A job from an earlier call is waited for first. */
export async function runOnSlurm(store: Store, options: SlurmOptions): Promise<void> {
  const earlier = store.read<{ job: string }>(SUBMISSION)?.job;
  let live = earlier !== undefined && countLive(earlier) !== 0 ? earlier : undefined;
  if (live) tell(`Job ${live} is still at work on this sweep.`);
  for (let missing = store.missing(), fruitless = 0; missing.length > 0; live = undefined) {
    const job = live ?? submit(store, missing, options);
    if (!options.wait) return;
    if (!(await waitFor(job, store))) {
      const { status, stderr } = call('scancel', [job]);
      return tell(
        status === 0 ? `Cancelled job ${job}.` : `warning: Job ${job} could not be cancelled: ${stderr.trim()}`,
      );
    }
    const left = store.missing();
    fruitless = left.length < missing.length ? 0 : fruitless + 1;
    if (fruitless === MOST_FRUITLESS_JOBS) return reportFruitless(job, store);
    missing = left;
  }
}
