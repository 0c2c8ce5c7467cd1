export type DecimalMark = 'point' | 'comma';

/** No number, date or heading is longer, and patterns stay quick on what is this short. */
export const LONGEST_CELL = 120;

const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const SYNTAX: Readonly<Record<DecimalMark, RegExp>> = {
  point: /^(?:(?:\d+|[1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i,
  comma: /^(?:(?:\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d+)?|,\d+)(?:e[-+]?\d+)?$/i,
};
const PARTS =
  /^([-+(]?) ?([.,]?\d(?:[\d.,'’]| (?=\d))*(?:e[-+]?\d+)?)([-)]?) ?([\p{L}°%\uFFFD][\p{L}\d°/.^ ]{0,11})?$/iu;
const MISSING = /^([-–—?.*]*|n\/?a|n\.a\.|[-+]?(nan|inf|infinity|∞)|null|none|#[A-Z/0]+[!?]?|#+)$/i;

/** A number as it was typed: `1.234,5`, `−3`, `(3)`, `3-` or `250 mA`. */
export interface Numeral {
  readonly sign: number;
  readonly digits: string;
  readonly unit?: string;
}

export const isPlainNumber = (cell: string): boolean => cell.length <= LONGEST_CELL && PLAIN.test(cell);

/** Empty, or one of the ways to write "no value". */
export const isMissing = (cell: string): boolean => MISSING.test(cell);

export function splitNumeral(cell: string): Numeral | undefined {
  if (cell.length > LONGEST_CELL) return undefined;
  const typed = /^[ -&(-~]*$/.test(cell) ? cell : cell.normalize('NFKC').replace(/[−–]/g, '-').replace(/^'/, '');
  const [, before, digits, after, unit] = PARTS.exec(typed) ?? [];
  if (!digits || (before === '(') !== (after === ')') || (after === '-' && before)) return undefined;
  if (!SYNTAX.point.test(digits) && !SYNTAX.comma.test(digits)) return undefined;
  return { sign: before === '-' || after ? -1 : 1, digits, unit };
}

/** The decimal mark that these digits prove; `either` for `1,234` and `1.234`; undefined when they have no mark. */
export function markOf(digits: string): DecimalMark | 'either' | undefined {
  if (!/[.,]/.test(digits)) return undefined;
  if (!SYNTAX.comma.test(digits)) return 'point';
  return SYNTAX.point.test(digits) ? 'either' : 'comma';
}

/** `mark` settles only what the digits leave open. */
export function numberOf({ sign, digits }: Numeral, mark: DecimalMark): number {
  const isComma = SYNTAX[mark].test(digits) === (mark === 'comma');
  return sign * Number(isComma ? digits.replace(/[. '’]/g, '').replace(',', '.') : digits.replace(/[, '’]/g, ''));
}
