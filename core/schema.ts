import type { ErrorObject } from 'ajv';
import { FORMAT_VERSION, isJsonObject } from './diagram.ts';
import { LIMITS } from './limits.ts';
import { didYouMean, type Problem, quote } from './problems.ts';
import check from './schema-check.ts';

/** A problem, with the keys that lead to it from the top of the file. */
export interface SchemaFault {
  readonly path: readonly string[];
  readonly problem: Problem;
}

const MAX_FAULTS = 50;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
};

const show = (value: unknown): string => {
  if (typeof value === 'string') return quote(value);
  const text = String(JSON.stringify(value));
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
};

function hintForKey(key: string, known: readonly string[]): string | undefined {
  const hint = didYouMean(key, known) ?? `Choose from: ${known.join(', ')}.`;
  const isBlock = known.includes('type');
  return isBlock && hint.startsWith('Choose') ? `A block's parameters go inside "params".` : hint;
}

/** The message, and the key that it is about where that lies below the error's own path. */
function explain({ keyword, params, parentSchema, data, propertyName }: ErrorObject): Problem & { key?: string } {
  if (keyword === 'required') return { message: `"${params.missingProperty}" is missing.` };
  if (keyword === 'additionalProperties') {
    const key: string = params.additionalProperty;
    return { key, message: `Unknown key ${quote(key)}.`, hint: hintForKey(key, Object.keys(parentSchema?.properties)) };
  }
  if (keyword === 'enum') {
    const message = `Expected one of ${params.allowedValues.join(', ')}, not ${show(data)}.`;
    return { message, hint: didYouMean(String(data), params.allowedValues) };
  }
  const message = `Expected ${parentSchema?.title ?? TYPE_NAMES[params.type]}, not ${show(data)}.`;
  const isQuotedNumber = parentSchema?.type === 'number' && typeof data === 'string' && !Number.isNaN(Number(data));
  return { key: propertyName, message, hint: isQuotedNumber ? 'Write it without quotes.' : undefined };
}

function toFault(error: ErrorObject): SchemaFault {
  const keys = error.instancePath.split('/').slice(1);
  const path = keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  const { key, message, hint } = explain(error);
  const block = path[0] === 'blocks' ? path[1] : undefined;
  const inside = block === undefined ? path : path.slice(2);
  const where = inside.map((part, i) => (/^\d+$/.test(part) ? `[${part}]` : `${i ? '.' : ''}${part}`)).join('');
  return {
    path: key === undefined ? path : [...path, key],
    problem: {
      block,
      message: where ? `In ${quote(where)}: ${message[0].toLowerCase()}${message.slice(1)}` : message,
      hint,
    },
  };
}

/** Why a file cannot be checked key by key at all. */
function refuseWhole(json: unknown): SchemaFault | undefined {
  if (!isJsonObject(json)) return undefined;
  if (typeof json.format === 'number' && Number.isInteger(json.format) && json.format > FORMAT_VERSION) {
    const message = `The diagram has format ${json.format}, and this version of Cellwire reads up to format ${FORMAT_VERSION}.`;
    return { path: ['format'], problem: { message, hint: 'Update Cellwire.' } };
  }
  if ('Parameterisation' in json) {
    const hint = 'Name it as the "cell" of a diagram, or with --cell.';
    return { path: [], problem: { message: 'This is a BPX cell file, not a diagram.', hint } };
  }
  if (isJsonObject(json.blocks) && Object.keys(json.blocks).length > LIMITS.blocks) {
    return { path: ['blocks'], problem: { message: `A diagram may have at most ${LIMITS.blocks} blocks.` } };
  }
  return undefined;
}

export function findSchemaFaults(json: unknown): SchemaFault[] {
  const whole = refuseWhole(json);
  if (whole) return [whole];
  if (check(json)) return [];
  // These two only repeat the error that comes before them.
  const errors = (check.errors ?? []).filter(({ keyword }) => keyword !== 'if' && keyword !== 'propertyNames');
  const faults = errors.slice(0, MAX_FAULTS).map(toFault);
  const more = errors.length - faults.length;
  return more > 0 ? [...faults, { path: [], problem: { message: `There are ${more} more faults.` } }] : faults;
}

/** Holds a diagram to its JSON Schema. Types, parameters and wiring are checked when it is compiled. */
export const validateDiagram = (json: unknown): Problem[] => findSchemaFaults(json).map(({ problem }) => problem);
