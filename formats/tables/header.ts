import { COMMENT, isValue, kindOf, SEPARATORS, splitLine } from './cells.ts';
import { readHeading } from './headings.ts';
import { indentOf, type RowShape } from './shape.ts';
import { readUnit } from './unit-names.ts';

export interface Header {
  /** The index of the line of names. */
  readonly line: number;
  readonly names: readonly string[];
  /** From a row of units, if there is one. */
  readonly units: readonly string[];
  readonly namesTime: boolean;
}

/** How far above the data its names may stand, in lines that are not blank. */
export const HEADER_REACH = 8;

/** A header in a comment, or over aligned columns, need not be separated as its rows are. */
function headerCells(line: string, { separator, width }: RowShape): string[] {
  const text = line.replace(COMMENT, '');
  const own = splitLine(text, separator);
  if (text !== line && own[0] === '' && own.length === width + 1) return own.slice(1);
  const isFaithful = separator === ' ' ? own.length === width && !text.includes(',') : own.length > 1;
  if (isFaithful) return own;
  const others = SEPARATORS.filter((other) => other !== ' ' || separator === ' ').map((other) =>
    splitLine(text, other),
  );
  return [text.trim().split(/\s{2,}/), ...others].find((cells) => cells.length === width) ?? own;
}

const unbracket = (cell: string): string =>
  cell
    .normalize('NFKC')
    .replace(/^[[(](.*)[\])]$/, '$1')
    .trim();

function isUnitRow(cells: readonly string[]): boolean {
  const filled = cells.filter(Boolean);
  const units = filled.filter((cell) => /^[[(].*[\])]$|^-$/.test(cell) || (kindOf(cell) === 'text' && readUnit(cell)));
  return units.length > 0 && units.length >= filled.length / 2 && !filled.some((cell) => /^(t|time)$/i.test(cell));
}

/** Names that repeat are told apart by the row of groups above them, whose cells may span columns. */
function withGroups(names: readonly string[], above: readonly string[] = []): string[] {
  if (above.filter(Boolean).length < 2 || above.length > names.length) return [...names];
  return names.map((name, i) => {
    const isRepeated = name !== '' && names.indexOf(name) !== names.lastIndexOf(name);
    const group = isRepeated ? above.slice(0, i + 1).findLast(Boolean) : name === '' && above[i];
    return group ? `${group} ${name}`.trim() : name;
  });
}

/** A line above the data, weighed as its header. */
interface Candidate {
  readonly line: number;
  readonly cells: readonly string[];
  readonly isUnits: boolean;
  readonly namesTime: boolean;
  /** 0 if it cannot be the line of names. */
  readonly score: number;
}

/** A C-rate, as in `0.5C`, is a common name for a column. */
const isName = (cell: string): boolean => (/^\d/.test(cell) ? /^[\d.]+C\b/.test(cell) : kindOf(cell) === 'text');

function weigh(text: string, line: number, shape: RowShape): Candidate {
  const cells = headerCells(text, shape);
  const overValues = shape.valueColumns.map((i) => cells[i] ?? '');
  const names = overValues.filter(isName);
  const values = overValues.filter((cell) => !isName(cell) && isValue(kindOf(cell)));
  const quantities = names.flatMap((name) => readHeading(name).quantity ?? []);
  const isUnits = isUnitRow(cells);
  const covers = cells.length > 1 && names.length >= overValues.length / 2 && names.length > values.length;
  const isProse = quantities.length === 0 && (COMMENT.test(text) || (names.length < 2 && cells[0] !== ''));
  // A table of tables has a header for each depth, indented as its rows are.
  const depthBonus = shape.indent > 0 && indentOf(cells) === shape.indent ? 100 : 0;
  const score = covers && !isProse ? (isUnits ? 0.1 : 1) * (names.length + 2 * quantities.length + depthBonus) : 0;
  return { line, cells, isUnits, namesTime: quantities.includes('time'), score };
}

/** The header among the lines just above a run of data, which are given by index. */
export function findHeader(lines: readonly string[], above: readonly number[], shape: RowShape): Header | undefined {
  const rows = above.map((line) => weigh(lines[line], line, shape));
  const best = rows.reduce((chosen, row, i) => (row.score >= rows[chosen].score ? i : chosen), 0);
  if (!rows[best]?.score) return undefined;
  const { line, cells, namesTime } = rows[best];
  return {
    line,
    names: withGroups(
      cells,
      shape.indent === 0 && rows[best - 1]?.line === line - 1 ? rows[best - 1].cells : undefined,
    ),
    units: rows.find((row, i) => i > best && row.isUnits)?.cells.map(unbracket) ?? [],
    namesTime,
  };
}
