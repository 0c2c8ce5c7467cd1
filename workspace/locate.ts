import { type Diagram, own } from '../core/diagram.ts';
import type { Environment } from '../core/environment.ts';
import { InputError, type Problem } from '../core/problems.ts';
import { type JsonPath, lineFinder } from '../formats/json.ts';
import { decodeText } from '../formats/text.ts';

export interface Sources {
  readonly diagram: Diagram;
  /** The top diagram's name in its own folder, if it came from a file. */
  readonly file?: string;
  readonly environment: Environment;
  read(path: string): Uint8Array;
}

/** A diagram or subsystem as the user wrote it, and where. */
interface Level {
  readonly diagram: Diagram;
  /** Undefined in the top diagram's file. */
  readonly from?: string;
  readonly path: JsonPath;
  readonly outer?: Level;
}

/** The inside of a block, unless that is built in or cannot be read. */
function enter(level: Level, type: string, environment: Environment): Level | undefined {
  for (let scope: Level | undefined = level; scope; scope = scope.outer) {
    const diagram = own(scope.diagram.subsystems, type);
    if (diagram) return { diagram, from: scope.from, path: [...scope.path, 'subsystems', type], outer: scope };
  }
  try {
    const found = /\.json$/i.test(type) ? environment.subsystem(type, level.from) : undefined;
    return found && { diagram: found.diagram, from: found.file, path: [] };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function findWire({ wires = [] }: Diagram, prefix: string, ends: readonly string[]): JsonPath | undefined {
  const inFull = (end: string): string[] => [prefix + end, prefix + end.replace(/^(in|out)puts\./, '')];
  const index = wires.findIndex(([from, to]) => inFull(from).includes(ends[0]) && inFull(to).includes(ends[1]));
  return index < 0 ? undefined : ['wires', index];
}

/** A problem with no block is about one of the diagram's parameters, or about a key such as `solver.stop`. */
function findKey(diagram: Diagram, param: string): JsonPath {
  if (own(diagram.params, param) !== undefined) return ['params', param];
  const [section, ...rest] = param.split('.');
  return [section, rest.join('.')];
}

/** Follows the problem's block down through the user's own subsystems, to the last thing that the user wrote. */
function findPlace({ block, param, wire }: Problem, sources: Sources): [Level, JsonPath] {
  let level: Level = { diagram: sources.diagram, path: [] };
  let prefix = '';
  const names = (block ?? wire?.[1])?.split('.') ?? [];
  for (const [depth, name] of names.entries()) {
    const wirePath = wire && findWire(level.diagram, prefix, wire);
    if (wirePath) return [level, wirePath];
    const entry = own(level.diagram.blocks, name);
    if (!entry) return [level, [name, names[depth + 1] ?? '']];
    const isLast = depth === names.length - 1;
    const inner = (wire || !isLast) && enter(level, entry.type, sources.environment);
    if (!inner) return [level, ['blocks', name, ...(isLast && param && entry.params ? ['params', param] : [])]];
    [level, prefix] = [inner, `${prefix}${name}.`];
  }
  return [level, (wire && findWire(level.diagram, prefix, wire)) ?? (param ? findKey(level.diagram, param) : [])];
}

const MOST_LOCATED = 100;

/** Gives each problem the file and line of the block, wire or parameter that it names. */
export function locateProblems(problems: readonly Problem[], sources: Sources): Problem[] {
  const finders = new Map<string, ReturnType<typeof lineFinder>>();
  return problems.map((problem, index) => {
    if (problem.line !== undefined || index >= MOST_LOCATED) return problem;
    const [level, path] = findPlace(problem, sources);
    const file = level.from ?? sources.file;
    if (file === undefined || (problem.file ?? file) !== file) return problem;
    const lineOf = finders.get(file) ?? lineFinder(decodeText(sources.read(file)));
    finders.set(file, lineOf);
    return { ...problem, file, line: lineOf([...level.path, ...path]) };
  });
}
