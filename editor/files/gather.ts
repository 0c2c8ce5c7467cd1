import { type Diagram, isJsonObject, type Json } from '../../core/diagram.ts';
import { readDiagram } from '../../formats/diagram.ts';
import { resolvePath } from '../../workspace/paths.ts';
import { host, ifPresent } from '../host/client.ts';
import { useModules } from './modules.ts';
import { isOurs, numbered, pathIn, relativePath } from './paths.ts';
import { sources } from './sources.ts';
import { baseFolder, useFile } from './state.ts';

const PROSE = new Set(['name', 'description', 'doc', 'notes', 'wires', 'record']);

/** A block may name a file in any parameter, so every text is a candidate, but for prose. */
function mapTexts(value: Json, change: (text: string) => string): Json {
  if (typeof value === 'string') return change(value);
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change));
  if (!isJsonObject(value)) return value;
  const isProse = (key: string): boolean => PROSE.has(key) && !(isJsonObject(value[key]) && 'type' in value[key]);
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, isProse(key) ? item : mapTexts(item, change)]),
  );
}

function filesNamedBy(diagram: Diagram, known: ReadonlyMap<string, string>, from?: string): string[] {
  const named: string[] = [];
  mapTexts(diagram as unknown as Json, (text) => {
    if (known.has(resolvePath(text, from))) named.push(resolvePath(text, from));
    return text;
  });
  return named;
}

function asSubsystem(bytes: Uint8Array): Diagram | undefined {
  try {
    return readDiagram(bytes);
  } catch {
    return undefined;
  }
}

/** Copies a file into a folder, under another name if its own is taken by other contents. */
async function copyInto(folder: string, wanted: string, source: string): Promise<[path: string, bytes: Uint8Array]> {
  const { bytes, version } = await host.read(source);
  for (let count = 1; ; count++) {
    const path = numbered(wanted.replace(/^(\.\.\/)+/, ''), count);
    const present = await ifPresent(host.read(pathIn(folder, path)));
    if (!present) await host.write(pathIn(folder, path), bytes, null);
    if (!present || present.version === version) return [path, bytes];
  }
}

/**
 * Readies a diagram to be saved in `folder`, so that it runs from there with nothing of the editor's. What it took
 * from an example, the user's library or a drop is copied beside it; its paths to other files are worked out anew.
 */
export async function gatherFiles(diagram: Diagram, folder: string): Promise<Diagram> {
  const base = baseFolder();
  const code = useModules.getState().sources.map((path) => [path, pathIn(base, path)] as const);
  const known = new Map([...sources, ...code, ...Object.entries(useFile.getState().borrowed)]);
  const moved = new Map<string, string>();
  const waiting = new Set([...filesNamedBy(diagram, known), ...code.map(([path]) => path)]);
  for (const path of waiting) {
    const source = known.get(path) as string;
    if (isOurs(source)) {
      const [copy, bytes] = await copyInto(folder, path, source);
      const inner = path.endsWith('.json') ? asSubsystem(bytes) : undefined;
      for (const named of inner ? filesNamedBy(inner, known, path) : []) waiting.add(named);
      if (copy !== path) moved.set(path, copy);
    } else if (isOurs(base) || (folder !== base && path !== source)) {
      moved.set(path, relativePath(folder, source));
    }
  }
  if (moved.size === 0) return diagram;
  return mapTexts(diagram as unknown as Json, (text) => {
    const path = moved.get(resolvePath(text));
    return path === undefined ? text : text.startsWith('.') && !path.startsWith('.') ? `./${path}` : path;
  }) as unknown as Diagram;
}
