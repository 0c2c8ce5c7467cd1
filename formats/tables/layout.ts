import { InputError } from '../../core/problems.ts';
import { COMMENT, findSeparator, isValue, kindOf, splitLine } from './cells.ts';
import { findHeader, HEADER_REACH, type Header } from './header.ts';
import { TABLE_LIMITS } from './lines.ts';
import { findShape, indentOf, type RowShape, spread } from './shape.ts';

/** Where the table stands in a file. */
export interface Layout extends RowShape {
  readonly header?: Header;
  /** Indices of lines: the rows of data, the rows that sum up a step or cycle, and what else is below the header. */
  readonly rows: readonly number[];
  readonly summaries: readonly number[];
  readonly passedOver: readonly number[];
}

/** Spreadsheets quote a heading that has a line break in it. Its later lines are blanked, to keep line numbers. */
function joinQuotedLines(lines: string[]): void {
  const isOpen = (line: string): boolean => line.includes('"') && line.split('"').length % 2 === 0;
  for (let i = 0; i < lines.length; i++) {
    for (let next = i + 1; isOpen(lines[i]) && /(^|[,;\t])"[^"]+$/.test(lines[i]); next++) {
      if (!/^[^",;\t]*"([,;\t]|$)/.test(lines[next] ?? '') || lines[i].length > TABLE_LIMITS.lineLength) break;
      [lines[i], lines[next]] = [`${lines[i]} ${lines[next]}`, ''];
    }
  }
}

/** A `doubtful` line is a damaged row where it stands below a header, and part of the preamble above one. */
type LineKind = 'blank' | 'row' | 'doubtful' | 'other';
const CELLS_TRIED = 8;

