import { castDraft } from 'immer';
import {
  type Block,
  type BlockReference,
  type BlockStyle,
  type Diagram,
  type Json,
  own,
  type Placement,
  splitPort,
} from '../diagram.ts';
import { removePort, renamePort } from './ports.ts';
import {
  checkName,
  copyOf,
  followSignals,
  isOwnPort,
  mapWireEnds,
  ownerOf,
  type Point,
  type Selection,
  type SheetEdit,
  setEntry,
  setField,
  wireId,
  withKeyRenamed,
} from './sheet.ts';

export const addBlock =
  (name: string, block: Block, at: Point): SheetEdit =>
  ({ diagram }) => {
    checkName(name, diagram.blocks);
    diagram.blocks[name] = copyOf(block);
    setEntry(diagram, 'layout', name, at);
  };

/** Removes blocks with their wires and recordings, and wires, ports and notes. */
export const removeParts =
  ({ blocks, wires, notes }: Selection): SheetEdit =>
  (sheet) => {
    const { diagram } = sheet;
    if (diagram.wires) diagram.wires = diagram.wires.filter((wire) => !wires.includes(wireId(wire)));
    const keptNotes = diagram.notes?.filter((_, index) => !notes.includes(index));
    setField(diagram, 'notes', keptNotes?.length ? keptNotes : undefined);
    for (const name of blocks) {
      if (isOwnPort(name)) removePort(name)(sheet);
      else delete diagram.blocks[name];
      setEntry(diagram, 'layout', name, undefined);
    }
    const unlessRemoved = (path: string): string | undefined =>
      blocks.includes(path.split('.')[0]) ? undefined : path;
    mapWireEnds(diagram, unlessRemoved);
    followSignals(sheet, unlessRemoved);
  };

/** Renames a block, or one of the diagram's own ports, wherever it is named. */
export const rename =
  (from: string, to: string): SheetEdit =>
  (sheet) => {
    const { diagram } = sheet;
    if (isOwnPort(from)) return renamePort(from, to)(sheet);
    if (from === to) return;
    checkName(to, diagram.blocks);
    diagram.blocks = withKeyRenamed(diagram.blocks, from, to);
    if (diagram.layout) diagram.layout = withKeyRenamed(diagram.layout, from, to);
    const renamed = (path: string): string => (path.startsWith(`${from}.`) ? to + path.slice(from.length) : path);
    mapWireEnds(diagram, renamed);
    followSignals(sheet, renamed);
  };

export const place =
  (placements: Readonly<Record<string, Placement>>): SheetEdit =>
  ({ diagram }) => {
    if (Object.keys(placements).length > 0) diagram.layout = { ...diagram.layout, ...castDraft(placements) };
  };

/** The same place with some of its style changed. What is left at its default is not written. */
export function restyled([x, y, style]: Placement, change: BlockStyle): Placement {
  const { flip, stubs = [] } = { ...style, ...change };
  return flip || stubs.length > 0 ? [x, y, { ...(flip && { flip }), ...(stubs.length > 0 && { stubs }) }] : [x, y];
}

/** Mirrors blocks, so that their signals run from right to left, or back again. */
export const flip =
  (names: readonly string[]): SheetEdit =>
  ({ diagram }) => {
    for (const name of names) {
      const placement: Placement = own(diagram.layout, name) ?? [0, 0];
      setEntry(diagram, 'layout', name, restyled(placement, { flip: !placement[2]?.flip }));
    }
  };

/** Whether the wire into an input is drawn as a stub at each end. */
export const hasStubs = (layout: Diagram['layout'], input: string): boolean =>
  own(layout, ownerOf(input))?.[2]?.stubs?.includes(splitPort(input)[1]) ?? false;

export const setStubs =
  (inputs: readonly string[], areStubs: boolean): SheetEdit =>
  ({ diagram }) => {
    for (const input of inputs) {
      const [owner, port] = [ownerOf(input), splitPort(input)[1]];
      const placement: Placement = own(diagram.layout, owner) ?? [0, 0];
      const others = placement[2]?.stubs?.filter((name) => name !== port) ?? [];
      setEntry(diagram, 'layout', owner, restyled(placement, { stubs: areStubs ? [...others, port] : others }));
    }
  };

/** `undefined` goes back to the default. */
export const setParam =
  (block: string, name: string, value: Json | undefined): SheetEdit =>
  ({ diagram }) =>
    setEntry(diagram.blocks[block], 'params', name, value);

export const setBlockField = <Field extends 'description' | 'cell' | 'cellValues' | 'when' | 'copies' | 'each'>(
  block: string,
  field: Field,
  value: Block[Field],
) => (({ diagram }) => setField(diagram.blocks[block], field, value)) satisfies SheetEdit;

/** The same reference to another type, with those of its parameters that the new type has too. */
export function retyped<R extends BlockReference>(reference: R, type: string, accepted: readonly string[]): R {
  const kept = Object.entries(reference.params ?? {}).filter(([name]) => accepted.includes(name));
  const result = { ...reference, type };
  setField(result, 'params', kept.length > 0 ? Object.fromEntries(kept) : undefined);
  return result;
}

/** Swaps a block's type. Its wires stay, and so do recordings of its ports. */
export const setType =
  (name: string, type: string, accepted: readonly string[]): SheetEdit =>
  ({ diagram }) => {
    diagram.blocks[name] = castDraft(retyped(diagram.blocks[name] as Block, type, accepted));
  };

/** Wires an output to an input, in place of whatever fed it. Blocks that a `when` switches may share an input. */
export const connect =
  (from: string, to: string): SheetEdit =>
  ({ diagram }) => {
    const isSwitched = (end: string): boolean => diagram.blocks[splitPort(end)[0]]?.when !== undefined;
    const wires = diagram.wires ?? [];
    if (wires.some((wire) => wire[0] === from && wire[1] === to)) return;
    const others = wires.filter(([source, target]) => target !== to || (isSwitched(source) && isSwitched(from)));
    diagram.wires = [...others, [from, to]];
  };

export const labelWire =
  (id: string, label: string): SheetEdit =>
  ({ diagram }) => {
    diagram.wires = diagram.wires?.map((wire) => {
      if (wireId(wire) !== id) return wire;
      return label ? [wire[0], wire[1], label] : [wire[0], wire[1]];
    });
  };

/** Changes a note, or adds one at the index past the last. */
export const setNote =
  (index: number, change: { readonly text?: string; readonly at?: Point }): SheetEdit =>
  ({ diagram }) => {
    diagram.notes ??= [];
    const { text = '', at = [0, 0] } = { ...diagram.notes[index], ...change };
    diagram.notes[index] = { text, at: [at[0], at[1]] };
  };
