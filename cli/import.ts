import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import type { DataColumn, DataTable, DataTableOptions } from '../core/data-table.ts';
import { InputError, quote, within } from '../core/problems.ts';
import { plotResult } from '../formats/plot/index.ts';
import { type Recording, rowsOf } from '../formats/recording.ts';
import { createResultWriter } from '../formats/results/index.ts';
import { readTable } from '../formats/tables/index.ts';
import { printable, tell } from './failure.ts';
import { openOutput, readFile, refuseOverwrite, writeFile } from './files.ts';
import { collect, splitAssignment } from './options.ts';
import { formatDuration } from './progress.ts';
import { alignColumns, countOf } from './summary.ts';

export interface TableFlags extends Omit<DataTableOptions, 'units'> {
  readonly units?: readonly string[];
}

interface ImportFlags extends TableFlags {
  readonly out?: string;
  readonly plot?: string;
}

/** The answers to what a data file leaves open, for any command that reads one. */
export const addTableOptions = (command: Command): Command =>
  command
    .addOption(
      new Option('--discharge <sign>', 'the sign of a discharge in the file').choices(['positive', 'negative']),
    )
    .option('--time-column <column>', 'the column of times, by name or number')
    .option('--time-unit <unit>', "the unit of the file's times, such as min")
    .option('--current-column <column>', 'the column of current')
    .option('--voltage-column <column>', 'the column of voltage')
    .option('--units <column=unit>', "a column's unit, such as current=mA; may be repeated", collect)
    .addOption(new Option('--decimal <mark>', 'the decimal mark').choices(['point', 'comma']))
    .addOption(new Option('--date-order <order>', 'how 03/04/2025 is read').choices(['day-first', 'month-first']));

/** A hint names an option as a diagram spells it; here it is a flag. */
const withFlags = (hint?: string): string | undefined =>
  hint?.replace(/the option "(\w+)"/g, (_, name: string) => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`);

export function readTableFile(file: string, flags: TableFlags): DataTable {
  const units = Object.fromEntries((flags.units ?? []).map((text) => splitAssignment('--units', text, 'COLUMN=UNIT')));
  const bytes = readFile(file);
  try {
    return within({ file }, () => readTable(bytes, { ...flags, units }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.problems.map((problem) => ({ ...problem, hint: withFlags(problem.hint) })));
  }
}

const MEANINGS = ['voltage', 'current', 'power', 'temperature', 'ambient', 'speed', 'cycle', 'step'];
const MOST_UNNAMED = 6;

/** The columns that have a meaning; failing those, the first few, which then stand under their own names. */
function mainColumns({ columns }: DataTable): DataColumn[] {
  const known = MEANINGS.flatMap((wanted) => columns.filter(({ meaning }) => meaning === wanted));
  return known.length > 0 ? known : columns.slice(0, MOST_UNNAMED);
}

function recordingOf(time: Float64Array, columns: readonly DataColumn[]): Recording {
  // Turning mA into A leaves rounding in the last digit.
  const tidy = (values: Float64Array): Float64Array => values.map((value) => Number(value.toPrecision(15)));
  return {
    channels: columns.map(({ meaning, name, unit }) => ({ name: meaning ?? name, unit, width: 1 })),
    time: tidy(time),
    signals: Object.fromEntries(columns.map(({ meaning, name, values }) => [meaning ?? name, tidy(values)])),
  };
}

function requireColumns(file: string, { columns }: DataTable): void {
  const problems = ['voltage', 'current']
    .filter((wanted) => !columns.some(({ meaning }) => meaning === wanted))
    .map((missing) => ({
      file,
      message: `No column is a ${missing}, which Battery Data Format needs.`,
      hint: `If there is one, name it with --${missing}-column.`,
    }));
  if (problems.length > 0) throw new InputError(problems);
}

function writeBdf(path: string, recording: Recording): void {
  const writer = createResultWriter('bdf', recording.channels);
  const output = openOutput(path);
  output.write(writer.header);
  for (const rows of rowsOf(recording)) output.write(writer.rows(rows));
  output.write(writer.end());
  output.close();
}

function importTable(file: string, flags: ImportFlags): void {
  const { out, plot } = flags;
  refuseOverwrite([out, plot], [file]);
  const table = readTableFile(file, flags);
  if (out) requireColumns(file, table);
  const columns = mainColumns(table);
  for (const note of table.notes) tell(`note: ${note}`);
  const recording = recordingOf(table.time, columns);
  if (out) writeBdf(out, recording);
  if (plot) writeFile(plot, plotResult(recording, { title: basename(file), subtitle: 'Positive current discharges' }));

  const others = table.columns.length - columns.length;
  const report = [
    `${file}: ${countOf(table.time.length, 'row')} over ${formatDuration(table.time[table.time.length - 1])}`,
    ...alignColumns(columns.map(({ meaning, name }) => [meaning ?? 'values', quote(name)])),
    ...(others > 0 ? [`  and ${countOf(others, 'other column')}${out ? ', not copied' : ''}`] : []),
    ...(out && out !== '-' ? [`Wrote ${out}, in which positive current charges.`] : []),
  ].join('\n');
  if (out === '-' || plot === '-') tell(report);
  else console.log(printable(report));
}

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description("write a cycler's export as Battery Data Format, and say how it was read")
    .argument('<file>', 'a table in text, with time, current and voltage')
    .option('--out <file>', 'where to write it, such as test.bdf.csv; - for standard output')
    .option('--plot <file>', 'draw what was read as an SVG');
  addTableOptions(command).action(importTable);
}
