import { createHash, randomUUID } from 'node:crypto';
import { mkdir, open, readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { type FolderEntry, HostError, MAX_FILE_BYTES, STATUS } from './protocol.ts';

/** A version names the bytes and not their date, so a file that was only touched has not changed. */
export const versionOf = (bytes: Uint8Array | string): string => createHash('sha256').update(bytes).digest('hex');

/** Cheap to ask for often: it changes whenever the file may have. */
export async function stampOf(file: string): Promise<string> {
  const { ino, size, mtimeMs } = await stat(file);
  return `${ino} ${size} ${mtimeMs}`;
}

export function refuseSize(name: string): never {
  throw new HostError(STATUS.tooLarge, `${name} is larger than the editor's limit of ${MAX_FILE_BYTES / 2 ** 20} MiB.`);
}

export async function readBytes(file: string): Promise<Buffer<ArrayBuffer>> {
  const stats = await stat(file);
  if (!stats.isFile()) throw new HostError(STATUS.badRequest, `${file} is not a file.`);
  if (stats.size > MAX_FILE_BYTES) refuseSize(file);
  return (await readFile(file)) as Buffer<ArrayBuffer>;
}

/** A crash at any moment leaves either the old file or the new one. */
async function writeAtomically(file: string, bytes: Uint8Array, mode: number | undefined): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  const temporary = join(dirname(file), `.${basename(file).slice(0, 60)}.${randomUUID()}.tmp`);
  try {
    const handle = await open(temporary, 'wx');
    try {
      await handle.writeFile(bytes);
      if (mode !== undefined) await handle.chmod(mode);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(temporary, file);
  } finally {
    await rm(temporary, { force: true });
  }
}

let lastWrite: Promise<unknown> = Promise.resolve();

/**
 * Writes a file if it is still at the `expected` version: `null` for no file, undefined for any.
 * Writes take turns, so that two tabs cannot both pass the check.
 */
export function writeBytes(file: string, bytes: Uint8Array, expected?: string | null): Promise<string> {
  const write = async (): Promise<string> => {
    const stats = await stat(file).catch(() => undefined);
    if (stats && expected === null) throw new HostError(STATUS.changed, `${basename(file)} already exists.`);
    if (stats && expected && versionOf(await readBytes(file)) !== expected) {
      throw new HostError(STATUS.changed, `${basename(file)} was changed outside the editor.`);
    }
    // Renaming would replace a read-only file without complaint.
    if (stats && !(stats.mode & 0o222)) throw new HostError(STATUS.forbidden, `${basename(file)} is read-only.`);
    await writeAtomically(file, bytes, stats?.mode);
    return versionOf(bytes);
  };
  const turn = lastWrite.then(write, write);
  lastWrite = turn;
  return turn;
}

export async function listFolder(folder: string): Promise<FolderEntry[]> {
  const names = (await readdir(folder)).filter((name) => !name.startsWith('.') && name !== 'node_modules');
  const entries = await Promise.all(
    names.map(async (name) => {
      const stats = await stat(join(folder, name)).catch(() => undefined);
      return stats ? [{ name, isFolder: stats.isDirectory(), modified: stats.mtimeMs }] : [];
    }),
  );
  return entries.flat().sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
}
