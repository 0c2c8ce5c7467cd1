import { type Json, own } from '../core/diagram.ts';
import { InputError } from '../core/problems.ts';
import { storableNames, writeBpx } from '../formats/bpx/write.ts';
import { parseJson } from '../formats/json.ts';
import { decodeText } from '../formats/text.ts';
import { findParameter, type Subject } from '../runtime/analysis/subject.ts';
import { compile } from '../runtime/index.ts';
import { BUILT_IN_CELLS } from './cells.ts';

const PREFIX = 'cell.';

export interface SavedCell {
  readonly text: string;
  /** The names under `set` that the file has no place for, such as a block's parameters. */
  readonly unsaved: readonly string[];
}

/** The subject's cell as a BPX file, with the values under its `set`. `read` takes a path as the diagram has it. */
export function saveCell({ diagram, environment, set = {} }: Subject, read: (path: string) => Uint8Array): SavedCell {
  const { cell, params, subsystems, blocks } = diagram;
  if (cell === undefined) throw new InputError('The diagram names no cell, so there is none to save.');
  const { values: declared, missing } = environment.cell(cell);
  const original = BUILT_IN_CELLS.get(cell.toLowerCase()) ?? parseJson(decodeText(read(cell)));
  const storable = storableNames(original);

  const type = own(blocks, 'cell')?.type ?? '';
  const ofNamesake = (own(subsystems, type) ?? environment.library.get(type))?.params ?? {};
  const isOfCell = (name: string): boolean => {
    const short = name.slice(PREFIX.length);
    const isKnown = [declared, missing].some((names) => Object.hasOwn(names, short.replace(/\.scale$/, '')));
    return name.startsWith(PREFIX) && isKnown && !Object.hasOwn(ofNamesake, short);
  };
  // The cell by itself works out what follows from the changes, as a surface area does from a radius.
  const alone = (keeps: (name: string) => boolean) => {
    const changes = Object.entries(set).filter(([name]) => keeps(name) || own(params, name) !== undefined);
    return compile({ cell, params, subsystems, blocks: {} }, environment, { set: Object.fromEntries(changes) });
  };
  const [before, after] = [alone(() => false), alone(isOfCell)];

  const values = new Map<string, Json>();
  const scales = new Map<string, number>();
  for (const short of storable) {
    const name = PREFIX + short;
    const value = findParameter(after, name)?.value ?? (isOfCell(name) ? own(set, name) : undefined);
    if (value !== undefined && value !== findParameter(before, name)?.value) values.set(short, value);
    const scale = findParameter(after, `${name}.scale`)?.value;
    if (typeof scale === 'number' && scale !== 1) scales.set(short, scale);
  }
  const isSaved = (name: string): boolean => {
    const stored = name
      .slice(PREFIX.length)
      .replace(/\.scale$/, '')
      .replace(/activeFraction$/, 'surfaceAreaDensity');
    return isOfCell(name) && storable.includes(stored);
  };
  const changed = [...new Set([...values.keys(), ...scales.keys()])];
  const description = changed.length > 0 ? `Changed in Cellwire: ${changed.join(', ')}.` : '';
  return {
    text: writeBpx(original, { values, scales, description }),
    unsaved: Object.keys(set).filter((name) => !isSaved(name)),
  };
}
