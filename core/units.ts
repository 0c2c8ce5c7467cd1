import { didYouMean, InputError, quote } from './problems.ts';

/** Exponents of kg, m, s, A, K and mol. */
export type Dimension = readonly number[];

/** A value in this unit is `value * factor + offset` in SI. */
export interface Unit {
  readonly dimension: Dimension;
  readonly factor: number;
  readonly offset: number;
}

const BASE_SYMBOLS = ['kg', 'm', 's', 'A', 'K', 'mol'];
export const DIMENSIONLESS: Dimension = BASE_SYMBOLS.map(() => 0);

const si = (...exponents: number[]): Unit => ({
  dimension: BASE_SYMBOLS.map((_, i) => exponents[i] ?? 0),
  factor: 1,
  offset: 0,
});
const scaled = (unit: Unit, factor: number, offset = 0): Unit => ({ ...unit, factor: unit.factor * factor, offset });

const [one, metre, second, kelvin] = [si(), si(0, 1), si(0, 0, 1), si(0, 0, 0, 0, 1)];
const [coulomb, joule, ohm] = [si(0, 0, 1, 1), si(1, 2, -2), si(1, 2, -3, -2)];

const PREFIXABLE = new Map<string, Unit>(
  Object.entries({
    m: metre,
    s: second,
    A: si(0, 0, 0, 1),
    K: kelvin,
    mol: si(0, 0, 0, 0, 0, 1),
    V: si(1, 2, -3, -1),
    W: si(1, 2, -3),
    J: joule,
    C: coulomb,
    Ohm: ohm,
    S: si(-1, -2, 3, 2),
    F: si(-1, -2, 4, 2),
    H: si(1, 2, -2, -2),
    N: si(1, 1, -2),
    Pa: si(1, -1, -2),
    Hz: si(0, 0, -1),
    ohm,
    Ω: ohm,
    g: scaled(si(1), 1e-3),
    L: scaled(si(0, 3), 1e-3),
    M: scaled(si(0, -3, 0, 0, 0, 1), 1e3),
    Ah: scaled(coulomb, 3600),
    Wh: scaled(joule, 3600),
  }),
);

const PLAIN = new Map<string, Unit>();
for (const [names, unit] of [
  ['1 rad', one],
  ['%', scaled(one, 0.01)],
  ['deg', scaled(one, Math.PI / 180)],
  ['sec second seconds', second],
  ['min minute minutes', scaled(second, 60)],
  ['h hr hour hours', scaled(second, 3600)],
  ['d day days', scaled(second, 86400)],
  ['degC °C', scaled(kelvin, 1, 273.15)],
  ['degF °F', scaled(kelvin, 5 / 9, 273.15 - 160 / 9)],
  ['mph', scaled(si(0, 1, -1), 0.44704)],
  ['bar', scaled(si(1, -1, -2), 1e5)],
] as const) {
  for (const name of names.split(' ')) PLAIN.set(name, unit);
}

const PREFIXES = new Map(
  Object.entries({ p: 1e-12, n: 1e-9, u: 1e-6, μ: 1e-6, m: 1e-3, c: 1e-2, d: 0.1, k: 1e3, M: 1e6, G: 1e9 }),
);

function findSymbol(symbol: string): Unit | undefined {
  const exact = PLAIN.get(symbol) ?? PREFIXABLE.get(symbol);
  if (exact) return exact;
  const [prefix, rest] = [PREFIXES.get(symbol[0]), PREFIXABLE.get(symbol.slice(1))];
  return prefix && rest ? scaled(rest, prefix) : undefined;
}

/** The dimension of `a * b ^ power`. */
export const combine = (a: Dimension, b: Dimension, power = 1): Dimension => a.map((x, i) => x + power * b[i]);

export const sameDimension = (a: Dimension, b: Dimension): boolean => a.every((x, i) => Math.abs(x - b[i]) < 1e-9);

