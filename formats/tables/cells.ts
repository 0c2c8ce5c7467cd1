import Papa from 'papaparse';
import { isMissing, isPlainNumber, splitNumeral } from './numbers.ts';
import { isDate, readClock } from './stamps.ts';
import { readUnit } from './unit-names.ts';

export type CellKind = 'number' | 'clock' | 'date' | 'missing' | 'text';

/** In order of trust: a comma may be a decimal mark, and a space may be anything. */
export const SEPARATORS = ['\t', ';', '|', ',', ' '] as const;
export type Separator = (typeof SEPARATORS)[number];

export const COMMENT = /^ *(#+|%+|\/\/|~|!|```)/;

export function kindOf(cell: string): CellKind {
  if (isPlainNumber(cell)) return 'number';
  if (isMissing(cell)) return 'missing';
  const numeral = splitNumeral(cell);
  if (numeral && (!numeral.unit || readUnit(numeral.unit))) return 'number';
  if (!Number.isNaN(readClock(cell))) return 'clock';
  return isDate(cell) ? 'date' : 'text';
}

export const isValue = (kind: CellKind): boolean => kind !== 'missing' && kind !== 'text';

/** Between spaces, a quoted text, a date with its time, and a name with its bracketed unit are each one cell. */
const SPACED_CELL =
  /"[^"]*"|\d{1,4}[-/.]\d\d?[-/.]\d{1,4} \d\d?:\S+(?: [AP]M)?|\S+(?: \/ \S+| [[(][^\])]{0,30}[\])])?/g;

export function splitLine(line: string, separator: Separator): string[] {
  if (separator === ' ') return (line.match(SPACED_CELL) ?? []).map((cell) => cell.replace(/^"|"$/g, ''));
  const cells = line.split(separator).map((cell) => cell.trim());
  if (!line.includes('"')) return cells;
  // Most quotes hide nothing, and those are quicker dealt with here.
  if (cells.every((cell) => /^("[^"]*"|[^"]*)$/.test(cell)))
    return cells.map((cell) => cell.replaceAll('"', '').trim());
  const tidy = line.replaceAll(`${separator} "`, `${separator}"`).replaceAll(`${separator}="`, `${separator}"`);
  const { data, errors } = Papa.parse<string[]>(tidy.replace(/^="/, '"'), { delimiter: separator, newline: '\n' });
  return errors.length > 0 ? cells : data[0].map((cell) => cell.trim());
}

const [LINES_TRIED, CHARACTERS_TRIED] = [100, 100_000];
const FADING = 0.9;

/**
 * The most trusted separator that cuts lines into values. The last lines count most, since a preamble can be longer
 * than its table.
 */
export function findSeparator(lines: readonly string[]): Separator | undefined {
  const last: string[] = [];
  for (let i = lines.length - 1, length = 0; i >= 0 && last.length < LINES_TRIED && length < CHARACTERS_TRIED; i--) {
    if (!/\d/.test(lines[i]) || COMMENT.test(lines[i])) continue;
    last.push(lines[i]);
    length += lines[i].length;
  }
  const scores = SEPARATORS.map((separator) =>
    last.reduce((score, line, age) => {
      const cells = splitLine(line, separator);
      // Cutting "0,5 1,5" at its commas leaves "5 1".
      const cutsNumbers =
        separator === ',' && cells.some((cell) => /^\d+ +-?\d+$/.test(cell) && kindOf(cell) === 'text');
      const values = cells.filter((cell) => isValue(kindOf(cell))).length;
      const isRow = values >= 2 || (values === 1 && cells.length === 2 && cells.some(isMissing));
      return isRow && !cutsNumbers ? score + FADING ** age : score;
    }, 0),
  );
  const best = Math.max(...scores);
  return SEPARATORS.find((_, i) => best > 0 && scores[i] >= best / 3);
}
