import { defineParam, isJsonObject, type Json, type ParamOptions, type Property, param } from '../../core/index.ts';

const ARGS = ['soc', 'T'];
const FORMS = 'an expression in soc and T, or a table with x (soc), y and optionally z, where y is then T';

export const currentInput = { doc: 'Positive discharges.', unit: 'A' } as const;

export const conditionInputs = {
  soc: { doc: 'The state of charge.', unit: '1' },
  temperature: { doc: "The cell's temperature.", unit: 'K' },
} as const;

/** A value of a circuit that may vary with state of charge and temperature. */
export const propertyParam = (doc: string, unit: string, initial: Json, min?: number) =>
  param.function({ doc: `${doc} A number, ${FORMS}.`, args: ARGS, unit, default: initial, min });

/** One such value for each of several elements. */
export const propertiesParam = <const O extends ParamOptions & { unit: string; positive?: boolean; min?: number }>(
  options: O,
) =>
  defineParam<O, Property | undefined>(options, {
    kind: 'json',
    read(value, context) {
      const items: readonly Json[] = Array.isArray(value) ? value : value === null ? [] : [value];
      if (items.length === 0) return undefined;
      const { read } = param.function({ ...options, args: ARGS });
      const isPlain = (item: Json) =>
        !isJsonObject(item) && !(typeof item === 'string' && context.scope.function(item));
      if (items.every(isPlain)) return read(items, context);
      // A parameter has one place in memory, so constants that stand among tables are compiled in.
      const each = items.map((item) => read(item, { ...context, tunable: ({ signal }) => signal }) as Property);
      return (...args) => each.flatMap((property) => property(...args));
    },
  });
