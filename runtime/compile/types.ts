import type { BlockType } from '../../core/block.ts';
import { type Diagram, own } from '../../core/diagram.ts';
import { type Environment, isSubsystem } from '../../core/environment.ts';
import { LIMITS } from '../../core/limits.ts';
import { didYouMean, InputError, quote } from '../../core/problems.ts';

/** A diagram, with those that it is written inside. */
export interface Nesting {
  readonly diagram: Diagram;
  readonly file?: string;
  readonly enclosing?: Nesting;
}

export interface FoundType<N extends Nesting> {
  readonly type: string;
  readonly definition: BlockType | Diagram;
  readonly file?: string;
  /** The diagram whose `subsystems` has it. */
  readonly enclosing?: N;
}

function lookUp<N extends Nesting>(type: string, from: N, environment: Environment): FoundType<N> | undefined {
  for (let level: Nesting | undefined = from; level; level = level.enclosing) {
    const definition = own(level.diagram.subsystems, type);
    if (definition) return { type, definition, file: level.file, enclosing: level as N };
  }
  const definition = environment.library.get(type);
  return definition && { type, definition };
}

/** Looks among the diagram's own subsystems, then those of the diagrams around it, then in the library. */
export function findType<N extends Nesting>(
  type: string,
  from: N,
  environment: Environment,
  prefix = '',
): FoundType<N> {
  if (/\.json$/i.test(type)) {
    const { diagram, file } = environment.subsystem(type, from.file);
    return { type, definition: diagram, file };
  }
  const found = lookUp(prefix + type, from, environment) ?? lookUp(type, from, environment);
  if (found) return found;
  const known = [...environment.library.keys()].filter((name) => name.startsWith(prefix));
  const hint =
    didYouMean(type, [...Object.keys(from.diagram.subsystems ?? {}), ...known.map((n) => n.slice(prefix.length))]) ??
    (from.diagram.modules?.length ? 'Blocks from modules are loaded only when the diagram is trusted.' : undefined);
  throw new InputError({ message: `There is no block type ${quote(type)}.`, hint });
}

export const tooManyBlocks = (): InputError =>
  new InputError(`A diagram may have at most ${LIMITS.blocks} blocks, counting those inside its subsystems.`);

/** Counts without expanding, so that a few subsystems which each repeat the next are refused at once. */
export function refuseOversize(diagram: Diagram, environment: Environment): void {
  const counts = new Map<Diagram, number>();
  const count = (level: Nesting, depth: number): number => {
    if (counts.has(level.diagram) || depth > LIMITS.subsystemNesting) return counts.get(level.diagram) ?? 0;
    counts.set(level.diagram, 0);
    let total = 0;
    for (const { type, when } of Object.values(level.diagram.blocks)) {
      const found = when ? undefined : lookUp(type, level, environment);
      const inner = found && isSubsystem(found.definition) && { ...found, diagram: found.definition };
      total += 1 + (inner ? count(inner, depth + 1) : 0);
    }
    counts.set(level.diagram, total);
    return total;
  };
  if (count({ diagram }, 0) > LIMITS.blocks) throw tooManyBlocks();
}
