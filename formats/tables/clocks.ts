// One column's reading of time, in seconds, whichever way the column writes it.
import type { DataTableOptions } from '../../core/data-table.ts';
import { InputError, quote } from '../../core/problems.ts';
import { parseUnit } from '../../core/units.ts';
import type { FileColumn } from './columns.ts';
import { hasWord } from './headings.ts';
import { median } from './median.ts';
import { DAY, type DateOrder, readClock, readDate } from './stamps.ts';
import { measures, readUnit } from './unit-names.ts';

export interface Reading {
  /** NaN where a row has no time. */
  readonly seconds: Float64Array;
  /** What had to be inferred. */
  readonly note?: string;
  /** After this long, the clock may start again from zero. */
  readonly period?: number;
}

const known = (seconds: Float64Array): Float64Array => seconds.filter((value) => !Number.isNaN(value));

export const goesBack = (seconds: Float64Array): boolean => known(seconds).some((value, i, all) => value < all[i - 1]);

function spanOf(seconds: Float64Array): number {
  const all = known(seconds);
  return all[all.length - 1] - all[0];
}

/** Dates that are written as numbers: seconds or milliseconds since 1970, or a spreadsheet's days since 1900. */
function calendarUnit(column: FileColumn): string | undefined {
  const typical = median(column.numbers);
  if (typical > 6e8 && typical < 4e9) return 's';
  if (typical > 6e11 && typical < 4e12) return 'ms';
  if (typical > 6e17 && typical < 4e18) return 'ns';
  return typical > 3e4 && typical < 7e4 && hasWord(column, /^(date|dpt)/) ? 'd' : undefined;
}

export const isCalendar = (column: FileColumn): boolean =>
  column.kind === 'date' ||
  (column.kind === 'number' && column.quantity === 'time' && calendarUnit(column) !== undefined);

function readDates(column: FileColumn, all: readonly FileColumn[], order?: DateOrder): Reading {
  const next = all.find(({ position }) => position === column.position + 1);
  const clock = next?.kind === 'clock' && !column.texts.some((text) => text.includes(':')) ? next : undefined;
  const read = (inOrder: DateOrder): Float64Array =>
    Float64Array.from(column.texts, (text, row) => readDate(text, inOrder) + (clock ? readClock(clock.texts[row]) : 0));
  if (order) return { seconds: read(order) };
  const readings = [read('day-first'), read('month-first')];
  const [dayFirst, monthFirst] = readings.map((seconds) => ({
    seconds,
    fit: 2 * known(seconds).length - Number(goesBack(seconds)),
    span: spanOf(seconds),
  }));
  if (dayFirst.fit !== monthFirst.fit) return dayFirst.fit > monthFirst.fit ? dayFirst : monthFirst;
  if (!(Math.abs(dayFirst.span - monthFirst.span) > 1)) return dayFirst;
  // A log with many rows a day that crosses midnight has moved on by a day, not by a month.
  const shorter = Math.abs(dayFirst.span) < Math.abs(monthFirst.span) ? dayFirst : monthFirst;
  if (known(shorter.seconds).every((value, i, times) => i === 0 || Math.abs(value - times[i - 1]) < DAY / 2)) {
    return { ...shorter, note: `with the ${shorter === dayFirst ? 'day' : 'month'} first, which leaves no gap` };
  }
  throw new InputError({
    message: `The dates in column ${quote(column.name)}, such as ${quote(column.texts[0])}, can be read in two ways.`,
    hint: 'Set the option "dateOrder" to day-first or month-first.',
  });
}

function readClocks({ name, texts, unitText = '' }: FileColumn, timeUnit?: string): Reading {
  const seconds = Float64Array.from(texts, readClock);
  if (texts.some((text) => /:.*:|m/i.test(text))) return { seconds, period: DAY };
  // The unit, where there is one, is that of the first of the two fields.
  const leading = timeUnit ?? (texts.some((text) => /[.,]/.test(text)) ? 'min' : unitText);
  if (/^h/i.test(leading)) return { seconds, period: DAY };
  if (/^m/i.test(leading))
    return { seconds: seconds.map((value) => value / 60), period: 3600, note: 'as minutes:seconds' };
  throw new InputError({
    message: `The times in column ${quote(name)}, such as ${quote(texts.at(-1) ?? '')}, could be h:min or min:s.`,
    hint: 'Set the option "timeUnit" to h or min.',
  });
}

