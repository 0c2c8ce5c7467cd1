import {
  defineParam,
  formatDimension,
  InputError,
  type InputPort,
  type Json,
  parseUnit,
  quote,
  refuseValue,
} from '../../core/index.ts';

export const MAX_PORTS = 1000;

/** A port whose unit and width are those of the block's other such ports. */
export const SHARED = { unit: 'shared', width: 'shared' } as const;

/** The ports of a block that acts on each element and keeps the unit. */
export const throughPorts = (input: string, output: string) =>
  ({ inputs: { in: { ...SHARED, doc: input } }, outputs: { out: { ...SHARED, doc: output } } }) as const;

/** Ports `in1`, `in2` and so on. */
export const numberedInputs = (count: number, port: (index: number) => InputPort): Record<string, InputPort> =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`in${i + 1}`, port(i)]));

/** Reads the unit of a port. Signals are always in SI, so a scaled unit would mislabel them. */
export function readPortUnit(value: Json): string {
  if (typeof value !== 'string') return refuseValue('a unit, such as "V"', value);
  const { dimension, factor, offset } = parseUnit(value);
  if (Math.abs(factor - 1) < 1e-12 && offset === 0) return value.trim() || '1';
  throw new InputError({
    message: `Signals are in SI units, and ${quote(value)} is not one.`,
    hint: `Write "${formatDimension(dimension)}".`,
  });
}

export const unitParam = (doc = 'The SI unit of the output, where it does not follow from the rest.') =>
  defineParam({ doc, optional: true }, { kind: 'text', read: readPortUnit });
