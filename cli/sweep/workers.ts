import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { from, mergeMap, type Observable } from 'rxjs';
import { InputError } from '../../core/problems.ts';
import type { SweepRow } from '../../runtime/analysis/sweep/api.ts';
import { listCases } from '../../runtime/analysis/sweep/cases.ts';
import { PACKAGE_FOLDER } from '../files.ts';
import { casesIn, type Job, type Outline } from './job.ts';
import type * as worker from './worker.ts';

const MOST_WORKERS = 256;

export interface FinishedPart {
  readonly part: number;
  readonly rows: readonly SweepRow[];
}

/** Threads that run one job. Close them when it is done. */
export class Workers {
  private readonly pool: Piscina;
  private readonly size: number;
  private readonly count: number;
  private isClosed = false;

  constructor(job: Job, wanted = availableParallelism()) {
    if (!(Number.isInteger(wanted) && wanted >= 1)) throw new InputError('The workers must be a whole number from 1.');
    this.count = listCases(job.options).count;
    this.size = Math.min(wanted, this.count, MOST_WORKERS);
    this.pool = new Piscina({
      filename: pathToFileURL(join(PACKAGE_FOLDER, 'dist/sweep-worker.js')).href,
      name: 'run',
      workerData: job,
      minThreads: this.size,
      maxThreads: this.size,
      recordTiming: false,
    });
    // A thread that dies takes its task with it, and that is where the loss is dealt with.
    this.pool.on('error', () => undefined);
  }

  /** Has every thread compile the job. */
  async outline(): Promise<Outline> {
    const [answer] = await Promise.all(Array.from({ length: this.size }, () => this.call('outline', undefined)));
    if ('problems' in answer) throw new InputError(answer.problems);
    return answer;
  }

  /** In the order in which they finish. */
  run(parts: readonly number[]): Observable<FinishedPart> {
    const runPart = async (part: number): Promise<FinishedPart> => ({
      part,
      rows: await this.runCases(...casesIn(part, this.count)),
    });
    return from(parts).pipe(mergeMap(runPart, 2 * this.size));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.pool.destroy();
  }

  /** If a thread dies, its cases are run again one by one, and a case that kills a second thread has failed. */
  private async runCases(first: number, end: number, isRetry = false): Promise<SweepRow[]> {
    try {
      return await this.call('run', [first, end]);
    } catch (error) {
      if (this.isClosed) return [];
      if (isRetry) return [await this.call('fail', [first, `It ended its worker: ${(error as Error).message}`])];
      const rows: SweepRow[] = [];
      for (let index = first; index < end && !this.isClosed; index++)
        rows.push(...(await this.runCases(index, index + 1, true)));
      return rows;
    }
  }

  private call<Name extends keyof typeof worker>(
    name: Name,
    input: Parameters<(typeof worker)[Name]>[0],
  ): ReturnType<(typeof worker)[Name]> {
    return this.pool.run(input, { name }) as ReturnType<(typeof worker)[Name]>;
  }
}
