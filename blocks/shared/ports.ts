import {
  defineParam,
  formatDimension,
  InputError,
  type InputPort,
  type Json,
  parseUnit,
  quote,
  refuseValue,
  type Signal,
  unitsAgree,
} from '../../core/index.ts';

export const MAX_PORTS = 1000;

/** A port whose unit and width are those of the block's other such ports. */
export const SHARED = { unit: 'shared', width: 'shared' } as const;

/** The port for a model's signal at any depth: `particle.surface[2]` is `particleSurface2`. */
export const portName = (signal: string): string =>
  signal.replace(/[^\p{L}\p{N}_]+(.?)/gu, (_, next: string) => next.toUpperCase());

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

/** The width of the vectors among these parameters; undefined when each is a single number. */
export function widthOf(...vectors: (Signal | undefined)[]): number | undefined {
  const [width, ...others] = vectors.flatMap((vector) => (vector && vector.length !== 1 ? [vector.length] : []));
  if (width === 0) throw new InputError('A list of numbers cannot be empty.');
  const odd = others.find((other) => other !== width);
  if (odd !== undefined) throw new InputError(`Parameters of ${width} and of ${odd} elements do not match.`);
  return width;
}

/** The unit that any of these parameters was written in. Those that have one must agree. */
export function unitOf(units: Readonly<Record<string, string | undefined>>, ...names: string[]): string | undefined {
  const [first, ...others] = names.flatMap((name) => (units[name] ? [{ name, unit: units[name] }] : []));
  const odd = others.find(({ unit }) => !unitsAgree(unit, first.unit));
  if (!odd) return first?.unit;
  throw new InputError({ param: odd.name, message: `It is in ${odd.unit}, but "${first.name}" is in ${first.unit}.` });
}

/** A port that acts element by element. It follows the block's parameters where they say, and else its other ports. */
export const elementPort = (doc: string, width?: number, unit?: string) =>
  ({ doc, width: width ?? 'shared', unit: unit ?? 'shared', broadcast: true }) as const;