const MAX_UNIT_LENGTH = 80;
const TOKEN = /\s*(?:([()/*.·])|(1(?![\d.])|%|[\p{L}°]+))/uy;
const POWER = /\^\(([-+]?\d+(?:\.\d+)?)\)|\^([-+]?\d+(?:\.\d+)?)|([-+]?\d+)/y;

/**
 * Reads `V`, `mA`, `mol/m3`, `W/(m2 K)`, `m^2/s` or `J.K-1.kg-1`. A slash divides by the next factor alone, and
 * `degC` has its offset only when it is the whole unit.
 */
export function parseUnit(source: string): Unit {
  const fail = (why: string, hint?: string): never => {
    throw new InputError({ message: `${quote(source)} is not a unit: ${why}.`, hint });
  };
  if (source.length > MAX_UNIT_LENGTH) fail(`it is longer than ${MAX_UNIT_LENGTH} characters`);
  const text = source.normalize('NFKC').replaceAll('−', '-').trim();
  const whole = text === '' || text === '-' ? one : findSymbol(text);
  if (whole) return whole;

  let position = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (match) position = pattern.lastIndex;
    return match;
  };
  const symbolUnit = (symbol: string): Unit =>
    findSymbol(symbol) ??
    fail(`${quote(symbol)} is unknown`, didYouMean(symbol, [...PREFIXABLE.keys(), ...PLAIN.keys()]));
  const product = (nested: boolean): Unit => {
    let result = one;
    let sign = 1;
    let expectsFactor = true;
    while (position < text.length) {
      const [, mark, symbol] = take(TOKEN) ?? fail(`${quote(text.slice(position))} is out of place`);
      if (mark === '(' || symbol) {
        const factor = symbol ? symbolUnit(symbol) : product(true);
        const exponent = take(POWER);
        const power = sign * Number(exponent?.[1] ?? exponent?.[2] ?? exponent?.[3] ?? 1);
        const dimension = combine(result.dimension, factor.dimension, power);
        result = { dimension, factor: result.factor * factor.factor ** power, offset: 0 };
        [sign, expectsFactor] = [1, false];
      } else if (expectsFactor || (mark === ')' && !nested)) fail(`"${mark}" is out of place`);
      else if (mark === ')') return result;
      else [sign, expectsFactor] = [mark === '/' ? -1 : 1, true];
    }
    return nested || expectsFactor ? fail('it ends too early') : result;
  };
  const unit = product(false);
  return unit.factor > 0 && Number.isFinite(unit.factor) ? unit : fail('its size is out of range');
}

export function tryParseUnit(text: string): Unit | undefined {
  try {
    return parseUnit(text);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export const toSI = (value: number, unit: Unit): number => value * unit.factor + unit.offset;
export const fromSI = (value: number, unit: Unit): number => (value - unit.offset) / unit.factor;

/** Whether two units measure the same kind of quantity. */
export const unitsAgree = (a: string, b: string): boolean =>
  a === b || sameDimension(parseUnit(a).dimension, parseUnit(b).dimension);

const FAMILIAR = 'V W J C Ohm S F N Pa V/K V/s A/s W/K J/K K/W S/m W/m3 J/mol W/(m2 K) J/(kg K)'.split(/ (?!K\))/);

/** The usual SI symbol of a dimension; `1` for a pure number. */
export function formatDimension(dimension: Dimension): string {
  const familiar = FAMILIAR.find((symbol) => sameDimension(parseUnit(symbol).dimension, dimension));
  if (familiar) return familiar;
  const factors = (sign: number): string[] =>
    BASE_SYMBOLS.flatMap((symbol, i) => {
      const power = sign * dimension[i];
      return power < 1e-9 ? [] : [power === 1 ? symbol : `${symbol}${Number.isInteger(power) ? '' : '^'}${power}`];
    });
  const [above, below] = [factors(1).join(' ') || '1', factors(-1)];
  if (below.length === 0) return above;
  return below.length === 1 ? `${above}/${below[0]}` : `${above}/(${below.join(' ')})`;
}

/** The unit of `a * b ^ power`, which is unknown when either is. */
export function multiplyUnits(a: string | undefined, b: string | undefined, power = 1): string | undefined {
  if (a === undefined || b === undefined) return undefined;
  return formatDimension(combine(parseUnit(a).dimension, parseUnit(b).dimension, power));
}
