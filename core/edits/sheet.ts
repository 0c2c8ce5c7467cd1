import type { Draft } from 'immer';
import { type Diagram, joinPath, own, splitPort, type Wire } from '../diagram.ts';
import { InputError, quote } from '../problems.ts';
import type { Edit } from './history.ts';

/** The names under `subsystems` that lead from the top of a document to one of its diagrams. */
export type Address = readonly string[];

/** One diagram of a document that is being edited. */
export interface Sheet {
  readonly root: Draft<Diagram>;
  readonly diagram: Draft<Diagram>;
  readonly address: Address;
}

export type SheetEdit = (sheet: Sheet) => void;

export type Side = 'inputs' | 'outputs';

export type Point = readonly [x: number, y: number];

/** Some parts of one diagram. */
export interface Selection {
  /** The diagram's own ports count, as `inputs.NAME` and `outputs.NAME`. */
  readonly blocks: readonly string[];
  /** By `wireId`. */
  readonly wires: readonly string[];
  readonly notes: readonly number[];
}

export function diagramAt<D extends Diagram | Draft<Diagram>>(root: D, address: Address): D {
  return address.reduce((diagram, name) => diagram.subsystems?.[name] as D, root);
}

export const onSheet =
  (address: Address, ...edits: readonly SheetEdit[]): Edit =>
  (root) => {
    for (const edit of edits) edit({ root, address, diagram: diagramAt(root, address) });
  };

/** Where the subsystem that `type` names is kept: in the diagram at `from`, or the nearest one around it. */
export function findSubsystem(root: Diagram, from: Address, type: string): Address | undefined {
  for (let depth = from.length; depth >= 0; depth--) {
    const around = from.slice(0, depth);
    if (own(diagramAt(root, around).subsystems, type)) return [...around, type];
  }
  return undefined;
}

export const wireId = ([from, to]: Wire): string => `${from} → ${to}`;

export const isOwnPort = (name: string): boolean => /^(?:inputs|outputs)\./.test(name);

/** What a wire's end is attached to: a block, or one of the diagram's own ports. */
export const ownerOf = (end: string): string => (isOwnPort(end) ? end : splitPort(end)[0]);

const NAME = /^[\p{L}_][\p{L}\d_]*$/u;
const RESERVED = ['inputs', 'outputs', '__proto__'];

/** Throws unless `name` is free, and fit for use in formulas. */
export function checkIdentifier(name: string, taken: object | undefined): void {
  const hint = 'Use letters, digits and underscores, and start with a letter.';
  if (!NAME.test(name)) throw new InputError({ message: `${quote(name)} cannot be used in formulas.`, hint });
  checkName(name, taken);
}

/** Throws unless `name` is free, and fit for a block or a port. */
export function checkName(name: string, taken: object | undefined): void {
  if (!/^[^.]+$/.test(name)) throw new InputError('A name cannot be empty or have a dot in it.');
  if (RESERVED.includes(name)) throw new InputError(`The name ${quote(name)} is reserved.`);
  if (taken && Object.hasOwn(taken, name)) throw new InputError(`The name ${quote(name)} is taken.`);
}

/** `wish` as a name, numbered if it is taken: `solid-diffusion` gives `solidDiffusion`, then `solidDiffusion2`. */
export function freeName(wish: string, isTaken: (name: string) => boolean): string {
  const camel = wish.replace(/[^\p{L}\d_]+(.?)/gu, (_, next: string) => next.toUpperCase());
  const first = NAME.test(camel) ? camel : `_${camel}`;
  let name = first;
  for (let count = 2; isTaken(name) || RESERVED.includes(name); count++) name = first.replace(/\d*$/, `${count}`);
  return name;
}

export const freeKey = (wish: string, record: object | undefined): string =>
  freeName(wish, (name) => Object.hasOwn(record ?? {}, name));

/** A copy with one key renamed, in its old place. */
export const withKeyRenamed = <T>(record: Record<string, T>, from: string, to: string): Record<string, T> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key === from ? to : key, value]));

/** Immer drafts nothing that a recipe puts in, so a later edit would change, or fail on, the frozen original. */
export const copyOf = <T>(value: T): Draft<T> => JSON.parse(JSON.stringify(value));

/** Sets an entry of an optional record, or removes it for `undefined`. A record that ends up empty is removed. */
export function setEntry<Holder extends object>(
  holder: Holder,
  field: keyof Holder,
  key: string,
  value: unknown,
): void {
  const records = holder as Record<keyof Holder, Record<string, unknown> | undefined>;
  if (value !== undefined) records[field] = { ...records[field], [key]: copyOf(value) };
  const record = records[field];
  if (value !== undefined || !record || !Object.hasOwn(record, key)) return;
  delete record[key];
  if (Object.keys(record).length === 0) delete records[field];
}

/** Sets an optional field, or removes it for `undefined` or an empty text. */
export function setField<Holder extends object>(holder: Holder, field: keyof Holder, value: unknown): void {
  if (value === undefined || value === '') delete holder[field];
  else holder[field] = value as Holder[keyof Holder];
}

export interface Instance {
  /** The diagram that has the block. */
  readonly parent: Draft<Diagram>;
  readonly name: string;
  readonly path: string;
}

/** Every block of the document that is made of this sheet. */
export function instancesOf({ root, address }: Sheet): Instance[] {
  const visit = (at: Address, path: string, open: readonly string[]): Instance[] => {
    const parent = diagramAt(root, at);
    return Object.entries(parent.blocks).flatMap(([name, { type }]) => {
      const inner = findSubsystem(root as Diagram, at, type);
      if (!inner || open.includes(inner.join('.'))) return [];
      if (inner.join('.') === address.join('.')) return [{ parent, name, path: joinPath(path, name) }];
      return visit(inner, joinPath(path, name), [...open, inner.join('.')]);
    });
  };
  return address.length === 0 ? [] : visit([], '', []);
}

/** Keeps `record` true when a sheet's signals get new paths. Those that `change` gives none for are dropped. */
export function followSignals(sheet: Sheet, change: (signal: string) => string | undefined): void {
  const prefixes = sheet.address.length === 0 ? [''] : instancesOf(sheet).map(({ path }) => `${path}.`);
  for (const [name, signal] of Object.entries(sheet.root.record ?? {})) {
    const prefix = prefixes.find((start) => signal.startsWith(start));
    if (prefix === undefined) continue;
    const changed = change(signal.slice(prefix.length));
    setEntry(sheet.root, 'record', name, changed && prefix + changed);
  }
}

/** Gives each wire's ends new names. A wire with an end that gets none is removed. */
export function mapWireEnds(diagram: Draft<Diagram>, change: (end: string, side: Side) => string | undefined): void {
  if (!diagram.wires) return;
  diagram.wires = diagram.wires.flatMap(([from, to, ...label]) => {
    const [start, end] = [change(from, 'outputs'), change(to, 'inputs')];
    return start && end ? [[start, end, ...label]] : [];
  });
}
