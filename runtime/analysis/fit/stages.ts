import { didYouMean, InputError, quote } from '../../../core/problems.ts';
import { genetic } from '../search/genetic.ts';
import { levenbergMarquardt } from '../search/levenberg-marquardt.ts';
import type { Search, SearchMethod, SearchOptions } from '../search/search.ts';
import { swarm } from '../search/swarm.ts';
import type { FitOptions, FitStage } from './api.ts';
import { Misfit } from './misfit.ts';
import { refuseUnknown, type Setup } from './setup.ts';

const SEARCHES: Readonly<Record<SearchMethod, Search>> = { lm: levenbergMarquardt, swarm, genetic };
const MOST_INDIVIDUALS = 100_000;

/** One method on one stage, at one condition if the stage falls apart into those. */
export interface Leg {
  readonly search: Search;
  readonly options: SearchOptions;
  readonly misfit: Misfit;
}

function searchesOf({
  method = 'lm',
  iterations = 1,
  population = 2,
  crossover = 0,
  mutation = 0,
}: SearchOptions): Search[] {
  const rules = [
    [Number.isInteger(iterations) && iterations >= 0, 'The iterations must be a whole number.'],
    [
      Number.isInteger(population) && population >= 2 && population <= MOST_INDIVIDUALS,
      `The population must be from 2 to ${MOST_INDIVIDUALS}.`,
    ],
    [
      [crossover, mutation].every((chance) => chance >= 0 && chance <= 1),
      'The chances of crossover and mutation must be from 0 to 1.',
    ],
  ] as const;
  for (const [holds, message] of rules) if (!holds) throw new InputError(message);
  return [method].flat().map((name) => {
    if (Object.hasOwn(SEARCHES, name)) return SEARCHES[name];
    throw new InputError({
      message: `There is no method ${quote(name)}.`,
      hint: didYouMean(name, Object.keys(SEARCHES)),
    });
  });
}

function misfitsOf({ experiments, ranges, variables, conditions, ledger }: Setup, stage: FitStage): Misfit[] {
  const fitted = experiments.filter(({ part }) => !part.validate);
  refuseUnknown(
    'free parameter',
    stage.free,
    ranges.map(({ name }) => name),
  );
  refuseUnknown(
    'signal',
    stage.signals,
    [...ledger.weights.keys()].map(({ signal }) => signal),
  );
  refuseUnknown(
    'data',
    stage.data,
    fitted.flatMap(({ part }) => [part.whole, part.name]),
  );
  const picks = (names: readonly string[] | undefined, ...own: string[]): boolean =>
    !names || own.some((name) => names.includes(name));
  const series = new Set(
    fitted.flatMap(({ part, series: all }) =>
      all.filter(({ signal }) => picks(stage.data, part.whole, part.name) && picks(stage.signals, signal)),
    ),
  );
  const free = variables.filter(
    ({ range, experiments: reached }) =>
      picks(stage.free, range.name) && reached.some((each) => each.series.some((one) => series.has(one))),
  );
  if (free.length === 0) throw new InputError('A stage has no parameter to fit, or no rows to fit it to.');
  const groups = free.every(({ range }) => range.each)
    ? conditions.map((condition) => free.filter((variable) => variable.experiments === condition.experiments))
    : [free];
  return groups.filter((group) => group.length > 0).map((group) => new Misfit(ledger, group, series));
}

export function planLegs(setup: Setup, options: FitOptions): Leg[] {
  return (options.stages?.length ? options.stages : [{}]).flatMap((stage) => {
    const merged = { ...options, ...stage };
    return misfitsOf(setup, stage).flatMap((misfit) =>
      searchesOf(merged).map((search) => ({ search, options: merged, misfit })),
    );
  });
}
