// From users' tables to the rows that a fit compares.
import { type DataColumn, type DataTable, findColumn } from '../../../core/data-table.ts';
import { didYouMean, InputError, quote, within } from '../../../core/problems.ts';
import { unitsAgree } from '../../../core/units.ts';
import type { Channel } from '../../results.ts';
import { readAmount } from '../subject.ts';
import type { FitData, FitSignal } from './api.ts';
import { findEdges } from './waveform.ts';

const MOST_PARTS = 1000;

/** Data for one run. */
export interface Part extends FitData {
  /** The name of the data that it was split from. */
  readonly whole: string;
}

/** The measured values of one signal. */
export interface Series {
  readonly signal: string;
  readonly unit?: string;
  readonly time: Float64Array;
  readonly measured: Float64Array;
  /** 1 for a row that was taken just before a jump: the next row has its time. */
  readonly isBefore: Uint8Array;
}

function sliceTable({ time, columns }: DataTable, from: number, to: number): DataTable {
  return {
    time: time.slice(from, to).map((at) => at - time[from]),
    columns: columns.map((column) => ({ ...column, values: column.values.subarray(from, to) })),
    notes: [],
  };
}

export function splitData(data: FitData): Part[] {
  const { name, table, split } = data;
  if (split === undefined) return [{ ...data, whole: name }];
  const { values } = within({ file: name }, () => findColumn(table.columns, split));
  const starts: number[] = [];
  for (const [row, value] of values.entries()) {
    if (!Number.isNaN(value) && value !== values[starts[starts.length - 1]]) starts.push(row);
  }
  if (starts.length === 0 || starts.length > MOST_PARTS) {
    const message = `Column ${quote(split)} splits the data into ${starts.length} parts, and it must give 1 to ${MOST_PARTS}.`;
    throw new InputError({ file: name, message });
  }
  return starts.map((from, k) => ({
    ...data,
    whole: name,
    name: `${name} (${split} ${values[from]})`,
    table: sliceTable(table, from, starts[k + 1] ?? values.length),
    conditions: { ...data.conditions, [split]: values[from] },
  }));
}

const UNITS: Readonly<Record<string, string>> = { voltage: 'V', temperature: 'K' };

export const currentOf = ({ columns }: DataTable): DataColumn | undefined =>
  columns.find(({ meaning }) => meaning === 'current');

/** The column of a channel's name. Failing that, the voltage or temperature if no other channel could be that. */
function columnFor(
  { name, unit }: Channel,
  channels: readonly Channel[],
  { columns }: DataTable,
): DataColumn | undefined {
  const key = name.toLowerCase();
  const named =
    columns.find(({ meaning }) => meaning === key) ??
    columns.find((column) => [column.name, column.label].some((text) => text?.toLowerCase() === key));
  if (named) return named;
  const alike = channels.filter((other) => other.unit === unit);
  return columns.find(({ meaning = '' }) => {
    const endsSo = alike.filter((other) => other.name.toLowerCase().endsWith(`.${meaning}`));
    const [only, ...rest] = endsSo.length > 0 ? endsSo : alike;
    const isTaken = channels.some((other) => other.name.toLowerCase() === meaning);
    return unit !== undefined && UNITS[meaning] === unit && only.name === name && rest.length === 0 && !isTaken;
  });
}

function pairSignals(table: DataTable, channels: readonly Channel[], wanted: readonly FitSignal[] | undefined) {
  const single = channels.filter(({ width }) => width === 1);
  const signals: readonly FitSignal[] = wanted ?? single;
  return signals.flatMap(({ name, column: heading }) => {
    const channel = single.find((other) => other.name === name);
    if (!channel) {
      const hint = didYouMean(
        name,
        single.map((other) => other.name),
      );
      throw new InputError({ message: `The diagram records no single value called ${quote(name)}.`, hint });
    }
    const column = heading === undefined ? columnFor(channel, single, table) : findColumn(table.columns, heading);
    if (column?.unit && channel.unit && !unitsAgree(column.unit, channel.unit)) {
      throw new InputError(
        `Column ${quote(column.name)} is in ${column.unit}, but ${quote(name)} is in ${channel.unit}.`,
      );
    }
    return column ? [{ channel, column }] : [];
  });
}

export interface Selection {
  readonly signals?: readonly FitSignal[];
  readonly isDriven: boolean;
  readonly skipEdges?: boolean;
}

/** A diagram that runs as drawn has a clock of its own, which a file that starts a little late still keeps to. */
export const offsetOf = ({ start = 0, time }: DataTable, isDriven: boolean): number =>
  !isDriven && start > 0 && start <= time[time.length - 1] ? start : 0;

/** The rows to compare, for each signal that the data has. */
export function selectSeries(part: Part, channels: readonly Channel[], selection: Selection): Series[] {
  const { table } = part;
  const current = currentOf(table);
  const offset = offsetOf(table, selection.isDriven);
  const time = table.time.map((at) => at + offset);
  const from = part.from === undefined ? 0 : readAmount(part.from, 's');
  const to = part.to === undefined ? Infinity : readAmount(part.to, 's');
  const edges = selection.skipEdges && current ? findEdges(current.values) : undefined;
  const isBefore = (row: number): boolean => time[row + 1] === time[row];
  // A run has no row from before a jump at its very start.
  const isWanted = (row: number): boolean =>
    time[row] >= from && time[row] <= to && !edges?.has(row) && !(time[row] === 0 && isBefore(row));

  const pairs = pairSignals(table, channels, selection.signals).filter(
    ({ column }) => !(selection.isDriven && column === current),
  );
  if (pairs.length === 0) {
    const list = (items: readonly { name: string }[]): string =>
      items
        .slice(0, 12)
        .map(({ name }) => quote(name))
        .join(', ');
    throw new InputError({
      message: 'No column has the name or the meaning of a signal to compare it with.',
      hint: `The signals are ${list(selection.signals ?? channels) || 'none'}, and the columns ${list(table.columns)}.`,
    });
  }
  const series = pairs.flatMap(({ channel, column }): Series[] => {
    const rows = [...time.keys()].filter((row) => isWanted(row) && Number.isFinite(column.values[row]));
    const pick = (values: Float64Array): Float64Array => Float64Array.from(rows, (row) => values[row]);
    const flags = Uint8Array.from(rows, (row) => Number(isBefore(row)));
    const unit = channel.unit ?? column.unit;
    return rows.length > 0
      ? [{ signal: channel.name, unit, time: pick(time), measured: pick(column.values), isBefore: flags }]
      : [];
  });
  if (series.some((each) => each.time[each.time.length - 1] > 0)) return series;
  throw new InputError(`There are no rows to compare after time 0. The data lasts ${time[time.length - 1]} s.`);
}
