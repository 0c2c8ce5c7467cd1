import type { Channel, Stop, Summary } from '../runtime/results.ts';
import { formatDuration } from './progress.ts';

/** A run's summary, also of one that was cut short. */
export interface Outcome extends Omit<Summary, 'stop'> {
  readonly stop: Omit<Stop, 'kind'> & { readonly kind: Stop['kind'] | 'interrupted' | 'failure' };
}

const ENDINGS = { end: 'Finished', limit: 'Stopped on a limit', interrupted: 'Interrupted', failure: 'Failed' };

/** Units that this field reads more easily than SI. */
const ALSO: ReadonlyMap<string | undefined, (si: number) => string | false> = new Map([
  ['K', (kelvin: number) => kelvin > 150 && `${(kelvin - 273.15).toFixed(2)} degC`],
  ['C', (coulombs: number) => `${formatNumber(coulombs / 3600)} Ah`],
  ['J', (joules: number) => `${formatNumber(joules / 3600)} Wh`],
  ['s', (seconds: number) => seconds >= 120 && formatDuration(seconds)],
]);

export function formatNumber(value: number): string {
  const rounded = Number(value.toPrecision(6));
  return rounded !== 0 && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e9)
    ? rounded.toExponential()
    : `${rounded}`;
}

export function formatValue(value: number | readonly number[], unit?: string): string {
  const suffix = unit && unit !== '1' ? ` ${unit}` : '';
  if (typeof value === 'number') {
    const also = ALSO.get(unit)?.(value);
    return `${formatNumber(value)}${suffix}${also ? ` (${also})` : ''}`;
  }
  if (value.length <= 4) return `[${value.map(formatNumber).join(', ')}]${suffix}`;
  const [least, most] = [Math.min, Math.max].map((choose) => formatNumber(value.reduce((a, b) => choose(a, b))));
  return `${value.length} values from ${least} to ${most}${suffix}`;
}

/** Indented lines, with each column but the last padded to its widest entry. */
export function alignColumns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0]?.map((_, i) => rows.reduce((widest, row) => Math.max(widest, row[i].length), 0));
  return rows.map((row) => `  ${row.map((text, i) => text.padEnd(widths[i])).join('  ')}`.trimEnd());
}

export const countOf = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export function formatSummary(
  { stop, final, stats, balances, reports }: Outcome,
  channels: readonly Channel[],
): string {
  const values = [
    ...channels.flatMap(({ name, unit, labels }) =>
      final[name] === undefined ? [] : [[name, labels?.[Number(final[name])] ?? formatValue(final[name], unit)]],
    ),
    ...Object.entries(reports).map(([name, { value, unit }]) => [name, formatValue(value, unit)]),
    ...Object.entries(balances).map(([name, { initial, unit, relativeChange }]) => [
      `${name} balance`,
      `${formatValue(initial, unit)}, relative change ${relativeChange.toExponential(1)}`,
    ]),
  ];
  const cause = ['end', 'limit'].includes(stop.kind) ? `: ${stop.reason.replace(/\.$/, '')}` : '';
  const work = `${countOf(stats.unknowns, 'unknown')}, ${countOf(stats.steps, 'step')} of ${stats.method}`;
  const milliseconds = (time: number): string => `${time.toFixed(time < 10 ? 1 : 0)} ms`;
  return [
    `${ENDINGS[stop.kind]} at ${formatValue(stop.time, 's')}${cause}${stop.block ? ` (block "${stop.block}")` : ''}.`,
    ...alignColumns(values),
    `${work}; compiled in ${milliseconds(stats.compileMs)}, solved in ${milliseconds(stats.solveMs)}.`,
  ].join('\n');
}
