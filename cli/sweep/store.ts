import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../core/problems.ts';
import type { SweepRow } from '../../runtime/analysis/sweep/api.ts';
import { isFile, showPath, writeFile } from '../files.ts';
import { casesIn, type Job, type Outline, partsOf } from './job.ts';

export interface Study extends Outline {
  readonly job: Job;
  /** The working folder that the job's paths start from. */
  readonly origin: string;
}

const STUDY = 'study.json';
/** Every file that a sweep puts in its folder. Nothing else there is ever removed. */
const OURS = /^(study\.json|submission\.json|task-[\d_]+\.log|part-[0-9a-f]+-\d+\.json)(\..*\.new)?$/;

/** The folder in which an unfinished sweep keeps its parts. A file is there whole or not at all, so any process may die. */
export class Store {
  private constructor(
    readonly folder: string,
    readonly study: Study,
  ) {}

  /** Takes up the parts that an earlier run of the same sweep has left, unless `restart` throws them away. */
  static open(folder: string, study: Study, restart: boolean): Store {
    if (isFile(folder))
      throw new InputError(`The sweep keeps its parts in the folder ${showPath(folder)}, and a file has that name.`);
    const store = new Store(folder, study);
    const earlier = store.read<Study>(STUDY);
    const isOther = earlier !== undefined && earlier.fingerprint !== study.fingerprint;
    if (isOther && !restart && store.files().some((name) => name !== STUDY)) {
      throw new InputError({
        message: `${showPath(folder)} holds an unfinished sweep with other options or files.`,
        hint: 'Finish that one, choose another --out, or add --restart to throw it away.',
      });
    }
    if (restart) store.remove();
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw new InputError(
        `Cannot make the folder ${showPath(folder)} for the sweep's parts: ${(error as Error).message}.`,
      );
    }
    store.write(STUDY, study);
    return store;
  }

  static existing(folder: string): Store {
    const study = readJson<Study>(join(folder, STUDY));
    if (!study) throw new InputError(`${showPath(folder)} holds no sweep.`);
    return new Store(folder, study);
  }

  files(): string[] {
    return existsSync(this.folder) ? readdirSync(this.folder).filter((name) => OURS.test(name)) : [];
  }

  read<T>(name: string): T | undefined {
    return readJson(join(this.folder, name));
  }

  write(name: string, value: unknown): void {
    const path = join(this.folder, name);
    const draft = `${path}.${hostname()}-${process.pid}.new`;
    writeFile(draft, JSON.stringify(value));
    renameSync(draft, path);
  }

  /** Undefined for a part that is not done, or that was damaged. */
  rowsOf(part: number): readonly SweepRow[] | undefined {
    const rows = this.read<SweepRow[]>(this.nameOf(part));
    const [from, to] = casesIn(part, this.study.count);
    return Array.isArray(rows) && rows.length === to - from ? rows : undefined;
  }

  save(part: number, rows: readonly SweepRow[]): void {
    this.write(this.nameOf(part), rows);
  }

  missing(): number[] {
    return partsOf(this.study.count).filter((part) => !this.rowsOf(part));
  }

  /** How many cases are saved, judged by the files' names alone. */
  countDone(): number {
    const { count } = this.study;
    const names = new Set(this.files());
    const done = partsOf(count).filter((part) => names.has(this.nameOf(part)));
    return done.map((part) => casesIn(part, count)).reduce((total, [from, to]) => total + to - from, 0);
  }

  remove(): void {
    for (const name of this.files()) rmSync(join(this.folder, name), { force: true });
    if (existsSync(this.folder) && readdirSync(this.folder).length === 0) rmdirSync(this.folder);
  }

  private nameOf(part: number): string {
    return `part-${this.study.fingerprint}-${part}.json`;
  }
}

function readJson<T>(path: string): T | undefined {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    return undefined;
  }
}
