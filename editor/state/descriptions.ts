// Block types and inspections as plain data, which can cross from the worker to the page.
import type { BlockType } from '../../core/block.ts';
import { type Diagram, declarationOf } from '../../core/diagram.ts';
import { isSubsystem, type Library } from '../../core/environment.ts';
import type { Param } from '../../core/params.ts';
import type { Problem } from '../../core/problems.ts';
import type { InspectedBlock, Inspection } from '../../runtime/api.ts';

export type ParamDescription = Omit<Param, 'read' | 'toNumeric'>;

export interface TypeDescription {
  readonly type: string;
  readonly family: string;
  readonly doc: string;
  readonly equations: readonly string[];
  readonly params: Readonly<Record<string, ParamDescription>>;
  /** A subsystem's insides. */
  readonly diagram?: Diagram;
}

export interface BlockFacts extends Omit<InspectedBlock, 'definition'> {
  /** Undefined when the type is unknown. */
  readonly description?: TypeDescription;
}

export interface Facts {
  readonly problems: readonly Problem[];
  readonly blocks: ReadonlyMap<string, BlockFacts>;
}

const mapValues = <A, B>(record: Readonly<Record<string, A>>, change: (value: A) => B): Record<string, B> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));

export function describeType(type: string, definition: BlockType | Diagram): TypeDescription {
  if (!isSubsystem(definition)) {
    const { family, doc, equations = [], params = {} } = definition;
    const plain = (param: Param): ParamDescription => JSON.parse(JSON.stringify(param));
    return { type, family, doc, equations, params: mapValues(params, plain) };
  }
  return {
    type,
    family: /^[\w-]+\/[\w/-]+$/.test(type) ? type.split('/')[0] : 'subsystems',
    doc: definition.description ?? definition.name ?? '',
    equations: [],
    params: mapValues(definition.params ?? {}, (entry) => ({ kind: 'number', ...declarationOf(entry) })),
    diagram: definition,
  };
}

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
