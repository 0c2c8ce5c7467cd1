import type { DataColumn, DataTable, DataTableOptions } from '../../core/data-table.ts';
import { InputError, quote } from '../../core/problems.ts';
import { splitLine } from './cells.ts';
import { type FileColumn, readColumns } from './columns.ts';
import { hasWord } from './headings.ts';
import { findLayout, type Layout } from './layout.ts';
import { readLines } from './lines.ts';
import { findMeanings, toDataColumns, withUnits } from './meanings.ts';
import { directionOf, type States, withSigns } from './sign.ts';
import { readTimeline } from './time.ts';

export { TABLE_LIMITS } from './lines.ts';

/** `line 7`, or `3 lines, from line 7`, for lines that are counted from 0. */
const describeLines = (lines: readonly number[]): string =>
  lines.length === 1 ? `line ${lines[0] + 1}` : `${lines.length} lines, from line ${lines[0] + 1}`;

/** The cycler's own word on each row: from a column, or else from the row that opens each step. */
function findStates(
  columns: readonly FileColumn[],
  lines: readonly string[],
  layout: Layout,
  rows: readonly number[],
): States | undefined {
  const found = columns
    .filter(
      (column) => column.kind === 'text' && !hasWord(column, /^(units?|procedure|program|file(name)?|comments?)$/),
    )
    .map((column) => {
      const isState = hasWord(column, /^(state|status|mode|md|type|step|command|direction)$/);
      const ways = new Map([...new Set(column.texts)].map((text) => [text, directionOf(text.slice(0, 80), isState)]));
      // A label that never changes, such as the name of a test, says nothing of any one row.
      const tells = [...ways.values()].some(Boolean) && (isState || new Set(ways.values()).size > 1);
      return { column, isState, ways, tells };
    })
    .filter(({ tells }) => tells)
    .sort((a, b) => Number(b.isState) - Number(a.isState));
  if (found.length > 0) {
    const [{ column, ways }] = found;
    return {
      name: `column ${quote(column.name)}`,
      directions: Float64Array.from(rows, (row) => ways.get(column.texts[row]) ?? 0),
    };
  }
  if (layout.summaries.length === 0) return undefined;
  let [next, direction] = [0, 0];
  const directions = Float64Array.from(rows, (row) => {
    for (; layout.summaries[next] < layout.rows[row]; next++) {
      direction = directionOf(splitLine(lines[layout.summaries[next]], layout.separator).join(' '));
    }
    return direction;
  });
  return { name: 'the row that opens each step', directions };
}

/** A typing error among the values that drive a cell is no gap to pass over. */
function refuseText({ name, numbers, texts }: FileColumn, rows: readonly number[], layout: Layout): void {
  const lastNumber = rows.findLastIndex((row) => !Number.isNaN(numbers[row]));
  const row = rows.find((each, i) => i < lastNumber && texts[each] !== undefined);
  if (row === undefined) return;
  throw new InputError({
    line: layout.rows[row] + 1,
    message: `${quote(texts[row])} in column ${quote(name)} is not a number.`,
    hint: 'Correct it, or leave the cell empty.',
  });
}

function noteGaps(column: FileColumn, rows: readonly number[], layout: Layout, notes: string[]): void {
  const gaps = rows.filter((row) => Number.isNaN(column.numbers[row]));
  if (gaps.length === 0) return;
  const text = column.texts[gaps[0]];
  const where = describeLines(gaps.map((row) => layout.rows[row]));
  notes.push(`Column ${quote(column.name)} has no number in ${where}${text ? ` (${quote(text)})` : ''}.`);
}

interface TableFile {
  readonly lines: readonly string[];
  readonly layout: Layout;
  readonly columns: readonly FileColumn[];
  /** Those of the columns that hold numbers. */
  readonly numeric: readonly FileColumn[];
  readonly notes: string[];
}

function readFile(bytes: Uint8Array, options: DataTableOptions): TableFile {
  const lines = readLines(bytes);
  const layout = findLayout(lines);
  const found = readColumns(lines, layout, options);
  const numeric = withUnits(
    found.filter(({ kind }) => kind === 'number'),
    options,
  );
  const columns = [...numeric, ...found.filter(({ kind }) => kind !== 'number')].sort(
    (a, b) => a.position - b.position,
  );
  const notes =
    layout.passedOver.length > 0 ? [`Passed over as not part of the table: ${describeLines(layout.passedOver)}.`] : [];
  return { lines, layout, columns, numeric, notes };
}

/**
 * Reads measurements against time from a text file as cyclers, spreadsheets and people write it. Whatever it had to
 * infer is in the table's notes; what it cannot infer, it asks for with an `InputError` that names the option.
 */
export function readTable(bytes: Uint8Array, options: DataTableOptions = {}): DataTable {
  const { lines, layout, columns, numeric, notes } = readFile(bytes, options);
  const steps = findMeanings(numeric, options).get('step')?.numbers;
  const timeline = readTimeline(columns, steps, (row) => layout.rows[row] + 1, options, notes);
  const { rows, time, start } = timeline;
  if (rows.length < layout.rows.length) {
    const timed = new Set(rows);
    notes.push(`Passed over for want of a time: ${describeLines(layout.rows.filter((_, row) => !timed.has(row)))}.`);
  }

  const measured = numeric.filter((column) => column !== timeline.column);
  if (measured.length === 0) throw new InputError('The table has times, but no column of values.');
  const meanings = findMeanings(measured, options);
  const drive = meanings.get('current') ?? meanings.get('power') ?? meanings.get('speed');
  if (drive || measured.length === 1) refuseText(drive ?? measured[0], rows, layout);
  for (const column of measured.length === 1 ? measured : meanings.values()) noteGaps(column, rows, layout, notes);
  const isInOrder = rows.length === layout.rows.length && rows[0] === 0;
  const converted = toDataColumns(measured, meanings, notes).map((column) =>
    isInOrder ? column : { ...column, values: Float64Array.from(rows, (row) => column.values[row]) },
  );
  const clues = {
    states: findStates(columns, lines, layout, rows),
    isBdf: /^test[_ ]time( \/ s|[_ ]second)$/i.test(timeline.column.name),
    discharge: options.discharge,
  };
  return { time, start, columns: withSigns(converted, clues, notes), notes };
}

/** Reads a table that need have no time, such as an open-circuit curve or a spectrum: in SI, with signs unchanged. */
export function readValueTable(
  bytes: Uint8Array,
  options: DataTableOptions = {},
): { columns: DataColumn[]; notes: string[] } {
  const { layout, numeric, notes } = readFile(bytes, options);
  for (const column of numeric) noteGaps(column, [...layout.rows.keys()], layout, notes);
  return { columns: toDataColumns(numeric, findMeanings(numeric, options), notes), notes };
}
