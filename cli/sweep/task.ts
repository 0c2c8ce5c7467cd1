import type { Command } from 'commander';
import { InputError } from '../../core/problems.ts';
import { follow } from '../follow.ts';
import { readCount } from '../options.ts';
import { Store } from './store.ts';
import { Workers } from './workers.ts';

/** Runs parts on this machine, and saves each as it ends. */
export async function runParts(workers: Workers, store: Store, parts: readonly number[]): Promise<void> {
  const { count } = store.study;
  let [cases, finished] = [store.countDone(), 0];
  await follow(workers.run(parts), ({ part, rows }, bar) => {
    store.save(part, rows);
    cases += rows.length;
    bar.update(`${cases} of ${count} cases`, ++finished / parts.length);
  });
}

/** One task of a Slurm job array. Of the listed parts, it takes every `tasks`th. */
async function runTask(folder: string, tasks: string, list: string): Promise<void> {
  const { SLURM_ARRAY_TASK_ID: task = '0', SLURM_CPUS_PER_TASK: cores = '1' } = process.env;
  const store = Store.existing(folder);
  const { job, origin, fingerprint } = store.study;
  const stride = readCount('The number of tasks', tasks);
  const parts = list
    .split(',')
    .map(Number)
    .filter((part, k) => k % stride === Number(task) && !store.rowsOf(part));
  process.chdir(origin);
  const workers = new Workers(job, readCount('SLURM_CPUS_PER_TASK', cores));
  try {
    if ((await workers.outline()).fingerprint !== fingerprint)
      throw new InputError("The sweep's files have changed since it was submitted.");
    await runParts(workers, store, parts);
  } finally {
    await workers.close();
  }
}

export function addSweepTaskCommand(program: Command): void {
  program
    .command('sweep-task', { hidden: true })
    .description('what `sweep --slurm` runs on each node')
    .arguments('<folder> <tasks> <parts>')
    .action(runTask);
}
