// The files that the document names: cells, tables and subsystems.
import { create } from 'zustand';
import { USER } from '../../cli/edit/protocol.ts';
import { own } from '../../core/diagram.ts';
import { host, ifPresent } from '../host/client.ts';
import type { FileAnswer, Surroundings } from '../worker/messages.ts';
import { isOurs, nameOf, numbered, pathIn } from './paths.ts';
import { baseFolder, useFile } from './state.ts';

/** Beside a diagram, the folder that takes copies of the user's saved subsystems. */
export const LIBRARY_PREFIX = 'my-library/';
export const LIBRARY_FOLDER = `${USER}/library`;
export const DROPPED_FOLDER = `${USER}/dropped`;

export const useSurroundings = create<Surroundings>(() => ({ revision: 0 }));

/** Where each file that a worker has read really is, by its path from the document. */
export const sources = new Map<string, string>();
/** How those files, and the modules' own, were when they were read. */
export const stamps = new Map<string, string>();

/** Has the workers read everything again. */
export function forgetSources(): void {
  stamps.clear();
  useSurroundings.setState(({ revision }) => ({ revision: revision + 1 }));
}

async function findSource(path: string): Promise<string> {
  const borrowed = own(useFile.getState().borrowed, path);
  if (borrowed) return borrowed;
  const beside = pathIn(baseFolder(), path);
  if (!path.startsWith(LIBRARY_PREFIX) || (await host.stamp(beside))) return beside;
  const saved = `${LIBRARY_FOLDER}/${nameOf(path)}`;
  return (await host.stamp(saved)) ? saved : beside;
}

export async function readSource(path: string): Promise<FileAnswer> {
  const source = await findSource(path);
  stamps.set(source, await host.stamp(source));
  try {
    const { bytes } = await host.read(source);
    sources.set(path, source);
    return bytes;
  } catch (error) {
    return (error as Error).message;
  }
}

/** Keeps a file from elsewhere until the document is saved, and gives the path by which the document can name it. */
export async function borrowFile(file: File): Promise<string> {
  const kept = `${DROPPED_FOLDER}/${crypto.randomUUID()}`;
  const version = await host.write(kept, file);
  const isPlaced = !isOurs(baseFolder());
  for (let count = 1; ; count++) {
    const path = numbered(file.name, count);
    const earlier = own(useFile.getState().borrowed, path);
    const present = await ifPresent(host.read(earlier ?? pathIn(baseFolder(), path)));
    if (present && present.version !== version) continue;
    if (present && (earlier || isPlaced)) await host.remove(kept);
    else useFile.setState(({ borrowed }) => ({ borrowed: { ...borrowed, [path]: kept } }));
    forgetSources();
    return path;
  }
}
