import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { describe, it } from 'vitest';

export const root = resolve(import.meta.dirname, '../..');
const dataFolder = process.env.CELLWIRE_DATA ?? resolve(root, '../shared/data');

export const dataFile = (...parts) => join(dataFolder, ...parts);

export const findProgram = (...names) =>
  names
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

/** A `describe` for suites that need something outside the repository. Without it they skip, or in CI they fail. */
export function describeIf(present, whatIsMissing) {
  if (present) return describe;
  return (name) =>
    describe(name, () => {
      it(`needs ${whatIsMissing}`, (context) => {
        if (process.env.CELLWIRE_NO_SKIP) throw new Error(`Missing: ${whatIsMissing}`);
        console.warn(`Skipped "${name}": needs ${whatIsMissing}`);
        context.skip();
      });
    });
}

export const describeWithData = describeIf(existsSync(dataFolder), 'the reference data (set CELLWIRE_DATA)');
