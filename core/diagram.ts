export const FORMAT_VERSION = 1;

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** A block type with its parameters: what an observer names as its model, and what a block is at heart. */
export interface BlockReference {
  /** A library type, a name under `subsystems`, a path ending in `.json`, or `$NAME` for a `model` parameter. */
  readonly type: string;
  /** A value `$NAME` stands for whatever the enclosing diagram's parameter NAME was given. */
  readonly params?: Readonly<Record<string, Json>>;
  /** Another cell for this block and all inside it: a built-in name or a BPX file. */
  readonly cell?: string;
  /** Changes to the cell's values for this block and all inside it, by name without `cell.`. */
  readonly cellValues?: Readonly<Record<string, Json>>;
  /** The block stands for this many, which share one compiled kernel. Its ports carry a value for each. */
  readonly copies?: number | string;
  /** Number parameters that differ between the copies, each as a vector. `cell.NAME` is a value of the cell. */
  readonly each?: Readonly<Record<string, Json>>;
}

export interface Block extends BlockReference {
  /** The block, with its wires, is there only while each of these parameters has one of the given values. */
  readonly when?: Readonly<Record<string, Json>>;
  readonly description?: string;
}

export const PARAM_KINDS = ['number', 'vector', 'integer', 'boolean', 'choice', 'function', 'model', 'json'] as const;

/** A diagram's parameter in its long form. The short form is the value alone. */
export interface ParamDeclaration {
  readonly kind?: (typeof PARAM_KINDS)[number];
  readonly default?: Json;
  readonly doc?: string;
  readonly unit?: string;
  readonly min?: number;
  readonly max?: number;
  /** For a `choice`; for a `model`, the types to offer. */
  readonly options?: readonly string[];
  /** For a `function`: the names of its arguments. */
  readonly args?: readonly string[];
  /** For a `model`: with the prefix `thermal/`, the value `lumped` means `thermal/lumped`. */
  readonly prefix?: string;
  /** For a `model`: other defaults, each under a `cell.NAME`, for a cell that lacks that value. */
  readonly without?: Readonly<Record<string, Json>>;
}

export interface PortDeclaration {
  /** Its value while nothing drives it. */
  readonly default?: Json;
  readonly unit?: string;
  readonly doc?: string;
}

export interface InputDeclaration extends PortDeclaration {
  /** It may stay unwired, and then so do the ports that it feeds. */
  readonly optional?: boolean;
}

/** From `block.output` to `block.input`, with an optional label. */
export type Wire = readonly [from: string, to: string, label?: string];

export interface BlockStyle {
  readonly flip?: boolean;
  /** The inputs whose wires are drawn as a short stub at each end. */
  readonly stubs?: readonly string[];
}

/** Position, and optionally how the block is drawn. */
export type Placement = readonly [x: number, y: number, style?: BlockStyle];

export interface Note {
  readonly text: string;
  readonly at: readonly [x: number, y: number];
}

export interface SolverSettings {
  readonly method?: string;
  readonly rtol?: number;
  readonly atol?: number;
  /** Times are numbers, quantities or expressions. */
  readonly stop?: number | string;
  readonly step?: number | string;
  readonly maxStep?: number | string;
  /** How algebraic loops are solved: `newton`, `one-iteration`, `shooting` or `bisection`. */
  readonly loops?: string;
  /** For shooting and bisection: the largest residual of the constraint that closes a loop. */
  readonly loopTolerance?: number;
}

export interface OutputSettings {
  readonly every?: number | string;
  readonly times?: readonly number[];
}

/** A diagram file. With `inputs` and `outputs`, which wires reach as `inputs.NAME` and `outputs.NAME`, it is a subsystem. */
export interface Diagram {
  readonly format?: number;
  readonly name?: string;
  readonly description?: string;
  readonly cell?: string;
  readonly modules?: readonly string[];
  readonly params?: Readonly<Record<string, Json | ParamDeclaration>>;
  readonly inputs?: Readonly<Record<string, InputDeclaration>>;
  readonly outputs?: Readonly<Record<string, PortDeclaration>>;
  readonly blocks: Readonly<Record<string, Block>>;
  readonly wires?: readonly Wire[];
  /** Subsystems of this diagram alone. Unlike those of a library or a file, they also see its parameters. */
  readonly subsystems?: Readonly<Record<string, Diagram>>;
  readonly record?: Readonly<Record<string, string>>;
  readonly solver?: SolverSettings;
  readonly output?: OutputSettings;
  readonly layout?: Readonly<Record<string, Placement>>;
  readonly notes?: readonly Note[];
}

export const isJsonObject = (value: unknown): value is { readonly [key: string]: Json } =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A diagram's parameter in its long form, whichever form the file has. */
export function declarationOf(entry: Json | ParamDeclaration): ParamDeclaration {
  if (Array.isArray(entry)) {
    return { kind: entry.every((item) => typeof item === 'number') ? 'vector' : 'json', default: entry };
  }
  if (typeof entry === 'boolean') return { kind: 'boolean', default: entry };
  if (!isJsonObject(entry)) return { kind: 'number', default: entry as Json };
  if ('x' in entry) return { kind: 'function', args: 'z' in entry ? ['x', 'y'] : ['x'], default: entry };
  if ('type' in entry) return { kind: 'model', default: entry };
  const declared = entry as ParamDeclaration;
  return { kind: declared.options ? 'choice' : 'number', ...declared };
}

/** A `model` parameter's value in its long form. */
export const asReference = (value: unknown): BlockReference =>
  typeof value === 'object' && value !== null && 'type' in value
    ? (value as BlockReference)
    : { type: typeof value === 'string' ? value : '' };

/** Splits `a.b.port` at its last dot. */
export function splitPort(path: string): [block: string, port: string] {
  const dot = path.lastIndexOf('.');
  return dot < 0 ? [path, ''] : [path.slice(0, dot), path.slice(dot + 1)];
}

export const joinPath = (parent: string, name: string): string => (parent ? `${parent}.${name}` : name);

/** A record's own entry. A user's names must never reach `Object.prototype`. */
export const own = <T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined =>
  record && Object.hasOwn(record, key) ? record[key] : undefined;
