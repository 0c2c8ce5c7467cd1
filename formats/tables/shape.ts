import { type CellKind, COMMENT, isValue, kindOf, type Separator, splitLine } from './cells.ts';
import { checkLimit, TABLE_LIMITS } from './lines.ts';

/** How the rows of data look. */
export interface RowShape {
  readonly separator: Separator;
  readonly width: number;
  /** Empty cells that each row starts with. */
  readonly indent: number;
  /** What each column mostly holds. */
  readonly kinds: readonly CellKind[];
  /** The columns that hold numbers, times or dates. */
  readonly valueColumns: readonly number[];
}

export const indentOf = (cells: readonly string[]): number => cells.findIndex(Boolean);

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

/** How most rows of data look, from a sample of the file's lines. */
export function findShape(lines: readonly string[], separator: Separator): RowShape {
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
