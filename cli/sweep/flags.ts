import { type Command, Option } from 'commander';
import { InputError } from '../../core/problems.ts';
import type { SweepOptions } from '../../runtime/analysis/sweep/api.ts';
import { readVariation, splitList } from '../forms.ts';
import {
  addDiagramOptions,
  addSolverOptions,
  collect,
  type DiagramFlags,
  readCount,
  readSeed,
  readValue,
  type SolverFlags,
  solverSettingsOf,
  splitAssignment,
} from '../options.ts';
import type { SlurmOptions } from './slurm.ts';

export interface SweepFlags extends DiagramFlags, SolverFlags, Pick<SweepOptions, 'sampling'> {
  readonly vary?: readonly string[];
  readonly samples?: string;
  readonly seed?: string;
  readonly result?: readonly string[];
  readonly out?: string;
  readonly workers?: string;
  readonly restart?: boolean;
  readonly slurm?: boolean;
  readonly partition?: string;
  readonly time?: string;
  readonly tasks?: string;
  readonly sbatch?: readonly string[];
  readonly wait: boolean;
}

const DEFAULT_TASKS = '16';

const FORMS = `
Forms of --vary:
  NAME=A,B,C                 a list
  NAME=LOW:HIGH:COUNT[:log]  a list of evenly spaced values
  NAME=LOW:HIGH[:log]        sampled uniformly
  NAME=normal(MEAN,SD)       sampled from a normal distribution`;

export function addSweepOptions(command: Command): Command {
  command
    .optionsGroup('Cases:')
    .option('--vary <name=values>', 'a parameter and its values, in one of the forms below (repeatable)', collect)
    .option('--samples <n>', 'how many times to sample the ranges and distributions')
    .addOption(
      new Option('--sampling <kind>', 'a Latin hypercube (the default), or Monte Carlo').choices(['latin', 'random']),
    )
    .option('--seed <n>', 'for the samples')
    .optionsGroup('Results:')
    .option(
      '--result <measure>',
      'a signal, a report, or first, min, max, mean, rms or integral(SIGNAL) (repeatable)',
      collect,
    )
    .option('--out <file>', 'write the table, as .csv or .json; by default CSV goes to standard output')
    .option('--restart', 'throw away what an unfinished sweep has left, instead of resuming it')
    .option('--workers <n>', 'threads: by default one for each core, or with --slurm one for each task')
    .optionsGroup('Slurm:')
    .option('--slurm', 'run the cases as a job array')
    .option('--partition <name>', 'the partition to run in')
    .option('--time <limit>', "each task's time limit, as Slurm writes it")
    .option('--tasks <n>', `the size of the array; by default ${DEFAULT_TASKS}`)
    .option('--sbatch <option>', 'any other option for sbatch, as in --sbatch=--account=lab (repeatable)', collect)
    .option('--no-wait', 'submit and return; the same command collects the results later')
    .addHelpText('after', FORMS);
  return addSolverOptions(addDiagramOptions(command.optionsGroup('Diagram:')));
}

export function sweepOptionsOf(flags: SweepFlags): SweepOptions {
  const { vary, samples, sampling, seed, result } = flags;
  if (!vary) throw new InputError({ message: 'Nothing is varied.', hint: 'Add --vary NAME=A,B,C.' });
  return {
    vary: vary.map((text) => readVariation('--vary', ...splitAssignment('--vary', text, 'NAME=A,B,C'), readValue)),
    samples: samples === undefined ? undefined : readCount('--samples', samples),
    sampling: sampling ?? 'latin',
    seed: readSeed(seed),
    results: result?.flatMap((text) => splitList(text, ',')),
    solver: solverSettingsOf(flags),
  };
}

export function slurmOptionsOf({
  slurm,
  partition,
  time,
  tasks,
  sbatch,
  wait,
  workers,
  out = '-',
}: SweepFlags): SlurmOptions | undefined {
  if (!slurm) {
    const [stray] = Object.entries({ partition, time, tasks, sbatch, 'no-wait': !wait }).filter(([, value]) => value);
    if (stray) throw new InputError(`--${stray[0]} is for a sweep with --slurm.`);
    return undefined;
  }
  if (out === '-') throw new InputError('--slurm needs --out, a file in a folder that the nodes share.');
  const named = Object.entries({ partition, time, 'cpus-per-task': workers }).filter(
    ([, value]) => value !== undefined,
  );
  const args = [...named.map(([name, value]) => `--${name}=${value}`), ...(sbatch ?? [])];
  return { tasks: readCount('--tasks', tasks ?? DEFAULT_TASKS), args, wait };
}
