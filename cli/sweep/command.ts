import { existsSync, mkdtempSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../core/problems.ts';
import { EXIT, tell } from '../failure.ts';
import { findDiagram, refuseOverwrite } from '../files.ts';
import { loadOptionsOf, readCount } from '../options.ts';
import { countOf } from '../summary.ts';
import { addSweepOptions, type SweepFlags, slurmOptionsOf, sweepOptionsOf } from './flags.ts';
import type { Job } from './job.ts';
import { runOnSlurm } from './slurm.ts';
import { Store } from './store.ts';
import { type Tally, writeTable } from './table.ts';
import { runParts } from './task.ts';
import { Workers } from './workers.ts';

/** Writes the rows that there are, and clears the parts away once they are all in the table. */
function conclude(out: string, store: Store, canResume: boolean): void {
  const { count } = store.study;
  // With no rows yet, an earlier table stays as it is.
  const {
    rows = 0,
    failures = 0,
    refusals,
    firstReason,
  }: Partial<Tally> = store.countDone() > 0 ? writeTable(out, store) : {};
  if (failures > 0) tell(`warning: ${failures} of ${countOf(rows, 'case')} failed. The first: ${firstReason}`);
  if (rows < count)
    tell(
      `${rows} of ${countOf(count, 'case')} are done.${canResume ? ' Run the same command again for the rest.' : ''}`,
    );
  else if (out !== '-') tell(`Wrote ${countOf(count, 'case')} to ${out}.`);
  if (rows === count) store.remove();
  if (failures === count) process.exitCode ??= refusals === count ? EXIT.badInput : EXIT.solverFailed;
}

async function run(source: string, flags: SweepFlags): Promise<void> {
  const { out = '-' } = flags;
  if (/\.(xlsx?|mat|parquet|h5|svg|bdf(\.csv)?)$/i.test(out))
    throw new InputError(`--out writes .csv or .json, and cannot write ${out}.`);
  const slurm = slurmOptionsOf(flags);
  const size = flags.workers === undefined ? undefined : readCount('--workers', flags.workers);
  const job: Job = { source: findDiagram(source), load: loadOptionsOf(flags), options: sweepOptionsOf(flags) };
  const canResume = out !== '-' && (!existsSync(out) || statSync(out).isFile());
  const workers = new Workers(job, slurm ? 1 : size);
  let store: Store | undefined;
  try {
    const outline = await workers.outline();
    refuseOverwrite([out], outline.inputs);
    const folder = canResume ? resolve(`${out}.parts`) : mkdtempSync(join(tmpdir(), 'cellwire-sweep-'));
    store = Store.open(folder, { ...outline, job, origin: process.cwd() }, canResume && Boolean(flags.restart));
    for (const note of outline.notes) tell(`note: ${note}`);
    const done = store.countDone();
    if (done > 0) tell(`Resuming, with ${done} of ${countOf(outline.count, 'case')} done.`);
    if (slurm) {
      await workers.close();
      await runOnSlurm(store, slurm);
    } else await runParts(workers, store, store.missing());
    conclude(out, store, canResume);
  } finally {
    await workers.close();
    // A sweep that was refused before it had begun leaves nothing behind.
    if (!canResume || store?.files().length === 1) store?.remove();
  }
}

export function addSweepCommand(program: Command): void {
  const command = program
    .command('sweep')
    .description('run a diagram for many values, with a row of results for each')
    .argument('<diagram>', 'a file, or the name of a bundled example');
  addSweepOptions(command).action(run);
}
