import { defineParam, InputError, type Param, quote } from '../../core/index.ts';
import { type Entry, evaluateEntries, type Field, readEntries, type WrittenEntry } from './entries.ts';

export type LimitKey = 'min' | 'max' | 'margin' | 'deviations' | 'timeConstant' | 'penalty' | 'gain';

const FIELDS: Record<LimitKey, Field> = {
  min: { unit: 'signal', signed: true },
  max: { unit: 'signal', signed: true },
  margin: { unit: 'signal' },
  deviations: { unit: '1' },
  timeConstant: { unit: 's' },
  penalty: {},
  gain: {},
};

/** One side of an entry of `limits`. A controller's `activeLimit` counts these from 1. */
export interface Side<Value> {
  readonly entry: Entry<LimitKey, Value>;
  readonly name: 'min' | 'max';
  readonly bound: Value;
}

export function sidesOf<Value>(entries: readonly Entry<LimitKey, Value>[]): Side<Value>[] {
  return entries.flatMap((entry) =>
    (['min', 'max'] as const).flatMap((name) => {
      const bound = entry.values[name];
      return bound === undefined ? [] : [{ entry, name, bound }];
    }),
  );
}

export const limitLabels = (entries: readonly Entry<LimitKey, unknown>[]): string[] => [
  'none',
  ...sidesOf(entries).map(({ entry, name }) => `${entry.signal} ${name}`),
];

const EXAMPLE = '{ "voltage": { "max": "cell.maxVoltage" } }';

/** The `limits` parameter. An entry takes `min`, `max` and the block's own choice of further settings. */
export function limitsParam(
  settings: readonly LimitKey[],
  doc: string,
): Param<WrittenEntry<LimitKey>[], Entry<LimitKey>[]> {
  const keys: LimitKey[] = ['min', 'max', ...settings];
  const fields = Object.fromEntries(keys.map((key) => [key, FIELDS[key]])) as typeof FIELDS;
  return defineParam(
    { doc: `By signal, as in ${EXAMPLE}. ${doc}`, default: {} },
    {
      kind: 'json',
      read(value, { scope }): WrittenEntry<LimitKey>[] {
        const entries = readEntries(value, scope, fields, EXAMPLE);
        const open = entries.find((entry) => sidesOf([entry]).length === 0);
        if (open) throw new InputError(`The limit on ${quote(open.signal)} needs a "min" or a "max".`);
        return entries;
      },
      toNumeric(written, context): Entry<LimitKey>[] {
        const entries = evaluateEntries(written, fields, (expr) => context.number(expr));
        for (const { signal, values } of entries) {
          const { min = -Infinity, max = Infinity, margin = 0, penalty } = values;
          if (!(min + margin <= max - margin)) {
            const room = margin > 0 ? ` with a margin of ${margin}` : '';
            throw new InputError(`No value of ${quote(signal)} is at least ${min} and at most ${max}${room}.`);
          }
          if (penalty === 0) throw new InputError(`The "penalty" of ${quote(signal)} must be above 0.`);
        }
        return entries;
      },
    },
  );
}
