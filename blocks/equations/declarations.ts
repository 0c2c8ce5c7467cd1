import {
  defineParam,
  didYouMean,
  InputError,
  isJsonObject,
  type Json,
  type ParamContext,
  param,
  parseExpression,
  quote,
  refuseValue,
  type Syntax,
} from '../../core/index.ts';
import { readPortUnit } from '../shared/ports.ts';

const MAX_WIDTH = 100_000;

/** A named input, output or variable of an `equations` block. */
export interface Declaration {
  readonly name: string;
  readonly unit?: string;
  readonly doc?: string;
  readonly width?: number;
  /** The initial value or the guess. */
  readonly first?: Syntax;
  readonly scale?: Syntax;
  readonly min?: Syntax;
  readonly max?: Syntax;
}

/** Runs `work`, and puts `place` in front of any fault that it finds. */
export function about<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.problems.map((problem) => ({ ...problem, message: `${place}: ${problem.message}` })));
  }
}

export function checkName(name: Json): string {
  if (typeof name !== 'string' || !/^[\p{L}_][\p{L}\d_]*$/u.test(name)) {
    return refuseValue('a name made of letters, digits and underscores', name);
  }
  if (['t', 'and', 'or', 'not', '__proto__'].includes(name)) {
    throw new InputError(`${quote(name)} is ${name === 't' ? 'the time' : 'reserved'}: choose another name.`);
  }
  return name;
}

export function checkKeys(object: { readonly [key: string]: Json }, known: readonly string[]): void {
  const odd = Object.keys(object).find((key) => !known.includes(key));
  if (odd !== undefined) throw new InputError({ message: `${quote(odd)} is not a key.`, hint: didYouMean(odd, known) });
}

export function readFormula(value: Json): Syntax {
  if (typeof value === 'string') return parseExpression(value);
  if (typeof value === 'number' || typeof value === 'boolean') return { kind: 'number', value: Number(value) };
  if (!Array.isArray(value) || value.length === 0) return refuseValue('a number, an expression or a list', value);
  return { kind: 'call', name: '[,]', args: value.map(readFormula), depth: 1 };
}

/** The first of `keys` is what the short form, a value alone, stands for. */
function readDeclaration(name: Json, entry: Json, keys: readonly string[], context: ParamContext): Declaration {
  const fields = isJsonObject(entry) ? entry : entry === null ? {} : { [keys[0]]: entry };
  const optional = <T>(key: string, read: (value: Json) => T): T | undefined =>
    fields[key] === undefined ? undefined : read(fields[key]);
  const checked = checkName(name);
  return about(quote(checked), () => {
    checkKeys(fields, keys);
    return {
      name: checked,
      unit: optional('unit', readPortUnit),
      doc: optional('doc', (doc) => param.text({}).read(doc, context)),
      width: optional('width', (width) => param.integer({ min: 1, max: MAX_WIDTH }).read(width, context)),
      first: optional('initial', readFormula) ?? optional('guess', readFormula),
      scale: optional('scale', readFormula),
      min: optional('min', readFormula),
      max: optional('max', readFormula),
    };
  });
}

/** A parameter that declares names: a list of them, or an object that says more about each. */
export const declarationsParam = (doc: string, keys: readonly string[], initial: Json = {}) =>
  defineParam(
    { doc, default: initial },
    {
      kind: 'json',
      read(value, context): Declaration[] {
        if (isJsonObject(value)) {
          return Object.entries(value).map(([name, entry]) => readDeclaration(name, entry, keys, context));
        }
        return (Array.isArray(value) ? value : [value]).map((name) => readDeclaration(name, null, keys, context));
      },
    },
  );
