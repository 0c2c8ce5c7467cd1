import { EXAMPLES } from '../../cli/edit/protocol.ts';
import { asReference, type Diagram, declarationOf } from '../../core/diagram.ts';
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
const FEATURED = ['dfn-discharge.json', 'fast-charge.json', 'soc-estimation.json', 'dfn-thermal.json'];
const SHELVES = {
  featured: 'Start here',
  cells: 'Cells',
  systems: 'Packs and systems',
  loops: 'Estimation and control',
  custom: 'Custom blocks',
  modelPapers: 'Papers: models',
  observerPapers: 'Papers: estimation',
  controlPapers: 'Papers: control',
};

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

/** The types of its blocks, with those in its own subsystems and those that a parameter chooses. */
export function typesIn(diagram: Diagram): string[] {
  const chosen = Object.values(diagram.params ?? {})
    .map(declarationOf)
    .flatMap(({ kind, default: value, prefix = '' }) => {
      const { type } = asReference(value);
      return kind === 'model' && type ? [type, prefix + type] : [];
    });
  const inner = Object.values(diagram.subsystems ?? {}).flatMap(typesIn);
  return [...Object.values(diagram.blocks).map(({ type }) => type), ...chosen, ...inner];
}

/** `familyOf` gives a block type's family, or undefined for one that is not in the library. */
function shelfOf({ path, diagram }: Example, familyOf: (type: string) => string | undefined): keyof typeof SHELVES {
  const types = typesIn(diagram);
  const has = (family: string): boolean => types.some((type) => familyOf(type) === family);
  if (path.startsWith(`${EXAMPLES}/papers/`))
    return has('control') ? 'controlPapers' : has('observers') ? 'observerPapers' : 'modelPapers';
  if (FEATURED.includes(nameOf(path))) return 'featured';
  if (path.includes('custom') || diagram.modules) return 'custom';
  if (has('control') || has('observers')) return 'loops';
  if (!diagram.cell && !has('cell')) return 'systems';
  return /pack|module/.test(`${path} ${types}`) || has('vehicle') || has('discrete') ? 'systems' : 'cells';
}

export const loadExamples = (): Promise<Example[]> => examplesIn(EXAMPLES);

export function shelve(examples: readonly Example[], familyOf: (type: string) => string | undefined): Shelf[] {
  const rank = ({ path }: Example): number => FEATURED.indexOf(nameOf(path)) + 1 || FEATURED.length + 1;
  const ordered = examples.toSorted((a, b) => rank(a) - rank(b));
  return Object.entries(SHELVES)
    .map(([shelf, title]) => ({
      title,
      examples: ordered.filter((example) => shelfOf(example, familyOf) === shelf),
    }))
    .filter((shelf) => shelf.examples.length > 0);
}
