import { isJsonObject, type Json, own } from '../../core/diagram.ts';
import { InputError, quote } from '../../core/problems.ts';
import type { SavedState } from '../api.ts';
import type { Dae } from '../solvers/dae.ts';

const FORMAT = 1;

/** JSON has no infinity and no NaN, so those are written as text inside an object. */
function encode(value: unknown): Json {
  if (typeof value === 'number') return Number.isFinite(value) ? value : { $number: String(value) };
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as ArrayLike<unknown>, encode);
  if (typeof value !== 'object' || value === null) return (value as Json) ?? null;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined && typeof item !== 'function');
  return Object.fromEntries(entries.map(([key, item]) => [key, encode(item)]));
}

const misfit = (what: string): InputError => new InputError(`The saved state does not fit this diagram: ${what}.`);

/** Writes into `target` where it can, since a block's methods hold on to its parts. Returns what to keep. */
function decode(saved: Json, target: unknown, name: string): unknown {
  if (isJsonObject(saved) && '$number' in saved) return Number(saved.$number);
  if (ArrayBuffer.isView(target)) {
    const array = target as Float64Array;
    if (!Array.isArray(saved)) throw misfit(`${quote(name)} is not a list`);
    const numbers = saved.map((item) => decode(item, 0, name) as number);
    // A buffer that had grown, such as a delay's.
    if (saved.length !== array.length) return (array.constructor as Float64ArrayConstructor).from(numbers);
    array.set(numbers);
    return array;
  }
  if (Array.isArray(saved)) {
    const list: unknown[] = Array.isArray(target) ? target : [];
    const like = (i: number): unknown => (i < list.length ? list[i] : structuredClone(list[0]));
    for (const [i, item] of saved.entries()) list[i] = decode(item, like(i), name);
    list.length = saved.length;
    return list;
  }
  if (!isJsonObject(saved)) return saved;
  const object = (typeof target === 'object' && target !== null ? target : {}) as Record<string, unknown>;
  for (const [key, item] of Object.entries(saved)) {
    if (key !== '__proto__') object[key] = decode(item, own(object, key), name);
  }
  return object;
}

export function saveState(dae: Dae, sampled: ReadonlyMap<string, object>): SavedState {
  const { system, memory } = dae;
  const values = [...system.groups].map(([name, { members }]) => [
    name,
    members.map((m) => encode(memory[system.addressOf(m)])),
  ]);
  const states = [...sampled].map(([path, state]) => [path, encode(state)]);
  return { format: FORMAT, time: dae.time, values: Object.fromEntries(values), sampled: Object.fromEntries(states) };
}

/** Checks the whole state before it changes anything. */
export function restoreState(saved: SavedState, dae: Dae, sampled: ReadonlyMap<string, object>): void {
  const { system, memory } = dae;
  if (isJsonObject(saved) && saved.format > FORMAT) {
    throw new InputError({
      message: `The saved state has format ${saved.format}, which is newer than this version reads.`,
      hint: 'Update Cellwire.',
    });
  }
  if (
    !isJsonObject(saved) ||
    !Number.isFinite(saved.time) ||
    !isJsonObject(saved.values) ||
    !isJsonObject(saved.sampled)
  ) {
    throw new InputError('This is not a saved state.');
  }
  const { values, sampled: states } = saved;
  const writes = [...system.groups].flatMap(([name, { members }]) => {
    const list = own(values, name);
    if (!Array.isArray(list)) throw misfit(`it has no ${quote(name)}`);
    if (list.length !== members.length) throw misfit(`${quote(name)} has ${list.length} values, not ${members.length}`);
    return members.map((member, i) => {
      const value = decode(list[i], 0, name);
      if (typeof value !== 'number') throw misfit(`${quote(name)} is not a list of numbers`);
      return [system.addressOf(member), value];
    });
  });
  const extra = Object.keys(values).find((name) => !system.groups.has(name));
  if (extra !== undefined) throw misfit(`the diagram has no ${quote(extra)}`);
  for (const path of sampled.keys()) if (own(states, path) === undefined) throw misfit(`it has no ${quote(path)}`);

  for (const [path, state] of sampled) decode(states[path], state, path);
  for (const [address, value] of writes) memory[address] = value;
  dae.time = saved.time;
}
