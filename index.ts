// The public API. Whatever is exported here keeps working in every later release.
import { type LoadedDiagram, type LoadOptions, loadProject } from './cli/load.ts';
import type { Diagram } from './core/diagram.ts';
import type { RunOptions } from './runtime/api.ts';
import type { Result } from './runtime/results.ts';
import type { ReduceOptions, Reduction } from './workspace/reduction/api.ts';
import { reduceBlock } from './workspace/reduction/reduce.ts';

export type { LoadedDiagram, LoadOptions } from './cli/load.ts';
export { type FitData, type FitOptions, fit, formatCell, rankParameters, sweep } from './cli/studies.ts';
export type { Diagram, OutputSettings, SolverSettings } from './core/diagram.ts';
// All that a block is written with.
export * from './core/index.ts';
export { type Problem, SolverError } from './core/problems.ts';
export { plotResult } from './formats/plot/index.ts';
export { formatResult, type ResultFormat } from './formats/results/index.ts';
export type { FitEvent, FitResult } from './runtime/analysis/fit/api.ts';
export type { ImpedanceOptions, Linearization, LinearizeOptions, Spectrum } from './runtime/analysis/linear/api.ts';
export { impedance, linearize } from './runtime/analysis/linear/index.ts';
export type { Ranking, RankingEvent, RankingOptions } from './runtime/analysis/ranking.ts';
export type { SweepEvent, SweepOptions } from './runtime/analysis/sweep/api.ts';
export type {
  CompileOptions,
  ParameterInfo,
  Run,
  RunOptions,
  SavedState,
  Simulation,
  StreamOptions,
} from './runtime/api.ts';
export type { Balance, Channel, Result, Rows, RunEvent, Stats, Stop, Summary } from './runtime/results.ts';
export type { ReduceOptions, Reduction } from './workspace/reduction/api.ts';

/**
 * Loads a diagram: a file, a bundled example by its name, or an object.
 *
 * @example
 * const simulation = (await loadDiagram('dfn-discharge', { cell: 'my-cell.json' })).compile();
 * const { time, signals } = simulation.solve({ set: { 'cell.soc': 0.5 } });
 */
export async function loadDiagram(source: string | Diagram, options?: LoadOptions): Promise<LoadedDiagram> {
  const { diagram, compile } = await loadProject(source, options);
  return { diagram, compile };
}

export type SimulateOptions = LoadOptions & Pick<RunOptions, 'solver' | 'output' | 'from'>;

/** Loads, compiles and solves a diagram, once. */
export async function simulate(source: string | Diagram, options: SimulateOptions = {}): Promise<Result> {
  const { solver, output, from } = options;
  return (await loadDiagram(source, options)).compile().solve({ solver, output, from });
}

/**
 * Makes a small model of one block of a diagram, as a subsystem, and measures its error.
 *
 * @example
 * const { diagram, errors } = await reduce('dfn-discharge', { cell: 'my-cell.json' });
 */
export async function reduce(source: string | Diagram, options: LoadOptions & ReduceOptions = {}): Promise<Reduction> {
  const project = await loadProject(source, options);
  try {
    return reduceBlock({ ...project, set: options.set }, options);
  } catch (error) {
    throw project.locate(error);
  }
}
