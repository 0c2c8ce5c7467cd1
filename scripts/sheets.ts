// The shipped diagrams as the editor would draw them, for the layout script and its test.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { loadProject } from '../cli/load.ts';
import type { Diagram } from '../core/diagram.ts';
import { type Address, standAlone } from '../core/edits/index.ts';
import { knowledgeOf } from '../editor/layout/knowledge.ts';
import { type Shape, shapesOf } from '../editor/layout/shapes.ts';
import { describeInspection, describeLibrary } from '../editor/state/descriptions.ts';
import { parseJson } from '../formats/json.ts';
import { inspect } from '../runtime/index.ts';

const FOLDER = resolve(import.meta.dirname, '../diagrams');
/** A subsystem has no cell of its own, and some of its blocks need one to tell their ports. */
const ANY_CELL = 'lg-m50';

export const shippedDiagrams = (): string[] =>
  readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.json') && !/^cells[/\\]/.test(name))
    .map((name) => join(FOLDER, name))
    .filter((file) => 'blocks' in (parseJson(readFileSync(file, 'utf8'), file) as object))
    .sort();

export interface DrawnSheet {
  readonly address: Address;
  readonly diagram: Diagram;
  readonly shapes: ReadonlyMap<string, Shape>;
}

/** A file's diagram and each of its own subsystems. Custom modules are run only for shipped files, or on `trust`. */
export async function sheetsOf(file: string, trust = resolve(file).startsWith(FOLDER)): Promise<DrawnSheet[]> {
  const { diagram: root, environment } = await loadProject(resolve(file), { trust });
  const library = describeLibrary(environment.library);
  const visit = (address: Address, scopes: readonly Diagram[]): DrawnSheet[] => {
    const [diagram, ...around] = scopes;
    const alone = { cell: root.cell ?? ANY_CELL, ...standAlone(diagram, around) };
    const facts = describeInspection(inspect(alone, environment));
    const shapes = shapesOf(diagram, knowledgeOf(diagram, { library, facts, prefix: '', scopes }));
    const inner = Object.entries(diagram.subsystems ?? {});
    return [{ address, diagram, shapes }, ...inner.flatMap(([name, it]) => visit([...address, name], [it, ...scopes]))];
  };
  return visit([], [root]);
}
