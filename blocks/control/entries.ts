import {
  didYouMean,
  type Expr,
  InputError,
  isJsonObject,
  type Json,
  quote,
  readQuantity,
  refuseValue,
  type Scope,
} from '../../core/index.ts';

/** What a parameter such as `limits` says about one signal. Its numbers are symbolic until a run starts. */
export interface Entry<Key extends string, Value = number> {
  readonly signal: string;
  readonly values: Readonly<Partial<Record<Key, Value>>>;
}

export interface WrittenEntry<Key extends string> extends Entry<Key, Expr> {
  /** Holds the values to the signal's unit, which is known only once the model is. */
  checkUnit(unit: string | undefined): void;
}

export interface Field {
  /** `signal` for the unit of the signal itself. */
  readonly unit?: string;
  /** It may be below zero. */
  readonly signed?: boolean;
}

/** Names the signal and the key in any input error of `work`. */
function about<T>(signal: string, key: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const prefix = `In ${quote(key)} of ${quote(signal)}: `;
    throw new InputError(error.problems.map((problem) => ({ ...problem, message: prefix + problem.message })));
  }
}

/** Reads `{ SIGNAL: { KEY: value } }`. A signal may have a list of such entries. */
export function readEntries<Key extends string>(
  value: Json,
  scope: Scope,
  fields: Readonly<Record<Key, Field>>,
  example: string,
): WrittenEntry<Key>[] {
  const expected = `an entry for each signal, such as ${example}`;
  if (!isJsonObject(value)) return refuseValue(expected, value);
  const keys = Object.keys(fields) as Key[];
  const readEntry = (signal: string, entry: Json): WrittenEntry<Key> => {
    if (!isJsonObject(entry)) return refuseValue(expected, { [signal]: entry });
    const stray = Object.keys(entry).find((key) => !Object.hasOwn(fields, key));
    if (stray !== undefined) {
      throw new InputError({
        message: `${quote(signal)} has no setting ${quote(stray)}.`,
        hint: didYouMean(stray, keys),
      });
    }
    const read = (key: Key, signalUnit?: string): Expr =>
      about(signal, key, () => {
        const { unit } = fields[key];
        const numbers = readQuantity(entry[key], scope, unit === 'signal' ? signalUnit : unit).signal;
        return numbers.length === 1 ? numbers[0] : refuseValue('a single number', entry[key]);
      });
    const given = keys.filter((key) => Object.hasOwn(entry, key));
    return {
      signal,
      values: Object.fromEntries(given.map((key) => [key, read(key)])) as Partial<Record<Key, Expr>>,
      checkUnit(unit) {
        for (const key of given) read(key, unit);
      },
    };
  };
  return Object.entries(value).flatMap(([signal, entries]) =>
    (Array.isArray(entries) ? entries : [entries]).map((entry) => readEntry(signal, entry)),
  );
}

export function evaluateEntries<Key extends string>(
  entries: readonly WrittenEntry<Key>[],
  fields: Readonly<Record<Key, Field>>,
  evaluate: (expr: Expr) => number,
): Entry<Key>[] {
  return entries.map(({ signal, values }) => {
    const numbers = (Object.keys(values) as Key[]).map((key) =>
      about(signal, key, () => {
        const number = evaluate(values[key] as Expr);
        if (Number.isNaN(number)) throw new InputError('The value is not a number.');
        return [key, number < 0 && !fields[key].signed ? refuseValue('0 or more', number) : number];
      }),
    );
    return { signal, values: Object.fromEntries(numbers) };
  });
}
