import { isJsonObject, type Json } from '../../core/diagram.ts';
import { InputError, quote } from '../../core/problems.ts';
import type { Path } from './fields.ts';

export const showPath = (path: Path): string => path.map(quote).join(' > ');

/** Hand-edited files differ in case, spacing and American spelling. No two keys of the standard differ only so. */
const normalise = (key: string): string => key.toLowerCase().replace(/\s+/g, '').replace('ization', 'isation');

const identify = (path: Path): string => JSON.stringify(path.map(normalise));

/** A BPX file's JSON, which remembers the parts that were asked for. */
export class BpxDocument {
  private readonly taken = new Set<string>();
  private readonly opened = new Set<string>();

  constructor(private readonly root: Json) {}

  /** The value at `path`. A null counts as absent, since that is how Python writes an unset field. */
  peek(path: Path): Json | undefined {
    let value: Json | undefined = this.root;
    for (const [depth, key] of path.entries()) {
      if (value === undefined || value === null) return undefined;
      const parent = path.slice(0, depth);
      if (!isJsonObject(value)) throw new InputError(`${showPath(parent) || 'A BPX file'} must be a JSON object.`);
      const matches: string[] = Object.keys(value).filter((other) => normalise(other) === normalise(key));
      if (matches.length > 1) throw new InputError(`${showPath([...parent, key])} is there twice.`);
      value = matches.length > 0 ? value[matches[0]] : undefined;
    }
    return value ?? undefined;
  }

  take(path: Path): Json | undefined {
    this.taken.add(identify(path));
    for (let depth = 1; depth < path.length; depth++) this.opened.add(identify(path.slice(0, depth)));
    return this.peek(path);
  }

  keys(path: Path): string[] {
    const section = this.peek(path);
    return isJsonObject(section) ? Object.keys(section) : [];
  }

  /** The keys under `path` that nothing has asked for. */
  spareKeys(path: Path): string[] {
    const isKnown = (id: string): boolean => this.taken.has(id) || this.opened.has(id);
    return this.keys(path).filter((key) => !isKnown(identify([...path, key])));
  }

  /** The outermost parts that nothing has taken. */
  unused(path: Path = [], section: Json = this.root): Path[] {
    if (!isJsonObject(section)) return [];
    return Object.entries(section).flatMap(([key, value]) => {
      const inner = [...path, key];
      const id = identify(inner);
      if (value === null || this.taken.has(id)) return [];
      return this.opened.has(id) ? this.unused(inner, value) : [inner];
    });
  }
}
