import type { FileQuestion } from '../electron/bridge.ts';
import { desktop } from '../host/desktop.ts';
import { isOurs, relativePath } from './paths.ts';
import { browse } from './questions.ts';
import { borrowFile } from './sources.ts';
import { baseFolder, workingFolder } from './state.ts';

const KINDS = {
  cell: { title: 'Choose a BPX file', extensions: ['json'] },
  // Cyclers' exports go by any ending, even a channel's number.
  table: { title: 'Choose a data file', extensions: [] },
  subsystem: { title: 'Choose a subsystem', extensions: ['json'] },
  module: { title: 'Choose a module of custom blocks', extensions: ['ts', 'js', 'mts', 'mjs'] },
} as const;

export function pickFile(question: Omit<FileQuestion, 'folder'>): Promise<string | File | undefined> {
  return (desktop?.chooseFile ?? browse)({ ...question, folder: workingFolder() });
}

/** The path by which the document can name a file. An example lies in no folder of the user's, so there it is whole. */
export async function nameFromDocument(file: string | File): Promise<string> {
  if (typeof file !== 'string') return borrowFile(file);
  return isOurs(baseFolder()) ? file : relativePath(baseFolder(), file);
}

export async function chooseFile(kind: keyof typeof KINDS): Promise<string | undefined> {
  const file = await pickFile({ ...KINDS[kind], inPlace: kind === 'module' });
  const path = file && (await nameFromDocument(file));
  // Without the dot, a module's path could be a package's name.
  return path && kind === 'module' && !/^([./]|\w:)/.test(path) ? `./${path}` : path;
}
