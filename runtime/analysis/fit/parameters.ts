// Makes each free parameter a number that can change with no new compile.
import { declarationOf, type Json, own, splitPort } from '../../../core/diagram.ts';
import { InputError, quote, within } from '../../../core/problems.ts';
import type { Simulation } from '../../api.ts';
import { findParameter, numbersIn, readAmount, type Subject, type Values } from '../subject.ts';
import type { FreeParameter } from './api.ts';

/** Bounds that are this factor apart are searched on a log scale. */
const WIDE = 10;

/** A free parameter, in SI. */
export interface Range {
  readonly name: string;
  /** The name that runs know it by. */
  readonly handle: string;
  readonly unit?: string;
  readonly low: number;
  readonly high: number;
  readonly isLog: boolean;
  readonly each: boolean;
}

export const toShare = ({ low, high, isLog }: Range, value: number): number =>
  isLog ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);

export const fromShare = ({ low, high, isLog }: Range, share: number): number =>
  share === 1 ? high : isLog ? low * (high / low) ** share : low + share * (high - low);

/** The derivative of `fromShare`. */
export const stretchAt = ({ low, high, isLog }: Range, value: number): number =>
  isLog ? value * Math.log(high / low) : high - low;

function readRange(
  { name, low: from, high: to, scale, each = false }: FreeParameter,
  handle: string,
  unit?: string,
): Range {
  return within({ param: name }, () => {
    const [low, high] = [readAmount(from, unit), readAmount(to, unit)];
    if (low >= high) throw new InputError(`Its lower bound, ${from}, must be below its upper bound, ${to}.`);
    if (scale === 'log' && low <= 0) throw new InputError('A log scale needs bounds above 0.');
    return {
      name,
      handle,
      unit,
      low,
      high,
      each,
      isLog: scale ? scale === 'log' : low > 0 && high >= WIDE * low * (1 - 1e-9),
    };
  });
}

const middleOf = (free: FreeParameter): number => fromShare(readRange(free, free.name), 0.5);

function splitItem(name: string): [list: string, index: number] | undefined {
  const match = /^(.+)\[(\d{1,4})\]$/.exec(name);
  return match ? [match[1], Number(match[2])] : undefined;
}

/** A list as it stands, if its items mean the same at the top of the diagram. */
function itemsOf(name: string, { diagram, set }: Subject, simulation: Simulation): Json[] {
  const [block, param] = splitPort(name);
  const declared = own(diagram.params, name);
  const written =
    own(set, name) ??
    (declared === undefined ? own(own(diagram.blocks, block)?.params, param) : declarationOf(declared).default);
  const items = Array.isArray(written) ? written : findParameter(simulation, name)?.value;
  return items === undefined ? [] : [items].flat();
}

export interface Exposure {
  /** The same object, if nothing had to change. */
  readonly subject: Subject;
  readonly handles: readonly string[];
  /** The lists that have free items, in which those are their handles. */
  readonly lists: Readonly<Record<string, readonly Json[]>>;
  readonly notes: readonly string[];
}

/** A free item of a list becomes a parameter of the diagram, and a free formula or table becomes a constant. */
export function exposeParameters(subject: Subject, simulation: Simulation, free: readonly FreeParameter[]): Exposure {
  const params = { ...subject.diagram.params };
  const lists: Record<string, Json[]> = {};
  const constants: Record<string, number> = {};
  const handles = free.map((parameter, k) => {
    const item = splitItem(parameter.name);
    if (!item) {
      if (!findParameter(simulation, parameter.name)) constants[parameter.name] = middleOf(parameter);
      return parameter.name;
    }
    const [list, index] = item;
    if (!own(lists, list)) lists[list] = itemsOf(list, subject, simulation);
    let handle = `free${k + 1}`;
    while (own(params, handle) !== undefined) handle += '_';
    const start = numbersIn(lists[list][index] ?? null)?.[0] ?? middleOf(parameter);
    params[handle] = { default: start, unit: findParameter(simulation, list)?.unit };
    lists[list][index] = handle;
    return handle;
  });
  for (const [name, items] of Object.entries(lists)) {
    const gap = items.findIndex((_, i) => !(i in items));
    if (gap >= 0)
      throw new InputError({
        param: name,
        message: `Item ${gap} has no value.`,
        hint: 'Set the whole list, or free that item too.',
      });
  }
  const changes = { ...constants, ...lists };
  const changed = { ...subject, diagram: { ...subject.diagram, params }, set: { ...subject.set, ...changes } };
  const notes = Object.keys(constants).map((name) => {
    const advice = findParameter(simulation, `${name}.scale`) ? ` To keep its shape, free "${name}.scale".` : '';
    return `${quote(name)} was a formula or a table, and is fitted as a constant.${advice}`;
  });
  return { subject: Object.keys(changes).length > 0 ? changed : subject, handles, lists, notes };
}

export function describeRange(free: FreeParameter, handle: string, simulation: Simulation): Range {
  const { name } = free;
  const { value, unit, tunable } = simulation.parameter(handle);
  if (typeof value !== 'number') {
    throw new InputError({ param: name, message: 'It is a list.', hint: `Free its items, as in "${name}[0]".` });
  }
  if (!tunable) throw new InputError({ param: name, message: 'It shapes the equations, so it cannot be fitted.' });
  return readRange(free, handle, unit);
}

/** Fitted values, given by handle, as `set` takes them. */
export function toSet({ lists, handles }: Exposure, values: ReadonlyMap<string, number>): Values {
  const items = new Set(Object.values(lists).flat());
  const whole = Object.entries(lists)
    .map(([name, list]) => [name, list.map((item) => values.get(item as string) ?? item)] as const)
    .filter(([, list]) => !list.some((item) => handles.includes(item as string)));
  return Object.fromEntries([...[...values].filter(([handle]) => !items.has(handle)), ...whole]);
}