function classify(line: string, { separator, valueColumns }: RowShape): LineKind {
  if (!/[^\s,;|"\p{Cc}]/u.test(line)) return 'blank';
  const cells = splitLine(line, separator);
  if (COMMENT.test(line) && kindOf(cells[0]) !== 'missing') return 'other';
  const kinds = spread(valueColumns, CELLS_TRIED).map((i) => kindOf(cells[i] ?? ''));
  const [values, texts] = [kinds.filter(isValue).length, kinds.filter((kind) => kind === 'text').length];
  if (values >= 2 && values > 2 * texts && values >= kinds.length / 2) return 'row';
  return values > 0 && values >= texts ? 'doubtful' : 'other';
}

interface Section {
  readonly header?: Header;
  readonly rows: number[];
  readonly passedOver: number[];
}

/** A file's tables. A header that comes again, as where two exports were joined, goes on with the same one. */
function findSections(lines: readonly string[], shape: RowShape): Section[] {
  const sections: Section[] = [];
  let waiting: { line: number; kind: LineKind }[] = [];
  const settle = (section: Section, after: number): void => {
    for (const { line, kind } of waiting) {
      if (line > after && kind === 'doubtful') section.rows.push(line);
      else if (line > after && section.rows.length > 0 && !COMMENT.test(lines[line])) section.passedOver.push(line);
    }
    waiting = [];
  };
  for (let line = 0; line < lines.length; line++) {
    const kind = classify(lines[line], shape);
    if (kind !== 'row') {
      if (kind !== 'blank') waiting.push({ line, kind });
      continue;
    }
    if (waiting.length > 0 || sections.length === 0) {
      const above = waiting.filter((each) => each.kind === 'other').map((each) => each.line);
      const mayBeHeader = sections.length === 0 || above.length > 0;
      const header = mayBeHeader ? findHeader(lines, above.slice(-HEADER_REACH), shape) : undefined;
      const current = sections.at(-1);
      const isNew = !current || (header?.namesTime && String(header.names) !== String(current.header?.names));
      if (isNew) sections.push({ header, rows: [], passedOver: [] });
      const start = isNew || header?.namesTime ? (header?.line ?? above.at(-1) ?? -1) : -1;
      settle(sections[sections.length - 1], start);
    }
    sections[sections.length - 1].rows.push(line);
  }
  if (sections.length > 0) settle(sections[sections.length - 1], -1);
  return sections;
}

const DECIMAL_COMMAS = 'If the numbers have decimal commas, save the file with semicolons or tabs between its fields.';
const NO_TABLE = {
  message: 'The file has no rows of numbers.',
  hint: 'A table needs a time and a value in each row, separated by commas, semicolons, tabs or spaces.',
};

/** Values may follow the last name, unless that suggests that the names stand over the wrong columns. */
function checkHeaderFits(lines: readonly string[], { header, rows, separator, valueColumns, width }: Layout): void {
  if (!header) return;
  const { names, line } = header;
  const first = rows.slice(0, 3).map((row) => splitLine(lines[row], separator));
  const overflows = valueColumns.some((i) => i >= names.length);
  const hasDecimalCommas = overflows && separator === ',' && !first.flat().some((cell) => /^-?\d*\.\d+$/.test(cell));
  const hasRowNumbers = overflows && names.length === width - 1 && first.every(([cell], i) => cell === `${i + 1}`);
  if (!hasDecimalCommas && !hasRowNumbers && (separator !== ' ' || names.length === width)) return;
  throw new InputError({
    line: line + 1,
    message: `The header has ${names.length} names, but the rows have ${width} fields.`,
    hint: hasDecimalCommas ? DECIMAL_COMMAS : 'Give each column one name.',
  });
}

/** A last row that stops short may stop within a number. A spreadsheet will have padded it with empty cells. */
function endsCutOff(lines: readonly string[], rows: readonly number[], { separator, valueColumns }: RowShape): boolean {
  if (rows.length < 2) return false;
  const [before, last] = rows.slice(-2).map((row) => splitLine(lines[row], separator));
  const lacking = valueColumns.filter((i) => i > last.findLastIndex(Boolean) && before[i]).length;
  return lacking > (last.length < before.length ? 0 : 2);
}

export function findLayout(lines: string[]): Layout {
  joinQuotedLines(lines);
  const separator = findSeparator(lines);
  if (!separator) throw new InputError(NO_TABLE);
  const shape = findShape(lines, separator);
  const sections = findSections(lines, shape);
  if (sections.length === 0) throw new InputError(NO_TABLE);
  const table = sections.reduce((largest, section) => (section.rows.length >= largest.rows.length ? section : largest));
  const { header } = table;
  const isNested = shape.indent > 0 && header !== undefined && indentOf(header.names) === shape.indent;
  const widest = Math.max(shape.width, header?.names.length ?? 0);
  const [rows, summaries, slipped]: number[][] = [[], [], []];
  const passedOver = [...table.passedOver, ...sections.flatMap((other) => (other === table ? [] : other.rows))];
  for (const line of table.rows) {
    const cells = splitLine(lines[line], separator);
    const hasSlipped = cells.length > widest && cells.slice(widest).some((cell) => isValue(kindOf(cell)));
    if (isNested && indentOf(cells) < shape.indent) summaries.push(line);
    else (hasSlipped ? slipped : rows).push(line);
  }
  if (endsCutOff(lines, rows, shape)) passedOver.push(...rows.splice(-1));
  const kinds = shape.kinds.slice(0, widest);
  const layout = {
    ...shape,
    kinds,
    header,
    rows,
    summaries,
    passedOver: [...passedOver, ...slipped].sort((a, b) => a - b),
  };
  checkHeaderFits(lines, layout);
  if (rows.length === 0) throw new InputError(NO_TABLE);
  if (slipped.length > 1 && slipped.length > rows.length / 100) {
    throw new InputError({
      line: slipped[0] + 1,
      message: `This row and ${slipped.length - 1} more have more than the table's ${widest} fields.`,
      hint: separator === ',' ? DECIMAL_COMMAS : undefined,
    });
  }
  return layout;
}
