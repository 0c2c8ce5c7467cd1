// The entry of a sweep's threads. Each loads and compiles the job once.
import { createHash } from 'node:crypto';
import { isAbsolute } from 'node:path';
import { workerData } from 'piscina';
import { InputError, type Problem } from '../../core/problems.ts';
import { version } from '../../package.json';
import type { SweepRow } from '../../runtime/analysis/sweep/api.ts';
import { Sweep } from '../../runtime/analysis/sweep/sweep.ts';
import { isFile, readFile } from '../files.ts';
import { loadProject, type Project } from '../load.ts';
import type { Job, Outline } from './job.ts';

const job = workerData as Job;
let opened: Promise<{ project: Project; sweep: Sweep }> | undefined;

function open(): NonNullable<typeof opened> {
  opened ??= loadProject(job.source, job.load).then((project) => {
    try {
      return { project, sweep: new Sweep(project, job.options) };
    } catch (error) {
      throw project.locate(error, { solver: job.options.solver });
    }
  });
  return opened;
}

/** An error's class does not survive the way between threads, so faults in the input come back as values. */
export async function outline(): Promise<Outline | { problems: readonly Problem[] }> {
  try {
    const { project, sweep } = await open();
    const listed = job.options.vary.flatMap((variation) => ('values' in variation ? variation.values : []));
    const files = listed.filter((value): value is string => typeof value === 'string' && isAbsolute(value));
    const inputs = [...new Set([...project.inputs(), ...files])].filter(isFile);
    const hash = createHash('sha256').update(JSON.stringify([version, project.diagram, job.load.set, job.options]));
    for (const path of inputs) hash.update(readFile(path));
    return {
      count: sweep.count,
      columns: sweep.columns,
      notes: sweep.notes,
      inputs,
      fingerprint: hash.digest('hex').slice(0, 16),
    };
  } catch (error) {
    if (error instanceof InputError) return { problems: error.problems };
    throw error;
  }
}

export async function run([from, to]: readonly [number, number]): Promise<SweepRow[]> {
  const { sweep } = await open();
  return Array.from({ length: to - from }, (_, k) => sweep.run(from + k));
}

export const fail = async ([index, reason]: readonly [number, string]): Promise<SweepRow> =>
  (await open()).sweep.fail(index, reason);
