// What `cellwire blocks` and docs/blocks.md say about a type, before it is laid out for either.
import type { BlockType, InputPort, OutputPort, Ports } from '../core/block.ts';
import type { DataTable } from '../core/data-table.ts';
import type { Diagram, InputDeclaration, Json } from '../core/diagram.ts';
import { type Environment, isSubsystem } from '../core/environment.ts';
import { inspect } from '../runtime/index.ts';
import { describeType, type ParamDescription, type TypeDescription } from '../workspace/describe-type.ts';

export interface HelpRow {
  readonly name: string;
  /** Unit, kind, range and width, in words. */
  readonly form: string;
  /** A parameter's default as JSON, `required` or `optional`. */
  readonly default: string;
  readonly doc: string;
}

export interface BlockHelp extends Pick<TypeDescription, 'type' | 'family' | 'doc' | 'equations'> {
  readonly isSubsystem: boolean;
  readonly inputs: readonly HelpRow[];
  readonly outputs: readonly HelpRow[];
  readonly params: readonly HelpRow[];
}

export const firstLine = (doc: string): string => doc.split('\n')[0];

/** Families in alphabetical order, each with its types in the library's order. */
export function byFamily({ library }: Environment): [family: string, types: TypeDescription[]][] {
  const types = Array.from(library, ([type, definition]) => describeType(type, definition));
  const families = [...new Set(types.map(({ family }) => family))].sort();
  return families.map((name) => [name, types.filter(({ family }) => family === name)]);
}

const STAND_INS: Readonly<Record<string, Json>> = { model: 'cell/spm', text: 'x', texts: [], json: {}, table: 'x.csv' };

const STAND_IN_TABLE: DataTable = {
  time: Float64Array.of(0, 1),
  columns: [{ name: 'x', values: Float64Array.of(0, 1) }],
  notes: [],
};

/** Ports depend on parameters, so the block is placed in a diagram, with stand-ins for those that have no default. */
function portsOf(definition: BlockType, environment: Environment): Ports {
  let ports: Ports = {};
  const watched: BlockType = {
    ...definition,
    ports(params, units) {
      const declared = definition.ports(params, units);
      ports = declared;
      return declared;
    },
  };
  const required = Object.entries(definition.params ?? {}).filter(([, p]) => p.default === undefined && !p.optional);
  const params = Object.fromEntries(required.map(([name, p]) => [name, p.options?.[0] ?? STAND_INS[p.kind] ?? 1]));
  const library = new Map([...environment.library, ['watched', watched]]);
  inspect(
    { cell: 'lg-m50', blocks: { block: { type: 'watched', params } } },
    { ...environment, library, table: () => STAND_IN_TABLE },
  );
  return ports;
}

const joined = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(', ');
const unitText = (unit: unknown): string | false => typeof unit === 'string' && !['1', 'shared'].includes(unit) && unit;

function portRow([name, port]: [string, (InputPort | OutputPort) & InputDeclaration]): HelpRow {
  const isVector = typeof port.width === 'function' || (typeof port.width === 'number' && port.width > 1);
  return {
    name,
    form: joined(unitText(port.unit), isVector ? 'vector' : typeof port.width === 'string' && 'any width'),
    default: port.default !== undefined ? JSON.stringify(port.default) : port.optional ? 'optional' : '',
    doc: port.doc ?? '',
  };
}

function rangeText({ min, max, positive }: ParamDescription): string | false {
  if (min !== undefined && max !== undefined) return `${min} to ${max}`;
  return joined(positive && 'above 0', min !== undefined && `at least ${min}`, max !== undefined && `at most ${max}`);
}

function paramRow([name, param]: [string, ParamDescription]): HelpRow {
  const { kind, args, options } = param;
  const kindText =
    kind === 'function' ? `function of ${(args ?? ['x']).join(', ')}` : kind === 'fixed' ? 'number' : kind;
  return {
    name,
    form: joined(options?.length ? options.join(' | ') : kindText, unitText(param.unit), rangeText(param)),
    default: param.default !== undefined ? JSON.stringify(param.default) : param.optional ? 'optional' : 'required',
    doc: param.doc ?? '',
  };
}

export function helpFor(type: string, definition: BlockType | Diagram, environment: Environment): BlockHelp {
  const { family, doc, equations, params } = describeType(type, definition);
  const { inputs = {}, outputs = {} } = isSubsystem(definition) ? definition : portsOf(definition, environment);
  return {
    type,
    family,
    doc,
    equations,
    isSubsystem: isSubsystem(definition),
    inputs: Object.entries(inputs).map(portRow),
    outputs: Object.entries(outputs).flatMap((entry) => (entry[1].internal ? [] : [portRow(entry)])),
    params: Object.entries(params).map(paramRow),
  };
}
