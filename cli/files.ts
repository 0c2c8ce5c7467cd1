import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { didYouMean, InputError } from '../core/problems.ts';

/** Both `cli/` and `dist/` lie directly in the package's folder. */
export const PACKAGE_FOLDER = resolve(import.meta.dirname, '..');
export const EXAMPLES = join(PACKAGE_FOLDER, 'diagrams');

const MAX_FILE_BYTES = 500e6;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  EBUSY: 'another program has it open',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the name is too long',
};

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';
const reasonOf = (error: unknown): string => REASONS[codeOf(error)] ?? (error as Error).message;

/** A path as it is best shown: from the working folder if it lies inside that, and otherwise in full. */
export function showPath(path: string): string {
  const near = relative('.', path);
  return near.startsWith('..') || isAbsolute(near) ? resolve(path) : near || '.';
}

export function isFile(path: string): boolean {
  return existsSync(path) && !statSync(path).isDirectory();
}

function filesIn(folder: string, recursive = false): string[] {
  try {
    return readdirSync(folder, { recursive, encoding: 'utf8' }).map((name) => name.replaceAll('\\', '/'));
  } catch {
    return [];
  }
}

function nearest(name: string, candidates: readonly string[]): string | undefined {
  const hint = didYouMean(name, candidates);
  return hint?.startsWith('Did') ? hint : undefined;
}

export function readFile(path: string): Uint8Array {
  try {
    const stats = statSync(path);
    if (stats.size > MAX_FILE_BYTES) throw new Error(`it is larger than ${MAX_FILE_BYTES / 1e6} MB`);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error('it is a device');
    return readFileSync(path);
  } catch (error) {
    const hint = codeOf(error) === 'ENOENT' ? nearest(basename(path), filesIn(dirname(path))) : undefined;
    throw new InputError({ message: `Cannot read ${showPath(path)}: ${reasonOf(error)}.`, hint });
  }
}

/** The user's file if there is one; otherwise a bundled one, by its `diagrams/...` path or its bare name. */
export function findDiagram(name: string): string {
  const own = [name, `${name}.json`].find(isFile);
  if (own) return resolve(own);
  const wanted = name.replaceAll('\\', '/').replace(/^(\.\/)?diagrams\/|\.json$/g, '');
  const bundled = filesIn(EXAMPLES, true).flatMap((file) => (file.endsWith('.json') ? [file.slice(0, -5)] : []));
  const match = bundled.find((file) => file === wanted) ?? bundled.find((file) => basename(file) === wanted);
  if (match) return join(EXAMPLES, `${match}.json`);
  if (existsSync(name)) throw new InputError(`Cannot read ${name}: ${REASONS.EISDIR}.`);
  const hint = nearest(basename(name), filesIn(dirname(name))) ?? nearest(wanted, bundled);
  throw new InputError({ message: `Cannot read ${name}: there is no such file or bundled example.`, hint });
}

/** Equal for two paths to one file, through links too. */
function identity(path: string): string {
  if (!existsSync(path)) return resolve(path);
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

const cannotWrite = (path: string, reason: string): InputError => new InputError(`Cannot write ${path}: ${reason}.`);

/** Refuses, before any work is done, outputs that are inputs, are each other, or cannot be written. */
export function refuseOverwrite(outputs: readonly (string | undefined)[], inputs: readonly string[]): void {
  const taken = new Map(inputs.map((path) => [identity(path), 'it is one of the input files']));
  for (const path of outputs) {
    if (path === undefined || path === '-') continue;
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory() || !/[^/\\]$/.test(path)) throw new Error(REASONS.EISDIR);
      accessSync(stats ? path : dirname(path), constants.W_OK);
      if (stats && !stats.isFile()) continue;
    } catch (error) {
      throw cannotWrite(path, codeOf(error) === 'ENOENT' ? REASONS.ENOTDIR : reasonOf(error));
    }
    const clash = taken.get(identity(path));
    if (clash) throw cannotWrite(path, clash);
    taken.set(identity(path), 'another output goes there');
  }
}

export interface Output {
  /** The reader has gone, as `head` does once it has its lines. Further writes are dropped. */
  readonly isAbandoned: boolean;
  write(text: string): void;
  close(): void;
}

const RETRY_MS = 2;

/** A file, or standard output for `-`. Writes block, so a slow reader holds the run back and memory stays flat. */
export function openOutput(path: string): Output {
  const attempt = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw cannotWrite(path === '-' ? 'to standard output' : path, reasonOf(error));
    }
  };
  const descriptor = path === '-' ? 1 : attempt(() => openSync(path, 'w'));
  const writeSome = (bytes: Uint8Array): number => {
    try {
      return writeSync(descriptor, bytes);
    } catch (error) {
      if (codeOf(error) === 'EAGAIN') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
      else if (['EPIPE', 'ECONNRESET', 'EOF'].includes(codeOf(error))) output.isAbandoned = true;
      else throw error;
      return 0;
    }
  };
  const output = {
    isAbandoned: false,
    write(text: string): void {
      const bytes = Buffer.from(text);
      for (let done = 0; done < bytes.length && !output.isAbandoned; )
        done += attempt(() => writeSome(bytes.subarray(done)));
    },
    close(): void {
      if (path !== '-') attempt(() => closeSync(descriptor));
    },
  };
  return output;
}

export function writeFile(path: string, text: string): void {
  const output = openOutput(path);
  output.write(text);
  output.close();
}
