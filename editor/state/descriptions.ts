// Block types and inspections as plain data, which can cross from the worker to the page.
import type { BlockType, InputPort, OutputPort } from '../../core/block.ts';
import type { Diagram } from '../../core/diagram.ts';
import { isSubsystem, type Library } from '../../core/environment.ts';
import { BUILT_IN_SCOPE } from '../../core/expression/scope.ts';
import type { ParamContext } from '../../core/params.ts';
import { InputError, type Problem } from '../../core/problems.ts';
import type { InspectedBlock, InspectedPort, Inspection } from '../../runtime/api.ts';
import {
  describeType as describePlainly,
  mapValues,
  type ParamDescription,
  type TypeDescription as PlainType,
} from '../../workspace/describe-type.ts';

export type { ParamDescription };

export type PortLists = Pick<InspectedBlock, 'inputs' | 'outputs'>;

export interface TypeDescription extends PlainType {
  /** As they are with default parameters. They stand in until a block has been inspected. */
  readonly ports: PortLists;
}

export interface BlockFacts extends Omit<InspectedBlock, 'definition'> {
  /** Undefined when the type is unknown. */
  readonly description?: TypeDescription;
}

export interface Facts {
  readonly problems: readonly Problem[];
  readonly blocks: ReadonlyMap<string, BlockFacts>;
}

const describePort = ({
  unit,
  width,
  optional,
  doc,
}: InputPort | (OutputPort & { optional?: never })): InspectedPort => ({
  unit: typeof unit === 'string' && unit !== 'shared' ? unit : undefined,
  width: typeof width === 'number' ? width : width ? 0 : 1,
  optional,
  doc,
});

/** With no diagram around it a block may fail in any way, and then nothing is known. */
function orUndefined<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const lacking = (): never => {
  throw new InputError('This needs a diagram.');
};

const ALONE: ParamContext = {
  scope: BUILT_IN_SCOPE,
  tunable: ({ signal }) => signal,
  fixed: Number,
  model: lacking,
  table: lacking,
};

function defaultPorts(definition: BlockType): PortLists {
  const params = mapValues(definition.params ?? {}, ({ read, default: value }) =>
    value === undefined ? undefined : orUndefined(() => read(value, ALONE)),
  );
  const { inputs = {}, outputs = {} } = orUndefined(() => definition.ports(params, {})) ?? {};
  const shown = Object.fromEntries(Object.entries(outputs).filter(([, port]) => !port.internal));
  return { inputs: mapValues(inputs, describePort), outputs: mapValues(shown, describePort) };
}

const subsystemPorts = ({ inputs = {}, outputs = {} }: Diagram): PortLists => ({
  inputs: mapValues(inputs, (port) =>
    describePort({ ...port, width: 'any', optional: port.optional || port.default !== undefined }),
  ),
  outputs: mapValues(outputs, describePort),
});

export const describeType = (type: string, definition: BlockType | Diagram): TypeDescription => ({
  ...describePlainly(type, definition),
  ports: isSubsystem(definition) ? subsystemPorts(definition) : defaultPorts(definition),
});

export const describeLibrary = (library: Library): Map<string, TypeDescription> =>
  new Map([...library].map(([type, definition]) => [type, describeType(type, definition)]));

export function describeInspection({ problems, blocks }: Inspection): Facts {
  const known = new Map<BlockType | Diagram, TypeDescription>();
  const describe = ({ definition, ...block }: InspectedBlock): BlockFacts => {
    if (!definition) return block;
    if (!known.has(definition)) known.set(definition, describeType(block.type, definition));
    return { ...block, description: known.get(definition) };
  };
  return { problems, blocks: new Map([...blocks].map(([path, block]) => [path, describe(block)])) };
}
