import { defineParam, InputError, quote } from '../../core/index.ts';
import { type Entry, evaluateEntries, type Field, readEntries, type WrittenEntry } from './entries.ts';

export type GoalKey = 'target' | 'weight' | 'terminalWeight';

const FIELDS: Record<GoalKey, Field> = { target: { unit: 'signal', signed: true }, weight: {}, terminalWeight: {} };

const EXAMPLE = '{ "soc": { "target": 0.8, "weight": 1 } }';

/** The `track` parameter: the signals whose weighted squared errors make up the cost. */
export const trackParam = defineParam(
  {
    doc:
      `The cost, by output or input of the model, as in ${EXAMPLE}. Each squared error counts \`weight\` times ` +
      '(1 by default), or `terminalWeight` times at the end of a finite horizon. With no `target` the signal gets ' +
      'a port for it, which is 0 while unwired.',
  },
  {
    kind: 'json',
    read(value, { scope }): WrittenEntry<GoalKey>[] {
      const entries = readEntries(value, scope, FIELDS, EXAMPLE);
      if (entries.length === 0) throw new InputError(`Name at least one signal to track, such as ${EXAMPLE}.`);
      return entries;
    },
    toNumeric(written, context): Entry<GoalKey>[] {
      const entries = evaluateEntries(written, FIELDS, (expr) => context.number(expr));
      const endless = entries.find(({ values }) => !Object.values(values).every(Number.isFinite));
      if (endless) throw new InputError(`The target and weights of ${quote(endless.signal)} must be finite.`);
      return entries;
    },
  },
);
