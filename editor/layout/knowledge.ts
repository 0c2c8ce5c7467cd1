import { asReference, type Diagram, joinPath, own } from '../../core/diagram.ts';
import { followModel } from '../../core/edits/index.ts';
import { type BlockFacts, describeType, type Facts, type TypeDescription } from '../state/descriptions.ts';
import type { Knowledge } from './shapes.ts';

export interface Surroundings {
  readonly library: ReadonlyMap<string, TypeDescription>;
  readonly facts: Facts;
  /** The path of the block that this diagram is the inside of; empty for the top. */
  readonly prefix: string;
  /** The diagrams whose `subsystems` it can use, nearest first, starting with itself. */
  readonly scopes: readonly Diagram[];
}

export function findType(type: string, { scopes, library }: Surroundings): TypeDescription | undefined {
  const local = scopes.map((scope) => own(scope.subsystems, type)).find(Boolean);
  return local ? { ...describeType(type, local), family: 'subsystems' } : library.get(type);
}

export interface DiagramKnowledge extends Knowledge {
  facts(name: string): BlockFacts | undefined;
}

/** The inspection where it speaks of a block, and else the block's type: an inspection trails each edit a little. */
export function knowledgeOf(diagram: Diagram, around: Surroundings): DiagramKnowledge {
  const inspected = (name: string) => around.facts.blocks.get(name ? joinPath(around.prefix, name) : around.prefix);
  const facts = (name: string): BlockFacts | undefined => {
    const [found, type] = [inspected(name), own(diagram.blocks, name)?.type];
    return !type || type.startsWith('$') || type.endsWith('.json') || found?.type === type ? found : undefined;
  };
  const description = (name: string): TypeDescription | undefined => {
    const type = facts(name)?.type ?? own(diagram.blocks, name)?.type;
    return (type && findType(type, around)) || facts(name)?.description;
  };
  return {
    facts,
    description,
    ports(name) {
      const found = facts(name);
      const hasPorts = found && Object.keys({ ...found.inputs, ...found.outputs }).length > 0;
      return hasPorts ? found : description(name)?.ports;
    },
    model(name, param) {
      const described = own(description(name)?.params, param);
      if (described?.kind !== 'model') return undefined;
      const written = asReference(own(diagram.blocks[name].params, param) ?? described.default);
      const [model, prefix = described.prefix] = followModel(written, around.scopes);
      // A diagram's parameter may be given from outside, or depend on the cell, which only the compiler knows.
      const inspected = written.type.startsWith('$') ? own(facts(name)?.models, param) : undefined;
      const isShort = prefix && around.library.has(prefix + model.type);
      return { ...model, type: inspected ?? (isShort ? prefix + model.type : model.type) };
    },
    isOff: (name) => diagram.blocks[name].when !== undefined && inspected('') !== undefined && !inspected(name),
  };
}
