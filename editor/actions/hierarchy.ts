import { asReference, type Diagram, declarationOf, own } from '../../core/diagram.ts';
import { freeKey, group, retyped, setParam, setType, standAlone, ungroup } from '../../core/edits/index.ts';
import { boundsOf } from '../layout/geometry.ts';
import { findType } from '../layout/knowledge.ts';
import type { ParamDescription, TypeDescription } from '../state/descriptions.ts';
import { edit, useDocument } from '../state/document.ts';
import { editDrawing, editLevel, openLevel } from '../state/drawing.ts';
import { type Level, levelAt, onLevel, stemOf } from '../state/level.ts';
import { notify } from '../state/notices.ts';
import { shell } from '../state/shell.ts';
import { openPath, select, useView } from '../state/view.ts';
import { paletteOf } from './adding.tsx';
import { selectedBoxes } from './arranging.ts';

/** The selected block's name, if there is just one. */
export function onlyBlock(): string | undefined {
  const { blocks } = useView.getState().selection;
  return blocks.length === 1 && own(openLevel().diagram.blocks, blocks[0]) ? blocks[0] : undefined;
}

/** The step of a path that leads into a block: its insides, or else its model. */
export function wayInto(name: string | undefined, level = openLevel()): string | undefined {
  const description = name === undefined ? undefined : level.knowledge.description(name);
  if (description?.diagram) return name;
  const model = Object.entries(description?.params ?? {}).find(([, { kind }]) => kind === 'model');
  return model && `${name}.${model[0]}`;
}

export function enter(step: string | undefined): void {
  if (step) openPath([...openLevel().path, step]);
}

export function leave(): void {
  const { path } = openLevel();
  openPath(path.slice(0, -1));
  select({ blocks: path.slice(-1).map((step) => step.split('.')[0]) });
}

/** The subsystem that a command is about: the selected one, or else the open one. */
export function subsystemInHand(): Level | undefined {
  const [level, name] = [openLevel(), onlyBlock()];
  if (name === undefined || !level.knowledge.description(name)?.diagram) return level.parent && level;
  const { library, facts } = level;
  const inner = levelAt(useDocument.getState().diagram, [...level.path, name], { library, facts, modelFacts: facts });
  return inner.path.length > level.path.length ? inner : undefined;
}

export function makeOwn(level = subsystemInHand()): void {
  if (level === openLevel()) editLevel('Make own copy');
  else if (level) edit('Make own copy', onLevel(level));
}

export async function saveToLibrary(): Promise<void> {
  const level = subsystemInHand();
  if (!level) return;
  const type = await shell.saveSubsystem(stemOf(level.type), standAlone(level.diagram, level.scopes.slice(1)));
  if (type) notify(`Saved to your library as ${type}.`);
}

export function groupSelection(): void {
  const name = freeKey('subsystem', openLevel().diagram.blocks);
  const { x, y } = boundsOf(selectedBoxes());
  if (!editDrawing('Group', group(useView.getState().selection, name, [x, y]))) return;
  select({ blocks: [name] });
  useView.setState({ renaming: name });
}

export function ungroupSelection(): void {
  const [name, before] = [onlyBlock(), openLevel().diagram.blocks];
  if (name === undefined || !editDrawing('Ungroup', ungroup(name))) return;
  select({ blocks: Object.keys(openLevel().diagram.blocks).filter((id) => id === name || !own(before, id)) });
}

const portNames = ({ inputs, outputs }: Pick<Diagram, 'inputs' | 'outputs'>): string[] => [
  ...Object.keys(inputs ?? {}),
  ...Object.keys(outputs ?? {}),
];

/** The types that could stand in for one: those with its prefix, as `cell/`, and subsystems with much the same ports. */
export function variantsOf(description: TypeDescription, level: Level): TypeDescription[] {
  const prefixOf = (type: string): string | undefined => /^[^/.]+\/(?!.*\.json$)/.exec(type)?.[0];
  const ports = portNames(description.ports);
  const isAlike = (other: TypeDescription): boolean => {
    const shared = portNames(other.ports).filter((name) => ports.includes(name)).length;
    return !!other.diagram && !!description.diagram && shared >= 3 && shared >= ports.length / 2;
  };
  const all = paletteOf(level);
  const prefix = prefixOf(description.type) ?? prefixOf(all.find((it) => prefixOf(it.type) && isAlike(it))?.type ?? '');
  const isFilter = (it: TypeDescription): boolean => it.family === 'observers' && 'model' in it.params;
  return all.filter((other) => {
    if (other.type === description.type || (isFilter(description) && isFilter(other))) return true;
    return prefixOf(other.type) ? prefixOf(other.type) === prefix : isAlike(other);
  });
}

/** The types that a `model` parameter can name, as they are written. */
export function modelOptions({ prefix, options = [] }: ParamDescription, level: Level): string[] {
  const passedOn = level.scopes.flatMap(({ params = {} }) =>
    Object.keys(params).flatMap((name) => (declarationOf(params[name]).kind === 'model' ? [`$${name}`] : [])),
  );
  const types = paletteOf(level).flatMap(({ type, family, diagram }) => {
    if (prefix && type.startsWith(prefix)) return [type.slice(prefix.length)];
    return (prefix ? family === 'subsystems' : diagram) ? [type] : [];
  });
  return [...new Set([...options, ...types, ...(prefix ? [] : passedOn)])];
}

/** Gives an observer or a controller another model, which keeps the parameters that both have. */
export function swapModel(name: string, type: string): void {
  const level = openLevel();
  const accepted = Object.keys(findType(type, level)?.params ?? {});
  const model = retyped(asReference(own(level.diagram.blocks[name].params, 'model')), type, accepted);
  editLevel(`Change model to ${type}`, setParam(name, 'model', Object.keys(model).length > 1 ? { ...model } : type));
}

export function swapType(name: string, type: string): void {
  const accepted = Object.keys(findType(type, openLevel())?.params ?? {});
  editDrawing(`Change to ${type}`, setType(name, type, accepted));
}
