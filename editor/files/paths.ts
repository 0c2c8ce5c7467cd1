import { EXAMPLES } from '../../cli/edit/protocol.ts';
import { resolvePath } from '../../workspace/paths.ts';

export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

export const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/'))) || '/';

const withSlash = (folder: string): string => (folder.endsWith('/') ? folder : `${folder}/`);

export const pathIn = (folder: string, path: string): string => resolvePath(path, withSlash(folder));

export const isWithin = (folder: string, path: string): boolean => withSlash(path).startsWith(withSlash(folder));

export const isExample = (path: string): boolean => path.startsWith(EXAMPLES);

/** An example, or something in the editor's own folder: nothing that a saved diagram can point to. */
export const isOurs = (path: string): boolean => path.startsWith('@');

/** The way from a folder to a file. To another drive there is none, and the path stays whole. */
export function relativePath(folder: string, path: string): string {
  const [from, to] = [withSlash(folder).split('/').slice(0, -1), path.split('/')];
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return shared === 0 ? path : [...from.slice(shared).map(() => '..'), ...to.slice(shared)].join('/');
}

/** `data.csv`, then `data-2.csv` and so on. */
export const numbered = (path: string, count: number): string =>
  count < 2 ? path : path.replace(/(?<=[^/.])(\.[^/]*)?$/, `-${count}$1`);

/** Any text as a file's name that every system accepts. */
export const slug = (text: string): string =>
  text
    .match(/[\p{L}\p{N}]+/gu)
    ?.join('-')
    .toLowerCase()
    .slice(0, 80) ?? 'untitled';
