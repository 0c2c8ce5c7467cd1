// Lists and ranges as they are typed, in a shell or in the editor. Nothing here needs Node.
import type { Json } from '../core/diagram.ts';
import { InputError, quote } from '../core/problems.ts';
import type { Frequencies, LinearizeOptions } from '../runtime/analysis/linear/api.ts';
import type { Variation } from '../runtime/analysis/sweep/api.ts';

/** Splits at each `separator` that is outside brackets and double quotes. */
export function splitList(text: string, separator: ',' | ':'): string[] {
  const items = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:\\.|[^"\\])*"|./gs)) {
    depth += Number('([{'.includes(token)) - Number(')]}'.includes(token));
    if (token === separator && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim());
}

export const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** A number, or else a quantity, which the runtime works out. */
export const readAmount = (text: string): number | string => (NUMBER.test(text) ? Number(text) : text);

/** `field` is what an error calls the place where it was typed. */
export function readVariation(field: string, name: string, spec: string, readValue: (text: string) => Json): Variation {
  const refuse = (form: string): never => {
    throw new InputError(`${field} takes ${form}, not ${quote(`${name}=${spec}`)}.`);
  };
  const normal = /^normal\((.*)\)$/i.exec(spec);
  if (normal) {
    const [mean, deviation, ...rest] = splitList(normal[1], ',');
    return mean && deviation && rest.length === 0
      ? { name, mean: readAmount(mean), deviation: readAmount(deviation) }
      : refuse('NAME=normal(MEAN,SD)');
  }
  const items = splitList(spec, ',');
  const [low, high, ...rest] = splitList(spec, ':');
  if (items.length > 1 || high === undefined || !/^[-+.\d]/.test(low)) {
    return items.includes('') ? refuse('a value between each two commas') : { name, values: items.map(readValue) };
  }
  const scale = (['log', 'linear'] as const).find((word) => word === rest.at(-1));
  const [count, ...extra] = scale ? rest.slice(0, -1) : rest;
  if (high === '' || extra.length > 0 || !/^\d+$/.test(count ?? '0'))
    refuse('NAME=LOW:HIGH, and then perhaps :COUNT and :log');
  return {
    name,
    low: readAmount(low),
    high: readAmount(high),
    count: count === undefined ? undefined : Number(count),
    scale,
  };
}

export function readFrequencies(field: string, text: string): Frequencies {
  if (!text.includes(':')) return splitList(text, ',').map(readAmount);
  const [low, high, count, ...rest] = splitList(text, ':');
  if (rest.length > 0 || !low || !high || !/^\d+$/.test(count ?? '0'))
    throw new InputError(`${field} takes LOW:HIGH, LOW:HIGH:COUNT or A,B,C, not ${quote(text)}.`);
  return { low: readAmount(low), high: readAmount(high), count: count === undefined ? count : Number(count) };
}

/** Each is a name, or `PORT=VALUE` for one that is held. The word `none` stands for no input at all. */
export function readLinearInputs(texts: readonly string[] | undefined): Pick<LinearizeOptions, 'inputs' | 'hold'> {
  const given = texts?.filter((text) => text !== 'none').map((text) => text.split(/\s*=\s*(.*)/s));
  const held = given?.flatMap(([name, value]) => (value === undefined ? [] : [[name, readAmount(value)]])) ?? [];
  return { inputs: given?.map(([name]) => name), hold: held.length > 0 ? Object.fromEntries(held) : undefined };
}
