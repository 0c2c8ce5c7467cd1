import { basename, dirname, resolve } from 'node:path';
import type { BlockType } from '../core/block.ts';
import { type Diagram, type Json, joinPath } from '../core/diagram.ts';
import type { Environment } from '../core/environment.ts';
import { InputError, type Problem, SolverError } from '../core/problems.ts';
import { validateDiagram } from '../core/schema.ts';
import { readDiagram } from '../formats/diagram.ts';
import type { CompileOptions, RunOptions, Simulation } from '../runtime/api.ts';
import { compile } from '../runtime/index.ts';
import { BUILT_IN_CELLS } from '../workspace/cells.ts';
import { createEnvironment } from '../workspace/environment.ts';
import { locateProblems } from '../workspace/locate.ts';
import { findModules } from '../workspace/modules.ts';
import { findDiagram, isFile, PACKAGE_FOLDER, readFile, showPath } from './files.ts';

export interface LoadOptions {
  /** In place of the diagram's: a built-in name, or a BPX file's path from the working folder. */
  readonly cell?: string;
  /** Other values, by name: a diagram's parameter, `block.parameter` at any depth, or a value of the cell. */
  readonly set?: Readonly<Record<string, Json>>;
  /** Signals to record beside the diagram's own, by the names to give them. */
  readonly record?: Readonly<Record<string, string>>;
  /** Runs the code that the diagram lists under `modules`, which can do whatever this process can. */
  readonly trust?: boolean;
  /** Block types beside the built-in ones. */
  readonly blocks?: readonly BlockType[];
  /** Where the paths start in a diagram that is given as an object. By default, the working folder. */
  readonly folder?: string;
}

/** A diagram, with everything that it names within reach. */
export interface LoadedDiagram {
  readonly diagram: Diagram;
  /** Its `set` is laid over the one that the diagram was loaded with. */
  compile(options?: CompileOptions): Simulation;
}

/** What our own commands know besides. */
export interface Project extends LoadedDiagram {
  readonly environment: Environment;
  /** The diagram's file as it is shown to the user. */
  readonly file?: string;
  /** The values that it was loaded with. */
  readonly set?: LoadOptions['set'];
  /** A file, by its path from the diagram. */
  read(path: string): Uint8Array;
  /** Every file that has been read so far. */
  inputs(): string[];
  /** An input or solver error with the files and lines that it is about. Any other error comes back as it is. */
  locate(error: unknown, run?: RunOptions): unknown;
}

function findCell(name: string): string {
  if (BUILT_IN_CELLS.has(name.toLowerCase())) return name;
  if (isFile(name)) return resolve(name);
  const bundled = resolve(PACKAGE_FOLDER, name);
  if (/^(\.\/)?diagrams\//.test(name) && isFile(bundled)) return bundled;
  return /[./\\]/.test(name) ? resolve(name) : name;
}

function amended(diagram: Diagram, { cell, record = {} }: LoadOptions): Diagram {
  return {
    ...diagram,
    ...(cell !== undefined && { cell: findCell(cell) }),
    ...(Object.keys(record).length > 0 && { record: { ...diagram.record, ...record } }),
  };
}

function namesGivenBy({ cell, set, record, solver, output }: LoadOptions & RunOptions): Set<string> {
  const sections = Object.entries({ '': set, record, solver, output });
  const names = sections.flatMap(([section, values]) => Object.keys(values ?? {}).map((key) => joinPath(section, key)));
  return new Set(cell === undefined ? names : [...names, 'cell']);
}

const byPlace = ({ file: a = '', line: i = 0 }: Problem, { file: b = '', line: j = 0 }: Problem): number =>
  a === b ? i - j : a < b ? -1 : 1;

function checked(diagram: Diagram): Diagram {
  const problems = validateDiagram(diagram);
  if (problems.length > 0) throw new InputError(problems);
  return diagram;
}

/** Reads a diagram from a file or a bundled example, or takes one as it is, and loads the modules that it lists. */
export async function loadProject(source: string | Diagram, options: LoadOptions = {}): Promise<Project> {
  const path = typeof source === 'string' ? findDiagram(source) : undefined;
  const folder = path ? dirname(path) : resolve(options.folder ?? '.');
  const file = path && basename(path);
  const contents = new Map<string, Uint8Array>();
  const read = (name: string): Uint8Array => {
    const full = resolve(folder, name);
    const bytes = contents.get(full) ?? readFile(full);
    contents.set(full, bytes);
    return bytes;
  };
  const written = path ? readDiagram(read(path), showPath(path)) : checked(source as Diagram);
  const diagram = amended(written, options);
  let environment = createEnvironment({ read, blocks: options.blocks });

  const place = (problems: readonly Problem[], given: LoadOptions & RunOptions): Problem[] => {
    const overridden = namesGivenBy(given);
    return locateProblems(problems, { diagram, file, environment, read }).map((problem, i) => {
      const { block = '', param = '' } = problem;
      // The file has no part in a value that came from outside it.
      const shown = overridden.has(joinPath(block, param)) ? problems[i] : problem;
      return { ...shown, file: shown.file && showPath(resolve(folder, shown.file)) };
    });
  };
  const locate = (error: unknown, run?: RunOptions): unknown => {
    const given = { ...options, ...run, set: { ...options.set, ...run?.set } };
    if (error instanceof SolverError) return new SolverError(error.time, place([error.problem], given)[0]);
    return error instanceof InputError ? new InputError(place(error.problems, given).sort(byPlace)) : error;
  };
  const located = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw locate(error);
    }
  };

  const modules = findModules(diagram, environment, options.set);
  const specifiers = modules.map(({ specifier }) => specifier);
  if (modules.length > 0) {
    if (!options.trust) {
      const hint = 'If you trust that code, add --trust (in the API, trust: true).';
      const refusals = modules.map(({ specifier, from }) => ({
        file: from ?? file,
        message: `The diagram would run the code in "${specifier}".`,
        hint,
      }));
      throw locate(new InputError(refusals));
    }
    const { loadModules } = await import('./modules.ts');
    const blocks = await loadModules(specifiers, folder).catch((error: unknown) => Promise.reject(locate(error)));
    environment = createEnvironment({ read, blocks: [...blocks, ...(options.blocks ?? [])] });
  }

  return {
    diagram,
    environment,
    file: path && showPath(path),
    set: options.set,
    read,
    inputs: () => [...contents.keys(), ...specifiers.map((specifier) => resolve(folder, specifier))],
    locate,
    compile: (more) => located(() => compile(diagram, environment, { ...more, set: { ...options.set, ...more?.set } })),
  };
}