/** The unit of time that is within a factor of two of these seconds. */
const unitLasting = (seconds: number): string | undefined =>
  ['s', 'ms', 'min', 'h', 'd'].find((unit) => Math.abs(Math.log2(parseUnit(unit).factor / seconds)) < 1);

/** The unit in which the current adds up to the charge that the tester counted. */
function unitByCharge({ numbers }: FileColumn, all: readonly FileColumn[]): string | undefined {
  const current =
    all.find(({ unit, isNamed }) => measures(unit, 'A') && isNamed) ?? all.find(({ unit }) => measures(unit, 'A'));
  const charge = all.find(({ unit, numbers }) => measures(unit, 'Ah') && unit?.factor !== 1 && numbers.some(Boolean));
  if (!current?.unit || !charge?.unit) return undefined;
  const factor = charge.unit.factor / current.unit.factor;
  const paces = numbers.map((time, i) =>
    Math.abs((factor * (charge.numbers[i] - charge.numbers[i - 1])) / (current.numbers[i] * (time - numbers[i - 1]))),
  );
  // A counter with few digits stands still for some rows and then jumps, which tells nothing.
  const moving = paces.filter((pace) => pace > 0 && Number.isFinite(pace));
  return moving.length > 3 * paces.filter((pace) => pace === 0).length ? unitLasting(median(moving)) : undefined;
}

/** The unit in which a column keeps pace with the file's dates. */
function unitByCalendar(column: FileColumn, all: readonly FileColumn[]): string | undefined {
  const calendar = all.find((other) => other !== column && isCalendar(other));
  if (!calendar) return undefined;
  const orders = ['day-first', 'month-first'] as const;
  for (const { seconds } of orders.map((dateOrder) => readSeconds(calendar, [calendar], { dateOrder }))) {
    let [counted, elapsed] = [0, 0];
    for (let i = 1; i < seconds.length; i++) {
      const [step, passed] = [column.numbers[i] - column.numbers[i - 1], seconds[i] - seconds[i - 1]];
      if (step > 0 && passed >= 0) [counted, elapsed] = [counted + step, elapsed + passed];
    }
    const unit = unitLasting(elapsed / counted);
    if (unit) return unit;
  }
  return undefined;
}

function readNumbers(column: FileColumn, all: readonly FileColumn[], timeUnit?: string): Reading {
  const inUnit = (text: string, note?: string): Reading => {
    const unit = readUnit(text);
    if (unit && measures(unit, 's')) return { seconds: column.numbers.map((value) => value * unit.factor), note };
    throw new InputError({
      message: `${quote(text)} is not known as a unit of time, for column ${quote(column.name)}.`,
      hint: 'Set the option "timeUnit" to ms, s, min, h or d.',
    });
  };
  const stated = timeUnit ?? column.unitText;
  if (stated) return inUnit(stated);
  const sinceEpoch = calendarUnit(column);
  if (sinceEpoch) return inUnit(sinceEpoch, `as dates that count ${sinceEpoch}`);
  const byCalendar = unitByCalendar(column, all);
  if (byCalendar) return inUnit(byCalendar, `in ${byCalendar}, which agrees with the file's dates`);
  const byCharge = unitByCharge(column, all);
  if (byCharge) return inUnit(byCharge, `in ${byCharge}, which agrees with the file's count of charge`);
  return inUnit('s', 'in s, as it has no unit');
}

export function readSeconds(column: FileColumn, all: readonly FileColumn[], options: DataTableOptions): Reading {
  if (column.kind === 'date') return readDates(column, all, options.dateOrder);
  if (column.kind === 'clock') return readClocks(column, options.timeUnit);
  return readNumbers(column, all, options.timeUnit);
}
