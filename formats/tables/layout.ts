import { InputError } from '../../core/problems.ts';
import { type CellKind, COMMENT, findSeparator, isValue, kindOf, type Separator, splitLine } from './cells.ts';
import { findHeader, HEADER_REACH, type Header, indentOf, type RowShape } from './header.ts';
import { checkLimit, TABLE_LIMITS } from './lines.ts';

/** Where the table stands in a file. */
export interface Layout extends RowShape {
  readonly header?: Header;
  readonly kinds: readonly CellKind[];
  /** Indices of lines: the rows of data, the rows that sum up a step or cycle, and what else is below the header. */
  readonly rows: readonly number[];
  readonly summaries: readonly number[];
  readonly passedOver: readonly number[];
}

const SAMPLED_ROWS = 400;
const SAMPLED_CELLS = 100_000;

/** At most `count` items, spread over the whole list. */
export function spread<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);
}

function commonest<T>(items: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].reduce<[T?, number?]>((best, entry) => (entry[1] > (best[1] ?? 0) ? entry : best), [])[0];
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

function findShape(lines: readonly string[], separator: Separator): RowShape & Pick<Layout, 'kinds'> {
  const withDigits = lines.filter((line) => /\d/.test(line) && !COMMENT.test(line));
  const widest = Math.max(...spread(withDigits, 5).map((line) => splitLine(line, separator).length));
  const sample = spread(withDigits, Math.max(10, Math.min(SAMPLED_ROWS, Math.floor(SAMPLED_CELLS / widest))))
    .map((line) => splitLine(line, separator))
    .map((cells) => ({ indent: indentOf(cells), kinds: cells.map(kindOf) }));
  // Rows vote by how many values they have, which keeps a long preamble of pairs from outvoting a short table.
  const voters = sample.flatMap((row) =>
    new Array<typeof row>(Math.max(0, Math.min(row.kinds.filter(isValue).length, 8) - 1) ** 2).fill(row),
  );
  const width = commonest(voters.map(({ kinds }) => kinds.length)) ?? 0;
  const indent = commonest(voters.map((row) => row.indent)) ?? 0;
  checkLimit(width, TABLE_LIMITS.columns, 'columns');
  checkLimit(width * withDigits.length, TABLE_LIMITS.cells, 'cells');
  const typical = [...new Set(voters)].filter((row) => row.indent === indent && row.kinds.length >= width);
  const kinds = Array.from(
    { length: typical.reduce((most, row) => Math.max(most, Math.min(row.kinds.length, 2 * width)), width) },
    (_, i) =>
      commonest(typical.map((row) => row.kinds[i] ?? 'missing').filter((kind) => kind !== 'missing')) ?? 'missing',
  );
  const valueColumns = kinds.flatMap((kind, i) => (i < width && isValue(kind) ? [i] : []));
  return { separator, width, indent, kinds, valueColumns };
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

const NO_TABLE = {
  message: 'The file has no rows of numbers.',
  hint: 'A table needs a time and a value in each row, separated by commas, semicolons, tabs or spaces.',
};

function checkHeaderFits({ header, separator, valueColumns, width }: Layout): void {
  if (!header) return;
  const { names, line } = header;
  const overflows = separator === ',' && valueColumns.some((i) => i >= names.length);
  if (!overflows && (separator !== ' ' || names.length === width)) return;
  throw new InputError({
    line: line + 1,
    message: `The header has ${names.length} names, but the rows have ${width} fields.`,
    hint: `${overflows ? 'If the numbers have decimal commas, save' : 'Save'} the file with semicolons or tabs between its fields.`,
  });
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
  const [rows, summaries]: number[][] = [[], []];
  const passedOver = [...table.passedOver, ...sections.flatMap((other) => (other === table ? [] : other.rows))];
  for (const line of table.rows) {
    const cells = splitLine(lines[line], separator);
    // An export that was cut off may have been cut within a number; a row with a field too many has slipped.
    const isCutOff = line === table.rows.at(-1) && cells.length <= (shape.valueColumns.at(-1) ?? 0);
    const hasSlipped = cells.length > widest && cells.slice(widest).some((cell) => isValue(kindOf(cell)));
    if (isNested && indentOf(cells) < shape.indent) summaries.push(line);
    else (isCutOff || hasSlipped ? passedOver : rows).push(line);
  }
  const kinds = shape.kinds.slice(0, widest);
  const layout = { ...shape, kinds, header, rows, summaries, passedOver: passedOver.sort((a, b) => a - b) };
  checkHeaderFits(layout);
  if (rows.length === 0) throw new InputError(NO_TABLE);
  if (passedOver.length > rows.length && passedOver.length > 10 && separator === ',') {
    throw new InputError({
      line: passedOver[0] + 1,
      message: `Most lines, from this one on, do not fit the table's ${widest} columns.`,
      hint: 'Keep one table in the file, with the same fields in every row.',
    });
  }
  return layout;
}
