import type { DataTableOptions } from '../../core/data-table.ts';
import { InputError, quote } from '../../core/problems.ts';
import { fromSI, sameDimension, toSI, type Unit } from '../../core/units.ts';
import { type CellKind, splitLine } from './cells.ts';
import { type Heading, readHeading } from './headings.ts';
import type { Layout } from './layout.ts';
import { type DecimalMark, isMissing, isPlainNumber, markOf, numberOf, splitNumeral } from './numbers.ts';
import { spread } from './shape.ts';
import { readUnit } from './unit-names.ts';

/** A column as the file has it: numbers in their own unit, and anything else as text. */
export interface FileColumn extends Heading {
  readonly position: number;
  readonly kind: CellKind;
  readonly numbers: Float64Array;
  readonly texts: string[];
}

const ROWS_TRIED = 2000;
const MOST_TRIED_CELLS = 100_000;

function sampleOf(lines: readonly string[], { rows, separator, width }: Layout): string[][] {
  const count = Math.min(ROWS_TRIED, Math.ceil(MOST_TRIED_CELLS / width));
  return spread(rows, count).map((line) => splitLine(lines[line], separator));
}

/** Each column's decimal mark: its own where its numbers prove one, and otherwise that of the others. */
function findMarks(sample: readonly string[][], layout: Layout): (DecimalMark | undefined)[] {
  const leads = layout.kinds.map((kind, i) => {
    const marks = kind === 'number' ? sample.map((cells) => markOf(splitNumeral(cells[i] ?? '')?.digits ?? '')) : [];
    return marks.reduce((lead, mark) => lead + Number(mark === 'point') - Number(mark === 'comma'), 0);
  });
  const overall = leads.reduce((sum, lead) => sum + lead, 0);
  return leads.map((lead) => ((lead || overall) === 0 ? undefined : (lead || overall) > 0 ? 'point' : 'comma'));
}

/** For `1.234` or `1,234` in a file where no number proves the mark. */
function guessMark(digits: string, { separator }: Layout, line: number): DecimalMark {
  if (markOf(digits) !== 'either' || digits.includes('.')) return 'point';
  if (separator === ';') return 'comma';
  throw new InputError({
    line: line + 1,
    message: `The comma in ${quote(digits)} could be a decimal mark or a thousands mark.`,
    hint: 'Set the option "decimal" to comma or point.',
  });
}

function headingOf(i: number, sample: readonly string[][], { header }: Layout): Heading {
  const beside = /^units?$/i.test(header?.names[i + 1] ?? '') ? sample[0][i + 1] : undefined;
  const inCells = sample.slice(0, 20).map((cells) => splitNumeral(cells[i] ?? '')?.unit);
  const stated = header?.units[i] || beside || inCells.find((unit) => unit && readUnit(unit));
  return readHeading(header?.names[i] || `column ${i + 1}`, stated);
}

/** A number that has a unit of its own, as `250 mA` has in a column of amperes. */
function inColumnUnit(value: number, unitText: string, { unit, label }: Heading): number {
  const own: Unit | undefined = readHeading(label, unitText).unit;
  if (!own || !unit || !sameDimension(own.dimension, unit.dimension)) return Number.NaN;
  return own === unit ? value : fromSI(toSI(value, own), unit);
}

/** Every column of the table. A cell that is neither a number nor empty is kept in `texts`, at its row. */
export function readColumns(lines: readonly string[], layout: Layout, options: DataTableOptions): FileColumn[] {
  const { rows, separator, kinds } = layout;
  const sample = sampleOf(lines, layout);
  const marks = findMarks(sample, layout).map((mark) => options.decimal ?? mark);
  const columns = kinds.map((found, i): FileColumn => {
    // A sparse column can look empty in a sample.
    const kind = found === 'missing' ? 'number' : found;
    const numbers = new Float64Array(kind === 'number' ? rows.length : 0);
    return { ...headingOf(i, sample, layout), position: i + 1, kind, numbers, texts: [] };
  });
  const readNumber = (cell: string, i: number, line: number): number => {
    if (marks[i] !== 'comma' && isPlainNumber(cell)) return Number(cell);
    const numeral = splitNumeral(cell);
    if (!numeral) return Number.NaN;
    const value = numberOf(numeral, marks[i] ?? guessMark(numeral.digits, layout, line));
    const isSameUnit = !numeral.unit || numeral.unit === columns[i].unitText;
    return isSameUnit ? value : inColumnUnit(value, numeral.unit as string, columns[i]);
  };
  for (const [row, line] of rows.entries()) {
    const cells = splitLine(lines[line], separator);
    for (let i = 0; i < columns.length; i++) {
      const [cell, { kind, numbers, texts }] = [cells[i] ?? '', columns[i]];
      if (kind !== 'number') texts[row] = cell;
      else {
        const value = readNumber(cell, i, line);
        numbers[row] = Number.isFinite(value) ? value : Number.NaN;
        if (Number.isNaN(value) && !isMissing(cell)) texts[row] = cell;
      }
    }
  }
  return columns.filter(({ kind, numbers }) => kind !== 'number' || numbers.some((value) => !Number.isNaN(value)));
}
