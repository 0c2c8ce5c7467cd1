// The diagram at the end of a path of blocks, and how to edit it.
import { current } from 'immer';
import { type BlockReference, type Diagram, joinPath, own, splitPort } from '../../core/diagram.ts';
import {
  type Address,
  copyOf,
  defineSubsystem,
  diagramAt,
  type Edit,
  findSubsystem,
  mapWireEnds,
  type Sheet,
  type SheetEdit,
  setEntry,
  withPathsFrom,
} from '../../core/edits/index.ts';
import { resolvePath } from '../../workspace/paths.ts';
import { type DiagramKnowledge, findType, knowledgeOf, type Surroundings } from '../layout/knowledge.ts';
import type { Facts, TypeDescription } from './descriptions.ts';

export interface Level extends Surroundings {
  readonly path: readonly string[];
  readonly diagram: Diagram;
  readonly knowledge: DiagramKnowledge;
  readonly parent?: Level;
  /** The subsystem's type; empty for the document itself. */
  readonly type: string;
  /** The file that the subsystem was read from. */
  readonly file?: string;
  /** Where it is in the document. Undefined while it belongs to a library or a file. */
  readonly address?: Address;
  /** It is, or lies inside, the model of an observer or a controller, so its signals cannot be plotted. */
  readonly isInModel: boolean;
}

/** A type without its folder or prefix: `dfn` for `cell/dfn`, and `pack` for `parts/pack.json`. */
export const stemOf = (type: string): string => type.replace(/^.*\/|\.json$/g, '');

export const modelOf = (level: Level, block: string, param: string): BlockReference =>
  level.knowledge.model(block, param) ?? { type: '' };

function descend(parent: Level, step: string, root: Diagram, modelFacts: Facts): Level | undefined {
  const [block, param] = splitPort(step);
  if (!own(parent.diagram.blocks, block)) return undefined;
  const facts = param ? modelFacts : parent.facts;
  const prefix = joinPath(parent.prefix, block);
  const inspected = facts.blocks.get(prefix);
  const modelType = param && modelOf(parent, block, param).type;
  const description = modelType
    ? (findType(modelType, parent) ?? inspected?.description ?? { type: modelType, diagram: { blocks: {} } })
    : parent.knowledge.description(block);
  if (!description?.diagram) return undefined;
  const { type, diagram } = description;
  const home = parent.scopes.findIndex((scope) => own(scope.subsystems, type));
  const scopes = [diagram, ...(home < 0 ? [] : parent.scopes.slice(home))];
  const around = { library: parent.library, facts, prefix, scopes };
  return {
    ...around,
    parent,
    type,
    diagram,
    path: [...parent.path, step],
    knowledge: knowledgeOf(diagram, around),
    file: type.endsWith('.json') ? (inspected?.file ?? resolvePath(type, parent.file)) : undefined,
    address: parent.address && findSubsystem(root, parent.address, type),
    isInModel: parent.isInModel || param !== '',
  };
}

export interface Findings {
  readonly library: ReadonlyMap<string, TypeDescription>;
  readonly facts: Facts;
  /** Of the diagram that `withModelsInPlace` gives. */
  readonly modelFacts: Facts;
}

/** The level at `path`, or the deepest one on the way that still exists. */
export function levelAt(root: Diagram, path: readonly string[], { library, facts, modelFacts }: Findings): Level {
  const around = { library, facts, prefix: '', scopes: [root] };
  const knowledge = knowledgeOf(root, around);
  let level: Level = { ...around, path: [], diagram: root, knowledge, type: '', address: [], isInModel: false };
  for (const step of path) {
    const next = descend(level, step, root, modelFacts);
    if (!next) break;
    level = next;
  }
  return level;
}

/** The level as part of the document. One from a library or a file is copied in first, as are those around it. */
function claim(level: Level, root: Sheet['root']): Sheet {
  const { parent, file } = level;
  if (!parent) return { root, diagram: root, address: [] };
  const outer = claim(parent, root);
  let address = findSubsystem(current(root) as Diagram, outer.address, level.type);
  if (!address) {
    const copy = file ? withPathsFrom(level.diagram, (path) => resolvePath(path, file)) : level.diagram;
    const type = defineSubsystem(outer, `my-${stemOf(level.type)}`, copy);
    const [name, param] = splitPort(level.path[level.path.length - 1]);
    const block = outer.diagram.blocks[name];
    if (param) setEntry(block, 'params', param, { ...modelOf(parent, name, param), type });
    else block.type = type;
    address = [...outer.address, type];
  }
  return { root, diagram: diagramAt(root, address), address };
}

export const onLevel =
  (level: Level, ...edits: readonly SheetEdit[]): Edit =>
  (root) => {
    const sheet = claim(level, root);
    for (const edit of edits) edit(sheet);
  };

/** Puts each model on the way to a level in the place of the block that names it, so that it can be inspected. */
export const withModelsInPlace =
  (level: Level): Edit =>
  (root) => {
    const { parent } = level;
    if (!parent) return;
    const [name, param] = splitPort(level.path[level.path.length - 1]);
    if (param) {
      const { diagram } = claim(parent, root);
      diagram.blocks[name] = copyOf(modelOf(parent, name, param));
      mapWireEnds(diagram, (end) => (end.startsWith(`${name}.`) ? undefined : end));
    }
    withModelsInPlace(parent)(root);
  };
