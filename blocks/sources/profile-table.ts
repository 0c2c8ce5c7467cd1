// Where a profile's rows come from: a column of a file, or two lists in the diagram.
import {
  type DataColumn,
  type DataTable,
  defineParam,
  findColumn,
  formatDimension,
  InputError,
  isJsonObject,
  type Json,
  type Param,
  param,
  quote,
  readQuantity,
  refuseValue,
  type SymbolicParams,
} from '../../core/index.ts';

interface NumberList {
  readonly numbers: readonly number[];
  readonly unit?: string;
}

/** A list that is compiled in as a table, however long it is. */
const numberList = (doc: string, unit?: string): Param<NumberList | undefined> =>
  defineParam(
    { doc, unit, optional: true },
    {
      kind: 'vector',
      read(value, context): NumberList {
        const { signal, dimension } = readQuantity(value, context.scope, unit);
        const numbers = signal.map((expr) => context.fixed(expr));
        if (numbers.length === 0 || !numbers.every(Number.isFinite)) refuseValue('a list of finite numbers', value);
        return { numbers, unit: dimension && formatDimension(dimension) };
      },
    },
  );

/** A column's name, or its number. */
const columnName = (doc: string): Param<string | undefined> =>
  defineParam(
    { doc, optional: true },
    {
      kind: 'text',
      read: (value) =>
        typeof value === 'string' || typeof value === 'number' ? String(value) : refuseValue("a column's name", value),
    },
  );

function readUnits(value: Json): Record<string, string> {
  const fits = isJsonObject(value) && Object.values(value).every((unit) => typeof unit === 'string');
  return fits ? (value as Record<string, string>) : refuseValue('units by column, such as {"I": "mA"}', value);
}

export const SOURCE_PARAMS = {
  file: param.table({ doc: 'A text file with a column of times: a CSV, or a cycler export.', optional: true }),
  column: columnName('The column to play, by name, meaning or number. By default the current, power or speed.'),
  times: numberList('In place of a file: the time of each row. A time that comes twice is a jump.', 's'),
  values: numberList('In place of a file: the value of each row.'),
};

/** Answers to what a file leaves open. Few files need any. */
export const ANSWER_PARAMS = {
  discharge: param.choice({
    doc: 'The sign of a discharge in the file. By default the file tells.',
    options: ['positive', 'negative'],
    optional: true,
  }),
  timeColumn: columnName('The column of times, if it is not found.'),
  timeUnit: param.text({ doc: "The unit of the file's times, such as min.", optional: true }),
  currentColumn: columnName('The column of current, if it is not found.'),
  voltageColumn: columnName('The column of voltage, which tells the sign of current, if it is not found.'),
  units: defineParam(
    { doc: 'Units by column, where the file has none or the wrong ones: {"I": "mA"}.', optional: true },
    { kind: 'json', read: readUnits },
  ),
  decimal: param.choice({ doc: "The file's decimal mark.", options: ['point', 'comma'], optional: true }),
  dateOrder: param.choice({
    doc: 'How the file writes a date such as 03/04/2025.',
    options: ['day-first', 'month-first'],
    optional: true,
  }),
};

type TableParams = SymbolicParams<typeof SOURCE_PARAMS & typeof ANSWER_PARAMS>;

export interface ProfileTable {
  /** From 0, and never falling. */
  readonly time: ArrayLike<number>;
  readonly value: ArrayLike<number>;
  readonly unit?: string;
  readonly notes: readonly string[];
}

function defaultColumn({ columns }: DataTable): DataColumn {
  const [drive] = ['current', 'power', 'speed'].flatMap((wanted) =>
    columns.filter(({ meaning }) => meaning === wanted),
  );
  if (drive || columns.length === 1) return drive ?? columns[0];
  const names = columns.slice(0, 12).map(({ name }) => quote(name));
  throw new InputError({
    param: 'column',
    message: 'Name the column to play.',
    hint: `The file has ${names.join(', ')}.`,
  });
}

function fromFile(table: DataTable, wanted: string | undefined): ProfileTable {
  const { name, unit, values } = wanted ? findColumn(table.columns, wanted) : defaultColumn(table);
  const hasValue = (_: number, row: number): boolean => !Number.isNaN(values[row]);
  const [time, value] = [table.time.filter(hasValue), values.filter(hasValue)];
  if (time.length === 0) throw new InputError({ param: 'column', message: `Column ${quote(name)} has no numbers.` });
  const gaps = values.length - value.length;
  const plays = `It plays column ${quote(name)}${gaps > 0 ? `, across the rows that have no number (${gaps})` : ''}.`;
  return { ...fromZero(time, value), unit, notes: [plays, ...table.notes] };
}

/** The first value also holds before its time. */
const fromZero = (time: Float64Array, value: Float64Array): Pick<ProfileTable, 'time' | 'value'> =>
  time[0] === 0 ? { time, value } : { time: [0, ...time], value: [value[0], ...value] };

function fromLists(times: NumberList, values: NumberList): ProfileTable {
  const [time, value] = [Float64Array.from(times.numbers), Float64Array.from(values.numbers)];
  if (time.length !== value.length) {
    throw new InputError({ param: 'values', message: `There are ${time.length} times but ${value.length} values.` });
  }
  const back = time.findIndex((each, row) => each < (time[row - 1] ?? 0));
  if (back >= 0) {
    const message = `Times cannot fall, but ${time[back]} s comes after ${time[back - 1] ?? 0} s.`;
    throw new InputError({ param: 'times', message });
  }
  return { ...fromZero(time, value), unit: values.unit, notes: [] };
}

export function profileTable(params: TableParams): ProfileTable {
  const { file, column, times, values } = params;
  if (!file && times && values) return fromLists(times, values);
  if (!file || times || values) {
    throw new InputError({ param: 'file', message: 'A profile needs either a "file", or both "times" and "values".' });
  }
  const answers = Object.keys(ANSWER_PARAMS).map((name) => [name, params[name as keyof typeof ANSWER_PARAMS]]);
  return fromFile(file(Object.fromEntries(answers)), column);
}
