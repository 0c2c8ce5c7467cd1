// A diagram's own parameters.
import type { Draft } from 'immer';
import { type Diagram, declarationOf, isJsonObject, type Json, own, type ParamDeclaration } from '../diagram.ts';
import { checkIdentifier, instancesOf, type SheetEdit, setEntry, withKeyRenamed } from './sheet.ts';

/** A name in a formula, but not the tail of `cell.NAME`, nor the unit in `5 m`. */
const NAME_IN_FORMULA =
  /(?<![\p{L}\d_.])(?<!(?<![\p{L}\d_])[\d.]+(?:e[-+]?\d+)?\s*)[\p{L}_][\p{L}\d_]*(?![\p{L}\d_.])/gu;

function mapTexts(value: Json, change: (text: string) => string): Json {
  if (typeof value === 'string') return change(value);
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change));
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, key === 'type' ? item : mapTexts(item, change)]),
  );
}

/** Every word of a value that could name a parameter. */
export function namesIn(value: unknown): Set<string> {
  const names = new Set<string>();
  JSON.stringify(value, (key, item) => {
    const isProse = key === 'doc' || key === 'description' || (key === 'type' && item[0] !== '$');
    if (key === 'when' || (key === 'not' && isJsonObject(item))) for (const name of Object.keys(item)) names.add(name);
    if (typeof item === 'string' && !isProse) for (const [name] of item.matchAll(NAME_IN_FORMULA)) names.add(name);
    return item;
  });
  return names;
}

export const isLongForm = (entry: Json | ParamDeclaration): entry is ParamDeclaration =>
  isJsonObject(entry) && !('x' in entry) && !('type' in entry);

export const addParameter =
  (name: string, entry: Json | ParamDeclaration): SheetEdit =>
  ({ diagram }) => {
    checkIdentifier(name, diagram.params);
    setEntry(diagram, 'params', name, entry);
  };

/** Changes a declaration, which keeps its short form for as long as that says everything. */
export const declareParameter =
  (name: string, change: ParamDeclaration): SheetEdit =>
  ({ diagram }) => {
    const entry = diagram.params?.[name] as Json | ParamDeclaration;
    const before = isLongForm(entry) ? entry : declarationOf(entry);
    const staysShort =
      !isLongForm(entry) &&
      Object.keys(change).join() === 'default' &&
      change.default !== undefined &&
      declarationOf(change.default).kind === before.kind;
    const after = { ...before, ...change };
    // Only a model can have other defaults.
    if (after.kind !== 'model') after.without = undefined;
    const fields = Object.entries(after).filter(([field, value]) => {
      return value !== undefined && (field !== 'kind' || value !== 'number' || isLongForm(entry));
    });
    setEntry(diagram, 'params', name, staysShort ? change.default : Object.fromEntries(fields));
  };

export const removeParameter =
  (name: string): SheetEdit =>
  (sheet) => {
    setEntry(sheet.diagram, 'params', name, undefined);
    for (const { parent, name: block } of instancesOf(sheet)) setEntry(parent.blocks[block], 'params', name, undefined);
  };

/** Says whether a block's parameter holds formulas, and not a choice, a file name or a sentence. */
export type HoldsFormulas = (type: string, param: string) => boolean;

function renameUses(diagram: Draft<Diagram>, from: string, to: string, holdsFormulas: HoldsFormulas): void {
  const inFormula = (text: string): string => text.replace(NAME_IN_FORMULA, (name) => (name === from ? to : name));
  const asWhole = (text: string): string => (text === `$${from}` ? `$${to}` : text);
  for (const block of Object.values(diagram.blocks)) {
    block.type = asWhole(block.type);
    for (const [name, value] of Object.entries(block.params ?? {})) {
      setEntry(block, 'params', name, mapTexts(value as Json, holdsFormulas(block.type, name) ? inFormula : asWhole));
    }
    for (const field of ['cellValues', 'each'] as const) {
      for (const [name, value] of Object.entries(block[field] ?? {})) {
        setEntry(block, field, name, mapTexts(value as Json, inFormula));
      }
    }
    if (typeof block.copies === 'string') block.copies = inFormula(block.copies);
    if (block.when) block.when = withKeyRenamed(block.when, from, to);
    const negated = (block.when as Record<string, Json> | undefined)?.not;
    if (isJsonObject(negated)) setEntry(block, 'when', 'not', withKeyRenamed(negated, from, to));
  }
  for (const [name, entry] of Object.entries((diagram as Diagram).params ?? {})) {
    const { kind, default: value } = declarationOf(entry);
    if (value === undefined) continue;
    const renamed = mapTexts(value, kind === 'choice' ? asWhole : inFormula);
    setEntry(diagram, 'params', name, isLongForm(entry) ? { ...entry, default: renamed } : renamed);
  }
  for (const input of Object.values(diagram.inputs ?? {})) {
    if (typeof input.default === 'string') input.default = inFormula(input.default);
  }
  for (const field of ['stop', 'step', 'maxStep'] as const) {
    const time = diagram.solver?.[field];
    if (typeof time === 'string') setEntry(diagram, 'solver', field, inFormula(time));
  }
  if (typeof diagram.output?.every === 'string') diagram.output.every = inFormula(diagram.output.every);
  for (const inner of Object.values(diagram.subsystems ?? {})) {
    if (own(inner.params, from) === undefined) renameUses(inner, from, to, holdsFormulas);
  }
}

/** Renames a parameter, in the formulas that use it and the blocks that set it too. */
export const renameParameter =
  (from: string, to: string, holdsFormulas: HoldsFormulas): SheetEdit =>
  (sheet) => {
    const { diagram } = sheet;
    if (from === to) return;
    checkIdentifier(to, diagram.params);
    diagram.params = withKeyRenamed(diagram.params ?? {}, from, to);
    renameUses(diagram, from, to, holdsFormulas);
    for (const { parent, name } of instancesOf(sheet)) {
      const block = parent.blocks[name];
      if (block.params) block.params = withKeyRenamed(block.params, from, to);
    }
  };

/** Makes a block's parameter one of the diagram's, so that it is set from outside. */
export const exposeParameter =
  (block: string, param: string, name: string, declaration: ParamDeclaration): SheetEdit =>
  (sheet) => {
    addParameter(name, declaration)(sheet);
    const isArithmetic = ['number', 'vector', 'integer'].includes(declarationOf(declaration).kind ?? '');
    setEntry(sheet.diagram.blocks[block], 'params', param, isArithmetic ? name : `$${name}`);
  };
