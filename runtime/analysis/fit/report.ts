import { InputError, quote, SolverError } from '../../../core/problems.ts';
import { largestMagnitude, mean, sum } from '../statistics.ts';
import type { ArrheniusLaw, Comparison, Estimate, FitResult, LookupTable } from './api.ts';
import type { Experiment } from './experiment.ts';
import { fitArrhenius, toTable } from './laws.ts';
import { Misfit, valuesFor } from './misfit.ts';
import { fromShare, type Range, toSet } from './parameters.ts';
import type { Setup } from './setup.ts';
import { estimateUncertainty } from './uncertainty.ts';
import { unitOfAxis } from './variables.ts';

/** An Arrhenius law that explains less than this is called into doubt. */
const LEAST_R_SQUARED = 0.9;

const valuesOf = ({ ledger }: Setup, range: Range): number[] =>
  [...ledger.values].flatMap(([variable, value]) => (variable.range === range ? [value] : []));

export const paramsOf = (setup: Setup): FitResult['params'] =>
  Object.fromEntries(
    setup.ranges.map((range) => [range.name, range.each ? valuesOf(setup, range) : valuesOf(setup, range)[0]]),
  );

function compare(experiment: Experiment, { ledger }: Setup, warnings: string[]): Comparison[] {
  const { name, validate = false } = experiment.part;
  try {
    const { values, earlyStop } = experiment.predict(valuesFor(experiment, ledger.values));
    if (earlyStop) {
      const time = Number(earlyStop.time.toPrecision(6));
      warnings.push(
        `${name}: The run ends before the data, at ${time} s (${earlyStop.reason}). Its last values stand for the rest.`,
      );
    }
    return experiment.series.map(({ signal, unit, time, measured }, k) => {
      const errors = values[k].map((value, row) => Math.abs(value - measured[row]));
      const rmse = Math.sqrt(mean(errors.map((error) => error * error)));
      return {
        data: name,
        signal,
        unit,
        validate,
        rmse,
        meanError: mean(errors),
        maxError: largestMagnitude(errors),
        time,
        measured,
        simulated: values[k],
      };
    });
  } catch (error) {
    if (!validate || !(error instanceof SolverError || error instanceof InputError)) throw error;
    warnings.push(`${name}: It cannot be solved with the fitted values. ${error.message}`);
    return [];
  }
}

function findLaws(setup: Setup, warnings: string[]): Pick<FitResult, 'tables' | 'arrhenius'> {
  const { over, ranges, conditions, experiments } = setup;
  const tables: Record<string, LookupTable> = {};
  const arrhenius: Record<string, ArrheniusLaw> = {};
  const axes = over.map((axis) => ranges.find(({ name, each }) => each && name === axis));
  const places = conditions.map(({ place }, k) => place.map((x, axis) => x ?? valuesOf(setup, axes[axis] as Range)[k]));
  const isTemperature = over.length === 1 && (axes[0] ? axes[0].unit : unitOfAxis(experiments[0], over[0])) === 'K';
  for (const range of ranges.filter(({ name, each }) => each && over.length > 0 && !over.includes(name))) {
    const values = valuesOf(setup, range);
    const table = toTable(places, values);
    if (table) tables[range.name] = table;
    else warnings.push(`${quote(range.name)} has no table, since the conditions do not fill a grid.`);
    if (!isTemperature || values.length < 2 || values.some((value) => value <= 0)) continue;
    const law = fitArrhenius(places.flat(), values);
    arrhenius[range.name] = law;
    if (law.rSquared < LEAST_R_SQUARED)
      warnings.push(`${quote(range.name)} follows no Arrhenius law: R2 is ${law.rSquared.toFixed(3)}.`);
  }
  return { tables, arrhenius };
}

function overallError(comparisons: readonly Comparison[]): number {
  const fitted = comparisons.filter(({ validate }) => !validate);
  const main =
    fitted.find(({ signal }) => signal === 'voltage') ?? fitted.find(({ unit }) => unit === 'V') ?? fitted[0];
  const alike = fitted.filter(({ signal }) => signal === main.signal);
  return Math.sqrt(
    sum(alike.map(({ rmse, time }) => rmse * rmse * time.length)) / sum(alike.map(({ time }) => time.length)),
  );
}

export function report(setup: Setup, converged: boolean): FitResult {
  const { variables, ledger, experiments, exposure } = setup;
  const warnings = converged ? [] : ['The search ran out of iterations before it had converged.'];
  const comparisons = experiments.flatMap((experiment) => compare(experiment, setup, warnings));
  const whole = new Misfit(ledger, variables, new Set(ledger.weights.keys()));
  const { point } = whole;
  const { margins, correlation, confounded, ineffective } = estimateUncertainty(whole, ledger);
  for (const i of ineffective) warnings.push(`${quote(variables[i].label)} has no effect on what is compared.`);
  const estimates = variables.map((variable, i): Estimate => {
    const { label, range, start } = variable;
    const [low, high] = [-1, 1].map((side) => fromShare(range, point[i] + side * margins[i]));
    return {
      label,
      name: range.name,
      unit: range.unit,
      start,
      value: ledger.values.get(variable) as number,
      interval: margins[i] <= 1 ? [low, high] : undefined,
      bound: point[i] <= 0 ? 'low' : point[i] >= 1 ? 'high' : undefined,
    };
  });
  const shared = [...ledger.values].flatMap(([{ range }, value]) =>
    range.each ? [] : [[range.handle, value] as const],
  );
  return {
    params: paramsOf(setup),
    rmse: overallError(comparisons),
    set: toSet(exposure, new Map(shared)),
    estimates,
    correlation,
    confounded: confounded.map((group) => group.map((i) => variables[i].label)),
    comparisons,
    ...findLaws(setup, warnings),
    converged,
    evaluations: ledger.evaluations,
    failures: ledger.failures,
    warnings,
  };
}
