// Pieces of a diagram that stand on their own: what the clipboard holds, and what is saved to a library.
import { castDraft } from 'immer';
import { type Diagram, FORMAT_VERSION, own, type Placement, splitPort, type Wire } from '../diagram.ts';
import { namesIn } from './parameters.ts';
import {
  type Address,
  copyOf,
  diagramAt,
  findSubsystem,
  freeKey,
  freeName,
  isOwnPort,
  ownerOf,
  type Point,
  type Selection,
  type Sheet,
  setEntry,
} from './sheet.ts';

const pick = <T>(record: Readonly<Record<string, T>> | undefined, keys: readonly string[]): Record<string, T> =>
  Object.fromEntries(Object.entries(record ?? {}).filter(([key]) => keys.includes(key)));

const withoutEmptyFields = (diagram: Diagram): Diagram =>
  Object.fromEntries(
    Object.entries(diagram).filter(
      ([field, value]) => field === 'blocks' || typeof value !== 'object' || Object.keys(value).length > 0,
    ),
  ) as unknown as Diagram;

/** The selected blocks, ports and notes, with the wires between them. */
export function cutOut(diagram: Diagram, { blocks, notes }: Selection): Diagram {
  const ports = (side: string): string[] =>
    blocks.flatMap((name) => (splitPort(name)[0] === side ? [splitPort(name)[1]] : []));
  return withoutEmptyFields({
    inputs: pick(diagram.inputs, ports('inputs')),
    outputs: pick(diagram.outputs, ports('outputs')),
    blocks: pick(diagram.blocks, blocks),
    wires: (diagram.wires ?? []).filter(([from, to]) => [from, to].every((end) => blocks.includes(ownerOf(end)))),
    layout: pick(diagram.layout, blocks),
    notes: (diagram.notes ?? []).filter((_, index) => notes.includes(index)),
  });
}

/** Every text of a value that could name a subsystem: a block's type, or a `model` parameter. */
function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
}

/** `piece`, with the parameters and subsystems that it takes from the diagrams `around` it, nearest first. */
export function standAlone(piece: Diagram, around: readonly Diagram[]): Diagram {
  const visible = (field: 'params' | 'subsystems') => Object.assign({}, ...around.map((it) => it[field]).reverse());
  const [params, subsystems] = [visible('params'), visible('subsystems')];
  let result = piece;
  for (let size = 0; size !== JSON.stringify(result).length; ) {
    size = JSON.stringify(result).length;
    const users = [result.blocks, result.params, result.inputs, result.subsystems];
    result = {
      ...piece,
      params: { ...pick<never>(params, [...namesIn(users)]), ...piece.params },
      subsystems: { ...pick<never>(subsystems, textsIn(users)), ...piece.subsystems },
    };
  }
  return withoutEmptyFields({ format: FORMAT_VERSION, ...result });
}

function adoptDefinitions({ root, diagram, address }: Sheet, fragment: Diagram): Map<string, string> {
  const isVisible = (name: string): boolean =>
    [...address, ''].some((_, depth) => own(diagramAt(root, address.slice(0, depth)).params, name) !== undefined);
  for (const [name, entry] of Object.entries(fragment.params ?? {})) {
    if (!isVisible(name)) setEntry(diagram, 'params', name, entry);
  }
  const types = new Map<string, string>();
  for (const [type, subsystem] of Object.entries(fragment.subsystems ?? {})) {
    const find = (name: string): Address | undefined => findSubsystem(root as Diagram, address, name);
    const existing = find(type);
    // Inside itself, the same subsystem would never end.
    const isAround = existing?.every((name, depth) => address[depth] === name);
    if (existing && !isAround && JSON.stringify(diagramAt(root, existing)) === JSON.stringify(subsystem)) continue;
    const name = existing ? freeName(type, (wish) => find(wish) !== undefined) : type;
    setEntry(diagram, 'subsystems', name, subsystem);
    types.set(type, name);
  }
  return types;
}

/** Adds a fragment, moved by `offset` and renamed where names are taken. Gives the new name of each block and port. */
export function insertFragment(sheet: Sheet, fragment: Diagram, [dx, dy]: Point): Map<string, string> {
  const { diagram } = sheet;
  const types = adoptDefinitions(sheet, fragment);
  const names = new Map<string, string>();
  for (const [name, block] of Object.entries(fragment.blocks)) {
    const free = Object.hasOwn(diagram.blocks, name) ? freeKey(name, { ...fragment.blocks, ...diagram.blocks }) : name;
    diagram.blocks[free] = copyOf({ ...block, type: types.get(block.type) ?? block.type });
    names.set(name, free);
  }
  for (const side of ['inputs', 'outputs'] as const) {
    for (const [name, declaration] of Object.entries(fragment[side] ?? {})) {
      const free = freeKey(name, diagram[side]);
      setEntry(diagram, side, free, declaration);
      names.set(`${side}.${name}`, `${side}.${free}`);
    }
  }
  for (const [name, free] of names) {
    const [x, y, ...style]: Placement = own(fragment.layout, name) ?? [Number.NaN, 0];
    if (!Number.isNaN(x)) setEntry(diagram, 'layout', free, [x + dx, y + dy, ...style]);
  }
  const moved = (end: string): string =>
    isOwnPort(end) ? (names.get(end) ?? end) : `${names.get(ownerOf(end))}.${splitPort(end)[1]}`;
  const wires = (fragment.wires ?? [])
    .filter(([from, to]) => names.has(ownerOf(from)) && names.has(ownerOf(to)))
    .map(([from, to, ...label]): Wire => [moved(from), moved(to), ...label]);
  if (wires.length > 0) diagram.wires = [...(diagram.wires ?? []), ...castDraft(wires)];
  for (const { text, at } of fragment.notes ?? []) {
    diagram.notes = [...(diagram.notes ?? []), { text, at: [at[0] + dx, at[1] + dy] }];
  }
  return names;
}
