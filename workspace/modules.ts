import type { BlockType } from '../core/block.ts';
import { type Diagram, isJsonObject } from '../core/diagram.ts';
import type { Environment } from '../core/environment.ts';
import { InputError, SolverError } from '../core/problems.ts';
import { resolvePath } from './paths.ts';

/** A module that a diagram lists. */
export interface ModuleReference {
  /** A package's name, or a path that is absolute or starts with `./` and leads from the top diagram's folder. */
  readonly specifier: string;
  /** The subsystem file that lists it; undefined for the top diagram. */
  readonly from?: string;
}

function specifierOf(name: string, from?: string): string {
  const isFile = /^([./\\]|[A-Za-z]:)/.test(name) || (/\.[cm]?[jt]s$/.test(name) && !name.startsWith('@'));
  if (!isFile) return name;
  const path = resolvePath(name, from);
  return /^(\/|[A-Za-z]:)/.test(path) ? path : `./${path}`;
}

/** Every text that could name a subsystem file. A parameter may, as an observer's `model` does. */
function* subsystemPaths(value: unknown): Generator<string> {
  if (typeof value === 'string' && /\.json$/i.test(value)) yield value;
  else if (Array.isArray(value) && typeof value[0] !== 'number') for (const item of value) yield* subsystemPaths(item);
  else if (isJsonObject(value)) {
    for (const [key, item] of Object.entries(value))
      if (key !== 'cell' || isJsonObject(item)) yield* subsystemPaths(item);
  }
}

/** The modules of a diagram and of every subsystem that it, or a value in `overrides`, reaches. Runs none of them. */
export function findModules(diagram: Diagram, environment: Environment, overrides?: object): ModuleReference[] {
  const found = new Map<string, ModuleReference>();
  const visited = new Set<string>();
  const pending: [Diagram, string | undefined][] = [[diagram, undefined]];
  const follow = (value: unknown, from?: string): void => {
    for (const path of subsystemPaths(value)) {
      try {
        const subsystem = environment.subsystem(path, from);
        if (!visited.has(subsystem.file)) pending.push([subsystem.diagram, subsystem.file]);
        visited.add(subsystem.file);
      } catch (error) {
        // Either it is no subsystem, or compiling will say what is wrong with it and where.
        if (!(error instanceof InputError)) throw error;
      }
    }
  };
  follow(overrides);
  for (const [{ modules = [], blocks, params, subsystems = {} }, from] of pending) {
    for (const name of modules) {
      const specifier = specifierOf(name, from);
      if (!found.has(specifier)) found.set(specifier, { specifier, from });
    }
    follow([blocks, params], from);
    for (const inner of Object.values(subsystems)) pending.push([inner, from]);
  }
  return [...found.values()];
}

/** Where a bundle of modules finds what it imports from `cellwire`, so that it shares our copy. */
export const API_GLOBAL = 'cellwireApi';

/** What a bundle exports by default: each module's specifier, with a function that runs the module. */
type Bundle = readonly (readonly [specifier: string, load: () => Promise<object>])[];

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

const METHODS = ['ports', 'continuous', 'sampled', 'nextHit', 'start', 'output', 'update', 'observe'];

/** A copy of a block, or of its sampled behaviour, whose exceptions read as faults of the user's module. */
function guarded<T extends object>(target: T, blame: string): T {
  const copy = { ...target };
  for (const name of METHODS) {
    const method: unknown = Reflect.get(target, name);
    if (typeof method !== 'function') continue;
    Reflect.set(copy, name, (first: unknown, second: unknown): unknown => {
      try {
        const result = method.call(target, first, second);
        return name === 'sampled' ? guarded(result, blame) : result;
      } catch (error) {
        if (error instanceof InputError || error instanceof SolverError) throw error;
        throw new InputError(`${blame} failed in ${name}(): ${messageOf(error)}`);
      }
    });
  }
  return copy;
}

const isBlockType = (value: unknown): value is BlockType =>
  isJsonObject(value) && typeof value.type === 'string' && typeof value.ports === 'function';

/** Blocks may be exported one by one, or as lists. A CommonJS module has its exports under `default`. */
function blocksOf(exports: { default?: unknown }): Set<BlockType> {
  const nested = isJsonObject(exports.default) ? Object.values(exports.default) : [];
  return new Set([...Object.values(exports), ...nested].flat().filter(isBlockType));
}

/** Runs a bundle made by `bundleModules`, which `load` imports, and returns the block types of its modules. */
export async function importBlocks(load: () => Promise<{ default: Bundle }>): Promise<BlockType[]> {
  Object.assign(globalThis, { [API_GLOBAL]: await import('../core/index.ts') });
  const owners = new Map<string, { readonly block: BlockType; readonly specifier: string }>();
  for (const [specifier, run] of (await load()).default) {
    const exports = await run().catch((error: unknown) => {
      throw new InputError(`Module "${specifier}" failed as it loaded: ${messageOf(error)}`);
    });
    const blocks = blocksOf(exports);
    if (blocks.size === 0) {
      throw new InputError({
        message: `Module "${specifier}" exports no block.`,
        hint: 'Export what defineBlock returns.',
      });
    }
    for (const block of blocks) {
      const earlier = owners.get(block.type);
      if (earlier && earlier.block !== block) {
        throw new InputError(
          `Block type "${block.type}" is defined in "${earlier.specifier}" and again in "${specifier}".`,
        );
      }
      owners.set(block.type, { block, specifier });
    }
  }
  return Array.from(owners.values(), ({ block, specifier }) => guarded(block, `The code in "${specifier}"`));
}
