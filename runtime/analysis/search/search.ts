import type { Random } from '../../../core/random.ts';

export type SearchMethod = 'lm' | 'swarm' | 'genetic';

export interface SearchOptions {
  /** By default `lm`, Levenberg-Marquardt. Those of a list run in turn, as in `['swarm', 'lm']`. */
  readonly method?: SearchMethod | readonly SearchMethod[];
  readonly seed?: number;
  /** The most iterations or generations: by default 50 for `swarm`, and otherwise 100. */
  readonly iterations?: number;
  /** By default 30 for `swarm`, and 50 for `genetic`. */
  readonly population?: number;
  /** For `genetic`: the chance that a pair is crossed, the chance that a bit flips, and how parents are chosen. */
  readonly crossover?: number;
  readonly mutation?: number;
  readonly selection?: 'tournament' | 'roulette';
}

/** A sum of squares r'r, with J'r and J'J. */
export interface LeastSquares {
  readonly cost: number;
  readonly gradient: Float64Array;
  readonly gram: Float64Array;
}

/** What is minimised, over the unit cube. A point that cannot be solved costs Infinity. */
export interface Objective {
  cost(point: Float64Array): number;
  linearise(point: Float64Array): LeastSquares;
}

export interface Candidate {
  readonly point: Float64Array;
  readonly cost: number;
}

export interface SearchStep {
  readonly best: Candidate;
  readonly iteration: number;
  readonly fraction?: number;
}

/** It yields after each evaluation, and returns false if it was cut short before it had converged. */
export type Search = (
  objective: Objective,
  start: Float64Array,
  options: SearchOptions,
  random: Random,
) => Generator<SearchStep, boolean>;

export const intoCube = (x: number): number => Math.min(Math.max(x, 0), 1);
