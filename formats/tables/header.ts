import { COMMENT, isValue, kindOf, SEPARATORS, type Separator, splitLine } from './cells.ts';
import { readHeading } from './headings.ts';
import { readUnit } from './unit-names.ts';

export interface Header {
  /** The index of the line of names. */
  readonly line: number;
  readonly names: readonly string[];
  /** From a row of units, if there is one. */
  readonly units: readonly string[];
  readonly namesTime: boolean;
}

/** How the rows of data look. */
export interface RowShape {
  readonly separator: Separator;
  readonly width: number;
  /** Empty cells that each row starts with. */
  readonly indent: number;
  /** The columns that hold numbers, times or dates. */
  readonly valueColumns: readonly number[];
}

/** How far above the data its names may stand, in lines that are not blank. */
export const HEADER_REACH = 8;

export const indentOf = (cells: readonly string[]): number => cells.findIndex(Boolean);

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

/** The header among the lines just above a run of data, which are given by index. */
export function findHeader(lines: readonly string[], above: readonly number[], shape: RowShape): Header | undefined {
  const { valueColumns, indent } = shape;
  const rows = above.map((line) => {
    const cells = headerCells(lines[line], shape);
    const overValues = valueColumns.map((i) => cells[i] ?? '');
    const texts = overValues.filter((cell) => (/^\D/.test(cell) ? kindOf(cell) === 'text' : /^[\d.]+C\b/.test(cell)));
    const values = overValues.filter((cell) => isValue(kindOf(cell)) && !texts.includes(cell));
    const headings = texts.map((text) => readHeading(text));
    const known = headings.filter(({ quantity }) => quantity).length;
    const isProse = COMMENT.test(lines[line]) && known === 0;
    const canName =
      texts.length >= valueColumns.length / 2 && texts.length > values.length && cells.length > 1 && !isProse;
    const isUnits = isUnitRow(cells);
    // A table of tables has a header for each depth, indented as its rows are.
    const depthBonus = indent > 0 && indentOf(cells) === indent ? 100 : 0;
    const score = (isUnits ? 0.1 : 1) * (texts.length + 2 * known + depthBonus);
    return {
      line,
      cells,
      isUnits,
      headings,
      score: canName && texts.length >= 2 - Number(known > 0 || cells[0] === '') ? score : 0,
    };
  });
  const best = rows.reduce((chosen, row, i) => (row.score >= rows[chosen].score ? i : chosen), 0);
  if (!rows[best]?.score) return undefined;
  const { line, cells, headings } = rows[best];
  return {
    line,
    names: withGroups(cells, indent === 0 && rows[best - 1]?.line === line - 1 ? rows[best - 1].cells : undefined),
    units: rows.find((row, i) => i > best && row.isUnits)?.cells.map(unbracket) ?? [],
    namesTime: headings.some(({ quantity }) => quantity === 'time'),
  };
}
