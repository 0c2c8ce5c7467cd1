import { EXAMPLES } from '../../cli/edit/protocol.ts';
import type { Diagram } from '../../core/diagram.ts';
import { readDiagram } from '../../formats/diagram.ts';
import { nameOf } from '../files/paths.ts';
import { host } from '../host/client.ts';

export interface Example {
  readonly path: string;
  readonly title: string;
  readonly diagram: Diagram;
}

export interface Shelf {
  readonly title: string;
  readonly examples: readonly Example[];
}

/** Cells are no diagrams, and library subsystems open from the palette. */
const PASSED_OVER = new Set(['cells', 'library']);
/** What a newcomer should see first. */
const FEATURED = ['dfn-discharge.json', 'fast-charge.json', 'soc-estimation.json'];
const SHELVES = ['Battery models', 'Estimation and control', 'Custom blocks', 'General systems', 'From the literature'];

async function examplesIn(folder: string): Promise<Example[]> {
  const found = await Promise.all(
    (await host.list(folder)).map(async ({ name, isFolder }): Promise<Example[]> => {
      const path = `${folder}/${name}`;
      if (isFolder) return PASSED_OVER.has(name) ? [] : examplesIn(path);
      if (!name.endsWith('.json')) return [];
      const { bytes } = await host.read(path);
      try {
        const diagram = readDiagram(bytes);
        // With ports and nothing to record, it is only a part of another example.
        return diagram.outputs && !diagram.record ? [] : [{ path, title: diagram.name ?? name, diagram }];
      } catch {
        // A cell or a table that lies beside the example that uses it.
        return [];
      }
    }),
  );
  return found.flat();
}

/** `familyOf` gives a block type's family, or undefined for one that is not in the library. */
function shelfOf({ path, diagram }: Example, familyOf: (type: string) => string | undefined): string {
  const [battery, estimation, custom, general, literature] = SHELVES;
  const types = Object.values(diagram.blocks).map(({ type }) => type);
  if (path.startsWith(`${EXAMPLES}/papers/`)) return literature;
  if (path.includes('custom') || diagram.modules) return custom;
  if (types.some((type) => /^(observers|control)$/.test(familyOf(type) ?? ''))) return estimation;
  return diagram.cell || types.some((type) => type.startsWith('cell/')) ? battery : general;
}

export const loadExamples = (): Promise<Example[]> => examplesIn(EXAMPLES);

export function shelve(examples: readonly Example[], familyOf: (type: string) => string | undefined): Shelf[] {
  const rank = ({ path }: Example): number => FEATURED.indexOf(nameOf(path)) + 1 || FEATURED.length + 1;
  const ordered = examples.toSorted((a, b) => rank(a) - rank(b));
  return SHELVES.map((title) => ({
    title,
    examples: ordered.filter((example) => shelfOf(example, familyOf) === title),
  })).filter((shelf) => shelf.examples.length > 0);
}
