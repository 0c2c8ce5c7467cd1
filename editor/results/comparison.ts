// Which measured column goes with which channel, and how far apart they are.
import type { DataColumn } from '../../core/data-table.ts';
import { unitsAgree } from '../../core/units.ts';
import { groupChannels, kindOf } from '../../formats/plot/index.ts';
import type { Channel } from '../../runtime/results.ts';
import { perArray, type Samples, valueAt } from './samples.ts';
import type { Measurement } from './state.ts';

export const unitsFit = (column: DataColumn, channel: Channel): boolean =>
  !column.unit || !channel.unit || unitsAgree(column.unit, channel.unit);

const bare = (name: string): string => name.replace(/\s*[[(].*/, '').toLowerCase();

/** The user's choice; else the column of the channel's name; else, for the first channel of a kind, of that meaning. */
export function columnFor(
  { table, pairs }: Measurement,
  channel: Channel,
  all: readonly Channel[],
): DataColumn | undefined {
  const chosen = pairs.get(channel.name);
  if (chosen !== undefined) return table.columns[chosen];
  if (channel.width > 1) return undefined;
  const fitting = table.columns.filter((column) => unitsFit(column, channel));
  const kind = kindOf(channel.name);
  const peers = groupChannels(all).find((group) => group.includes(channel)) ?? [channel];
  const leads = (peers.find(({ name }) => name === kind) ?? peers[0]) === channel;
  return (
    fitting.find(({ meaning }) => meaning === channel.name) ??
    fitting.find(({ name }) => bare(name) === channel.name.toLowerCase()) ??
    (leads ? fitting.find(({ meaning }) => meaning === kind) : undefined)
  );
}

const shifted = perArray((time, start: number) => time.map((t) => t - start));

export const measuredSamples = ({ table, start }: Measurement, column: DataColumn): Samples => ({
  x: start === 0 ? table.time : shifted(table.time, start),
  y: column.values,
});

/** Root mean square of the differences at the measured times that the run covers. NaN if there are none. */
export function rootMeanSquareError(run: Samples, measured: Samples): number {
  let [sum, count] = [0, 0];
  for (let i = 0; i < measured.x.length; i++) {
    const difference = valueAt(run, measured.x[i]) - measured.y[i];
    if (Number.isNaN(difference)) continue;
    sum += difference ** 2;
    count++;
  }
  return Math.sqrt(sum / count);
}
