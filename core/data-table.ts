import { didYouMean, InputError, quote } from './problems.ts';

export interface DataColumn {
  /** As the file's header has it. */
  readonly name: string;
  /** The name without its unit. */
  readonly label?: string;
  /** Its place in the file, counted from 1. */
  readonly position?: number;
  /**
   * What the column holds, where that is known: `current`, `voltage`, `power`, `temperature`, `ambient`, `speed`,
   * `cycle` or `step`. No two columns have the same.
   */
  readonly meaning?: string;
  /** The SI unit of `values`, where the file gives one. */
  readonly unit?: string;
  /** One for each time; NaN where the file has no number. Positive current and power discharge. */
  readonly values: Float64Array;
}

/** Measurements against time, read from a user's file. */
export interface DataTable {
  /** In seconds from the first row. It never decreases, and repeats where a value jumps. */
  readonly time: Float64Array;
  /** What the file's own clock read at the first row, in seconds. */
  readonly start?: number;
  readonly columns: readonly DataColumn[];
  /** What was inferred, such as the sign of current, and what was passed over. */
  readonly notes: readonly string[];
}

/** Answers to what a file leaves open. A column is named as `findColumn` takes it. */
export interface DataTableOptions {
  /** The sign that the file gives to a discharging current. */
  readonly discharge?: 'positive' | 'negative';
  readonly timeColumn?: string;
  readonly timeUnit?: string;
  readonly currentColumn?: string;
  readonly voltageColumn?: string;
  /** By column, in place of what the file says. */
  readonly units?: Readonly<Record<string, string>>;
  readonly decimal?: 'point' | 'comma';
  readonly dateOrder?: 'day-first' | 'month-first';
}

const simplify = (name: string | undefined): string | undefined =>
  name
    ?.normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_]+/g, '')
    .replaceAll('(', '[')
    .replaceAll(')', ']');

/** A column by its heading (in any case, with or without its unit), its meaning, or its number. */
export function findColumn<Column extends Omit<DataColumn, 'values' | 'unit'>>(
  columns: readonly Column[],
  wanted: string,
): Column {
  const key = simplify(wanted);
  const found =
    columns.find(({ name }) => name === wanted) ??
    columns.find(({ name }) => simplify(name) === key) ??
    columns.find(({ meaning }) => meaning === key) ??
    columns.find(({ label }) => simplify(label) === key) ??
    columns.find(({ position }) => String(position) === key);
  if (found) return found;
  const names = columns.map(({ name }) => name);
  throw new InputError({
    message: `The table has no column of values called ${quote(wanted)}.`,
    hint: didYouMean(wanted, names) ?? `Its first columns are ${names.slice(0, 12).map(quote).join(', ')}.`,
  });
}
