import type { BlockType } from '../core/block.ts';
import { type Diagram, declarationOf } from '../core/diagram.ts';
import { isSubsystem } from '../core/environment.ts';
import type { Param } from '../core/params.ts';

export type ParamDescription = Omit<Param, 'read' | 'toNumeric'>;

/** A block type or a subsystem as plain data, for the palette, the inspector and the reference. */
export interface TypeDescription {
  readonly type: string;
  readonly family: string;
  readonly doc: string;
  readonly equations: readonly string[];
  readonly params: Readonly<Record<string, ParamDescription>>;
  /** A subsystem's insides. */
  readonly diagram?: Diagram;
}

export const mapValues = <A, B>(record: Readonly<Record<string, A>>, change: (value: A) => B): Record<string, B> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));

export function describeType(type: string, definition: BlockType | Diagram): TypeDescription {
  if (!isSubsystem(definition)) {
    const { family = 'custom', doc = '', equations = [], params = {} } = definition;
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
