import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { followLinks, isInside } from '../../cli/edit/places.ts';

const MOST_FOLDERS = 200;
const MOST_RECENT = 10;

function readLists(file: string): { folders: string[]; recent: string[] } {
  try {
    const { folders, recent } = JSON.parse(readFileSync(file, 'utf8'));
    return { folders: [...folders].map(String), recent: [...recent].map(String) };
  } catch {
    return { folders: [], recent: [] };
  }
}

const withFirst = (item: string, list: readonly string[], longest: number): string[] =>
  [item, ...list.filter((other) => other !== item)].slice(0, longest);

/** The folders that the user has led the app to. The page cannot add to them: it can only have the user asked. */
export class Grants {
  private readonly lists: ReturnType<typeof readLists>;
  /** For reading only, and until the app closes. */
  private readonly answers = new Map<string, Promise<boolean>>();

  constructor(
    private readonly file: string,
    private readonly askToRead: (path: string) => Promise<boolean>,
  ) {
    this.lists = readLists(file);
  }

  get recent(): readonly string[] {
    return this.lists.recent;
  }

  covers(realPath: string): boolean {
    return this.lists.folders.some((folder) => isInside(folder, realPath));
  }

  async permits(realPath: string, use: 'read' | 'write'): Promise<boolean> {
    if (this.covers(realPath)) return true;
    if (use === 'write') return false;
    if (!this.answers.has(realPath)) this.answers.set(realPath, this.askToRead(realPath));
    return this.answers.get(realPath) ?? false;
  }

  /** Opens up the folder of a file that the user chose, and gives the file's real path. */
  async admit(path: string): Promise<string> {
    const real = await followLinks(path);
    this.lists.folders = withFirst(dirname(real), this.lists.folders, MOST_FOLDERS);
    this.store();
    return real;
  }

  noteRecent(path: string): void {
    this.lists.recent = withFirst(path, this.lists.recent, MOST_RECENT);
    this.store();
  }

  private store(): void {
    mkdirSync(dirname(this.file), { recursive: true });
    writeFileSync(this.file, JSON.stringify(this.lists, null, 2));
  }
}
