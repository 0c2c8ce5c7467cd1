import type { CellValue, Curve } from '../../core/cell.ts';
import { isJsonObject, type Json } from '../../core/diagram.ts';
import { parseExpression, walkSyntax } from '../../core/expression/parse.ts';
import { BUILT_IN_SCOPE, extendScope, trace } from '../../core/expression/scope.ts';
import { interpolateCurve } from '../../core/expression/tables.ts';
import { checkBounds, refuseValue } from '../../core/params.ts';
import { InputError } from '../../core/problems.ts';
import type { Field } from './fields.ts';

const MAX_TABLE_POINTS = 100_000;
const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

/** A number, also one that was saved in quotes. */
function toNumber(json: Json): number | undefined {
  const number = typeof json === 'string' && DECIMAL.test(json.trim()) ? Number(json) : json;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

function readCurve(table: { readonly [key: string]: Json }): Curve {
  const column = (name: string): number[] => {
    const list = table[name] ?? table[name.toUpperCase()];
    if (!Array.isArray(list)) return refuseValue('a table with the lists "x" and "y"', Object.keys(table));
    if (list.length > MAX_TABLE_POINTS) throw new InputError(`A table may have at most ${MAX_TABLE_POINTS} points.`);
    return list.map((item, i) => toNumber(item) ?? refuseValue(`a number as item ${i + 1} of "${name}"`, item));
  };
  return { x: column('x'), y: column('y') };
}

/** A property as a plain function. It throws where a formula or a table is faulty. */
export function evaluator(value: CellValue['value']): (x: number) => number {
  if (typeof value === 'number') return () => value;
  if (typeof value === 'object') {
    const curve = interpolateCurve(value, 'linear');
    return (x) => curve(x)[0] as number;
  }
  const tree = parseExpression(value);
  walkSyntax(tree, (node) => {
    if (node.kind === 'number' ? node.unit : node.name === '[,]') refuseValue('plain arithmetic in x', value);
  });
  return (x) => trace(tree, extendScope(BUILT_IN_SCOPE, new Map([['x', { signal: [x] }]]))).signal[0] as number;
}

/** A field's value in SI. A formula or a table is tried at `samples`, the values of x that any run will meet. */
export function readValue(json: Json, field: Field, samples: readonly number[]): CellValue['value'] {
  const number = toNumber(json);
  if (number !== undefined) return checkBounds(number, field, field.factor ? '1' : field.unit) * (field.factor ?? 1);
  if (!field.argument) {
    return refuseValue(
      'a number',
      json,
      typeof json === 'string' && /^\d+,\d/.test(json) ? 'Write decimals with a point.' : undefined,
    );
  }
  if (typeof json !== 'string' && !isJsonObject(json)) return refuseValue('a number, a formula in x or a table', json);

  const value = typeof json === 'string' ? json : readCurve(json);
  const at = evaluator(value);
  for (const x of samples) {
    const y = at(x);
    if (!Number.isFinite(y) || (field.positive && y <= 0)) {
      const rule = field.positive ? 'above 0' : 'finite';
      throw new InputError(`It must be ${rule}, but is ${y} at a ${field.argument} of ${Number(x.toPrecision(6))}.`);
    }
  }
  return value;
}
