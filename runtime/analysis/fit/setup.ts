import { didYouMean, InputError, quote, within } from '../../../core/problems.ts';
import { mean } from '../statistics.ts';
import { readAmount, type Subject } from '../subject.ts';
import type { FitOptions } from './api.ts';
import { type Experiment, openExperiments } from './experiment.ts';
import { currentOf, offsetOf, type Series, splitData } from './measurements.ts';
import type { Ledger } from './misfit.ts';
import { describeRange, type Exposure, exposeParameters, type Range } from './parameters.ts';
import { type Condition, findConditions, listVariables, type Variable } from './variables.ts';

const MOST_VARIABLES = 1000;

/** A fit that is checked and compiled. */
export interface Setup {
  readonly experiments: readonly Experiment[];
  readonly exposure: Exposure;
  readonly ranges: readonly Range[];
  readonly over: readonly string[];
  readonly conditions: readonly Condition[];
  readonly variables: readonly Variable[];
  readonly ledger: Ledger;
}

export function refuseUnknown(kind: string, names: readonly string[] | undefined, known: readonly string[]): void {
  const name = names?.find((each) => !known.includes(each));
  if (name !== undefined)
    throw new InputError({ message: `The fit has no ${kind} ${quote(name)}.`, hint: didYouMean(name, new Set(known)) });
}

function checkOptions({ data, free, signals = [], over = [] }: FitOptions): void {
  if (data.every(({ validate }) => validate)) throw new InputError('There is no data to fit.');
  if (free.length === 0) throw new InputError('No parameter is free.');
  for (const list of [free, signals]) {
    const twice = list.find(({ name }, k) => list.findIndex((other) => other.name === name) < k);
    if (twice) throw new InputError(`${quote(twice.name)} is named twice.`);
  }
  if (over.length > 2) throw new InputError(`A table has one or two axes, not ${over.length}.`);
  if (over.length > 0 && !free.some(({ each }) => each))
    throw new InputError('A table needs a parameter that is free for each condition.');
}

/** Each series counts the same, however many rows it has. */
function weigh(series: readonly Series[], { signals }: FitOptions): Map<Series, number> {
  const noiseOf = ({ signal, unit }: Series): number => {
    const given = signals?.find(({ name }) => name === signal)?.noise;
    if (given === undefined) {
      const alike = series.filter((other) => other.signal === signal).map(({ measured }) => measured);
      const centre = mean(alike.map(mean));
      const spread = Math.sqrt(mean(alike.map((values) => mean(values.map((value) => (value - centre) ** 2)))));
      // A signal that all but stands still would otherwise drown the others.
      return Math.max(spread, 1e-3 * Math.abs(centre)) || 1;
    }
    const noise = within({ param: `noise of ${signal}` }, () => readAmount(given, unit));
    if (noise > 0) return noise;
    throw new InputError(`The noise of ${quote(signal)} must be above 0.`);
  };
  const noises = new Map(
    [...new Map(series.map((each) => [each.signal, each]))].map(([name, each]) => [name, noiseOf(each)]),
  );
  return new Map(series.map((each) => [each, 1 / (each.time.length * (noises.get(each.signal) as number) ** 2)]));
}

export function setUp(subject: Subject, options: FitOptions): Setup {
  checkOptions(options);
  const { free, over = [] } = options;
  const parts = options.data.flatMap(splitData);
  const opened = openExperiments(subject, parts, options);
  const exposure = exposeParameters(subject, opened[0].variant.simulation, free);
  const experiments = exposure.subject === subject ? opened : openExperiments(exposure.subject, parts, options);
  const [ranges] = experiments.map(({ variant }) =>
    free.map((each, k) => describeRange(each, exposure.handles[k], variant.simulation)),
  );
  const fitted = experiments.flatMap(({ part, series }) => (part.validate ? [] : series));
  const missing = options.signals?.find(({ name }) => !fitted.some(({ signal }) => signal === name));
  if (missing) throw new InputError(`No data has a column to compare ${quote(missing.name)} with.`);

  const conditions = findConditions(experiments, ranges, over);
  const variables = listVariables(experiments, ranges, conditions);
  if (variables.length > MOST_VARIABLES)
    throw new InputError(`A fit has at most ${MOST_VARIABLES} numbers to find, not ${variables.length}.`);
  const values = new Map(variables.map((variable) => [variable, variable.start]));
  return {
    experiments,
    exposure,
    ranges,
    over,
    conditions,
    variables,
    ledger: { values, weights: weigh(fitted, options), evaluations: 0, failures: 0 },
  };
}

/** What a user should know before the search begins. */
export function describeSetup({ experiments, exposure }: Setup, options: FitOptions): string[] {
  const notes = experiments.flatMap(({ part, drive, hasExactSlopes, variant }) => [
    ...variant.simulation.notes,
    drive !== undefined && `The data's current takes the place of ${quote(drive)}.`,
    drive === undefined &&
      options.drive !== false &&
      currentOf(part.table) &&
      'No wire is known to carry the current, so the diagram runs as drawn.',
    offsetOf(part.table, drive !== undefined) > 0 &&
      `${part.name}: The diagram runs as drawn, so the fit keeps the file's own times.`,
    !hasExactSlopes && 'The diagram has sampled blocks or a fixed step, so derivatives are taken by differences.',
  ]);
  return [...new Set([...notes, ...exposure.notes])].filter((note) => typeof note === 'string');
}
