// The numbers that a fit searches for: one for each free parameter, or one for each of its conditions.
import { own } from '../../../core/diagram.ts';
import { BUILT_IN_SCOPE } from '../../../core/expression/scope.ts';
import { readQuantity } from '../../../core/params.ts';
import { InputError, quote, within } from '../../../core/problems.ts';
import { formatDimension } from '../../../core/units.ts';
import { type Amount, findParameter, readAmount } from '../subject.ts';
import type { Experiment } from './experiment.ts';
import { fromShare, type Range } from './parameters.ts';

export interface Condition {
  readonly label: string;
  /** Along each axis, in SI; undefined along one that is itself fitted. */
  readonly place: readonly (number | undefined)[];
  readonly experiments: Experiment[];
}

export interface Variable {
  readonly label: string;
  readonly range: Range;
  readonly start: number;
  readonly experiments: readonly Experiment[];
}

function amountOn({ part }: Experiment, axis: string): Amount {
  const amount = own(part.conditions, axis) ?? own(part.set, axis);
  if (typeof amount === 'number' || typeof amount === 'string') return amount;
  throw new InputError({ file: part.name, message: `It has no number for the condition ${quote(axis)}.` });
}

export function unitOfAxis(experiment: Experiment, axis: string): string | undefined {
  const { dimension } = readQuantity(amountOn(experiment, axis), BUILT_IN_SCOPE);
  return findParameter(experiment.variant.simulation, axis)?.unit ?? (dimension && formatDimension(dimension));
}

export function findConditions(
  experiments: readonly Experiment[],
  ranges: readonly Range[],
  over: readonly string[],
): Condition[] {
  if (!ranges.some(({ each }) => each)) return [];
  const isFitted = (axis: string): boolean => ranges.some(({ name, each }) => each && name === axis);
  const isShared = over.length > 0 && !over.some(isFitted);
  const conditions = new Map<unknown, Condition>();
  for (const experiment of experiments) {
    const place = over.map((axis) =>
      isFitted(axis)
        ? undefined
        : within({ file: experiment.part.name, param: axis }, () => readAmount(amountOn(experiment, axis))),
    );
    const key = isShared ? place.map((x) => x?.toPrecision(12)).join() : experiment;
    const label = isShared
      ? over.map((axis) => `${axis} ${amountOn(experiment, axis)}`).join(', ')
      : experiment.part.name;
    if (!conditions.has(key)) conditions.set(key, { label, place, experiments: [] });
    conditions.get(key)?.experiments.push(experiment);
  }
  for (const { experiments: members } of conditions.values()) {
    if (!members.every(({ part }) => part.validate)) continue;
    const message = 'No data is fitted at its condition, so there are no values to judge with it.';
    throw new InputError({ file: members[0].part.name, message });
  }
  return [...conditions.values()];
}

function startOf(range: Range, { part, variant }: Experiment): number {
  const given = own(part.set, range.name) as Amount | undefined;
  const value =
    given === undefined ? (variant.simulation.parameter(range.handle).value as number) : readAmount(given, range.unit);
  const nearest = Math.min(Math.max(value, range.low), range.high);
  return Math.abs(nearest - value) <= 1e-6 * Math.abs(value) ? nearest : fromShare(range, 0.5);
}

export function listVariables(
  experiments: readonly Experiment[],
  ranges: readonly Range[],
  conditions: readonly Condition[],
): Variable[] {
  return ranges.flatMap((range) => {
    const { name } = range;
    if (range.each) {
      return conditions.map(({ label, experiments: members }) => ({
        label: `${name} at ${label}`,
        range,
        start: startOf(range, members[0]),
        experiments: members,
      }));
    }
    const clash = experiments.find(({ part }) => own(part.set, name) !== undefined);
    if (clash)
      throw new InputError({ file: clash.part.name, param: name, message: 'It is free, so the data cannot set it.' });
    return [{ label: name, range, start: startOf(range, experiments[0]), experiments }];
  });
}
