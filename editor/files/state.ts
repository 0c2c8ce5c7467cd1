import { create } from 'zustand';
import { folderOf, isOurs, nameOf } from './paths.ts';

/** Where the document came from, and what saving it will take. */
export interface Origin {
  /** Undefined until a new diagram is saved. */
  readonly path?: string;
  /** Of the file when it was last read or written; undefined while there is none. */
  readonly version?: string;
  /** Its text at that time, whose comments a save keeps. */
  readonly original?: string;
  /** The document as it would have been written at that time. */
  readonly savedText: string;
  /** Files that the diagram names but that are not beside it yet, with where they are. Saving copies them. */
  readonly borrowed: Readonly<Record<string, string>>;
}

export interface FileState extends Origin {
  /** The host's folder. */
  readonly home: string;
  /** Whatever the address named has been opened. */
  readonly started: boolean;
  readonly dirty: boolean;
  readonly changedOutside: boolean;
}

export const useFile = create<FileState>(() => ({
  home: '',
  started: false,
  savedText: '',
  borrowed: {},
  dirty: false,
  changedOutside: false,
}));

/** What the document's relative paths start from. */
export function baseFolder(): string {
  const { path, home } = useFile.getState();
  return path ? folderOf(path) : home;
}

/** Where a file chooser starts. */
export const workingFolder = (): string => (isOurs(baseFolder()) ? useFile.getState().home : baseFolder());

export const titleOf = (path: string | undefined): string => (path ? nameOf(path) : 'Untitled');
