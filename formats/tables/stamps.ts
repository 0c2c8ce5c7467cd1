import { LONGEST_CELL } from './numbers.ts';

export type DateOrder = 'day-first' | 'month-first';

export const DAY = 86_400;

const CLOCK =
  /^(?:(\d+)(?: ?d(?:ays?)?,? ?|[-. :](?=\d+:\d+:)))?(\d+):(\d\d?(?:[.,]\d+)?)(?::(\d\d?(?:[.,]\d+)?))?(?: ?([ap])\.?m\.?)?$/i;
const DATE = /^(\d{1,4}|\p{L}{3,9})([-/. ]) ?(\d\d?|\p{L}{3,9})[-/.,]? ?(?<=\W)(\d{1,4})(?:(?:T|_|,? +)(\d.*))?$/u;
/** Some loggers put a colon before the milliseconds. */
const COLON_MILLISECONDS = /^(\d+:\d+:\d+):(?=\d{3})/;
const ZONE = / ?(?:Z|UTC|GMT|([-+])(\d\d):?(\d\d)?)$/;
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

const decimal = (text: string): number => Number(text.replace(',', '.'));

/** The seconds in `1:02:03.5`, `2d 01:02:03` or `3:56:08 PM`, or NaN. Two fields alone count as hours and minutes. */
export function readClock(cell: string): number {
  const match = cell.length <= LONGEST_CELL ? CLOCK.exec(cell.replace(COLON_MILLISECONDS, '$1.')) : null;
  if (!match) return Number.NaN;
  const [, days = '0', hours, minutes, seconds = '0', half] = match;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  return Number(days) * DAY + hour * 3600 + decimal(minutes) * 60 + decimal(seconds);
}

const monthOf = (field: string): number => Number(field) || MONTHS.indexOf(field.slice(0, 3).toLowerCase()) + 1;

/**
 * The seconds since 1970 in a date with an optional time and zone, or NaN. `order` settles only what the date leaves
 * open: a year in front, a month's name and points between the fields each fix the order.
 */
export function readDate(cell: string, order: DateOrder): number {
  const match = cell.length <= LONGEST_CELL ? DATE.exec(cell) : null;
  if (!match) return Number.NaN;
  const [, first, mark, second, third, time = '0:00'] = match;
  const isYearFirst = /^\d{4}$/.test(first);
  const hasName = /\D/.test(first + second);
  if (!hasName && (mark === ' ' || (!isYearFirst && third.length % 2 === 1))) return Number.NaN;
  const isMonthFirst = hasName ? /\D/.test(first) : order === 'month-first' && mark !== '.';
  const [year, month, day] = isYearFirst
    ? [first, second, third]
    : isMonthFirst
      ? [third, first, second]
      : [third, second, first];
  if (!(monthOf(month) >= 1 && monthOf(month) <= 12 && Number(day) >= 1 && Number(day) <= 31)) return Number.NaN;
  const [zone = '', sign = '+', hours = '0', minutes = '0'] = ZONE.exec(time) ?? [];
  const offset = Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60);
  const midnight = Date.UTC(Number(year) + (year.length <= 2 ? 2000 : 0), monthOf(month) - 1, Number(day)) / 1000;
  return midnight + readClock(time.slice(0, time.length - zone.length)) - offset;
}

export const isDate = (cell: string): boolean =>
  !Number.isNaN(readDate(cell, 'day-first')) || !Number.isNaN(readDate(cell, 'month-first'));
