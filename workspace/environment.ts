import type { BlockType } from '../core/block.ts';
import type { Cell } from '../core/cell.ts';
import type { DataTable } from '../core/data-table.ts';
import type { Diagram } from '../core/diagram.ts';
import type { Environment } from '../core/environment.ts';
import { didYouMean, InputError, quote, within } from '../core/problems.ts';
import { readBpx } from '../formats/bpx/index.ts';
import { readDiagram } from '../formats/diagram.ts';
import { parseJson } from '../formats/json.ts';
import { readTable } from '../formats/tables/index.ts';
import { decodeText } from '../formats/text.ts';
import { BUILT_IN_CELLS } from './cells.ts';
import { createLibrary } from './library.ts';
import { resolvePath } from './paths.ts';

export interface EnvironmentOptions {
  /** The path has forward slashes, and is absolute or relative to the top diagram. Throws if it cannot be read. */
  read(path: string): Uint8Array;
  /** Block types beside the built-in ones. */
  readonly blocks?: readonly BlockType[];
}

function remember<T>(known: Map<string, T>, key: string, make: () => T): T {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

const looksLikePath = (name: string): boolean => /[./\\]/.test(name);

/** The built-in library and cells, and a user's files. Each file is parsed once: make another to see later changes. */
export function createEnvironment(options: EnvironmentOptions): Environment {
  const cells = new Map<string, Cell>();
  const tables = new Map<string, DataTable>();
  const subsystems = new Map<string, Diagram>();

  function parseFile<T>(file: string, parse: (bytes: Uint8Array) => T): T {
    let bytes: Uint8Array;
    try {
      bytes = options.read(file);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`Cannot read ${quote(file)}: ${error instanceof Error ? error.message : error}`);
    }
    return within({ file }, () => parse(bytes));
  }

  return {
    library: createLibrary(options.blocks),

    cell(nameOrPath, from) {
      const name = nameOrPath.toLowerCase();
      const builtIn = BUILT_IN_CELLS.get(name);
      if (builtIn) return remember(cells, name, () => readBpx(builtIn, name));
      if (!looksLikePath(nameOrPath)) {
        const message = `${quote(nameOrPath)} is neither a built-in cell nor the path of a BPX file.`;
        throw new InputError({ message, hint: didYouMean(name, BUILT_IN_CELLS.keys()) });
      }
      const file = resolvePath(nameOrPath, from);
      const title = file.slice(file.lastIndexOf('/') + 1);
      return remember(cells, `./${file}`, () =>
        parseFile(file, (bytes) => readBpx(parseJson(decodeText(bytes)), title)),
      );
    },

    table(path, from, answers) {
      const file = resolvePath(path, from);
      const key = JSON.stringify([file, answers]);
      return remember(tables, key, () => parseFile(file, (bytes) => readTable(bytes, answers)));
    },

    subsystem(path, from) {
      const file = resolvePath(path, from);
      return { file, diagram: remember(subsystems, file, () => parseFile(file, (bytes) => readDiagram(bytes, file))) };
    },
  };
}
