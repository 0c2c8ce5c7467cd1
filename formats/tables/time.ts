import { type DataTableOptions, findColumn } from '../../core/data-table.ts';
import { InputError, quote } from '../../core/problems.ts';
import { goesBack, isCalendar, type Reading, readSeconds } from './clocks.ts';
import type { FileColumn } from './columns.ts';
import { hasWord } from './headings.ts';

export interface Timeline {
  readonly column: FileColumn;
  /** The rows that have a time, in order of time. */
  readonly rows: readonly number[];
  readonly time: Float64Array;
  readonly start: number;
}

const WHOLE_TEST = /^(test|total|cumulative|prog(ram)?|elapsed|run)(time)?$/;
const ONE_STEP = /^(step(time)?|cycle|phase|chg|dchg|charge|discharge)$/;
const NOT_TIME = /^(soc|dod|index|rec(ord)?|(data)?point|row|sample|no|n|id|cycle|step|freq(uency)?|capacity)$/;

function rank(column: FileColumn, all: readonly FileColumn[]): number {
  if (hasWord(column, ONE_STEP)) return 1;
  if (isCalendar(column)) return 2;
  if (hasWord(column, WHOLE_TEST)) return 5;
  // A time of day beside its date is read with that date.
  const isTimeOfDay =
    column.kind === 'clock' &&
    all.some(
      ({ kind, position, texts }) => kind === 'date' && position === column.position - 1 && !texts[0].includes(':'),
    );
  return isTimeOfDay ? 0 : 3 + Number(column.isNamed && column.label.length > 1);
}

function findCandidates(columns: readonly FileColumn[], options: DataTableOptions): FileColumn[] {
  const usable = columns.filter(({ kind }) => kind !== 'text');
  if (options.timeColumn) return [findColumn(usable, options.timeColumn)];
  const candidates = usable.filter(({ kind, quantity }) => kind !== 'number' || quantity === 'time');
  if (candidates.length > 0) return candidates.sort((a, b) => rank(b, columns) - rank(a, columns));
  const [first] = usable;
  if (first && !first.unit && !first.quantity && !hasWord(first, NOT_TIME)) return [first];
  throw new InputError({
    message: `No column is a time, among ${usable
      .slice(0, 12)
      .map(({ name }) => quote(name))
      .join(', ')}.`,
    hint: 'Name one with the option "timeColumn".',
  });
}

/** The best-named clock that never goes back, or else the best-named one. */
function chooseClock(columns: readonly FileColumn[], options: DataTableOptions): [FileColumn, Reading] {
  const [best, ...others] = findCandidates(columns, options);
  const reading = readSeconds(best, columns, options);
  const runsOn = ({ seconds }: Reading): boolean => !goesBack(seconds) && seconds.some((value) => value > seconds[0]);
  if (runsOn(reading) || hasWord(best, WHOLE_TEST)) return [best, reading];
  for (const other of others.filter((column) => !hasWord(column, ONE_STEP))) {
    try {
      const otherReading = readSeconds(other, columns, { dateOrder: options.dateOrder });
      if (runsOn(otherReading)) return [other, otherReading];
    } catch (error) {
      // A column that was only second best raises no questions.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return [best, reading];
}

/** A stamp this little before the last is rounding in the logger. */
const JITTER = 0.002;

const shown = (seconds: number): string => `${Number(seconds.toPrecision(9))} s`;

/** Makes times that start again, at each step or at midnight, run on. Returns how often they did. */
function joinRestarts(
  time: Float64Array,
  { period }: Reading,
  isStepTime: boolean,
  startsStep: (i: number) => boolean,
  refuse: (i: number) => never,
): number {
  const read = time.slice();
  const longestStep = read.reduce((longest, value, i) => Math.max(longest, i > 0 ? value - read[i - 1] : 0), 0);
  let [offset, restarts] = [0, 0];
  for (let i = 1; i < read.length; i++) {
    const [before, now] = [read[i - 1], read[i]];
    const fallsBack = now < before - JITTER;
    if (fallsBack || (isStepTime && startsStep(i))) {
      const wraps = period && !isStepTime && before < period && now + period - before <= 2 * longestStep;
      // One stray row falls back too, but the next row then goes on from where the others were.
      const startsAgain =
        now <= longestStep && now <= before / 2 && !(read[i + 1] > before) && !(read[i - 2] < now && now < read[i + 1]);
      if (!wraps && !isStepTime && !startsStep(i) && !(startsAgain && i + 1 < read.length)) refuse(i);
      offset += wraps ? period : before;
      restarts++;
    }
    time[i] = Math.max(now + offset, time[i - 1]);
  }
  return restarts;
}

/** Seconds from the first row, rounded to the digits that subtracting a large start has left. */
function fromStart(time: Float64Array): Float64Array {
  const largest = Math.max(Math.abs(time[0]), Math.abs(time[time.length - 1]));
  const scale = 10 ** (15 - Math.ceil(Math.log10(largest)));
  if (time[0] === 0 || !Number.isFinite(scale)) return time.map((value) => value - time[0]);
  return time.map((value) => Math.round((value - time[0]) * scale) / scale);
}

export function readTimeline(
  columns: readonly FileColumn[],
  steps: Float64Array | undefined,
  lineOf: (row: number) => number,
  options: DataTableOptions,
  notes: string[],
): Timeline {
  const [column, reading] = chooseClock(columns, options);
  const { seconds, note } = reading;
  const name = quote(column.name);
  notes.push(`Time is column ${name}${note ? `, read ${note}` : ''}.`);
  const rows = [...seconds.keys()].filter((row) => Number.isFinite(seconds[row]));
  if (rows.length === 0) throw new InputError(`Column ${name} holds no times.`);
  // A few lines with no time are remarks or totals. Many mean that the column is written in two ways.
  const unread = [...seconds.keys()].filter((row) => Number.isNaN(seconds[row]) && column.texts[row]);
  if (unread.length > 10 && unread.length > rows.length / 20) {
    throw new InputError({
      line: lineOf(unread[0]),
      message: `${quote(column.texts[unread[0]])} and ${unread.length - 1} more cells of column ${name} are not times like its others.`,
      hint: 'Write them all one way, or name another column with the option "timeColumn".',
    });
  }
  const isNewestFirst = rows.length > 2 && goesBack(seconds) && !goesBack(seconds.toReversed());
  if (isNewestFirst) {
    rows.reverse();
    notes.push('The newest row is first, so the rows are read from the bottom up.');
  }

  const time = Float64Array.from(rows, (row) => seconds[row]);
  // A column of step times that never falls may, for all its name, count from the start of the test.
  const isStepTime = hasWord(column, ONE_STEP) && goesBack(time);
  const startsStep = (i: number): boolean =>
    steps !== undefined && steps[rows[i]] !== steps[rows[i - 1]] && !isCalendar(column);
  const restarts = joinRestarts(time, reading, isStepTime, startsStep, (i) => {
    throw new InputError({
      line: lineOf(rows[i]),
      message: `Time goes back from ${shown(seconds[rows[i - 1]] - time[0])} to ${shown(seconds[rows[i]] - time[0])} after the first row, in column ${name}.`,
      hint: 'Put the rows in order, or name another column with the option "timeColumn".',
    });
  });
  if (restarts > 0)
    notes.push(`Time starts again ${restarts === 1 ? 'once' : `${restarts} times`}; the parts are joined end to end.`);
  if (time[0] !== 0 && !isCalendar(column)) notes.push(`The first row, at ${shown(time[0])}, becomes time 0.`);
  return { column, rows, time: fromStart(time), start: time[0] };
}
