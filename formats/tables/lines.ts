import { InputError } from '../../core/problems.ts';
import { decodeText } from '../text.ts';

/** A larger table is refused before it is read; `docs/data-files.md` lists these. */
export const TABLE_LIMITS = {
  bytes: 256 * 2 ** 20,
  lines: 5_000_000,
  lineLength: 100_000,
  columns: 2000,
  cells: 50_000_000,
} as const;

export function checkLimit(count: number, limit: number, what: string, line?: number): void {
  if (count <= limit) return;
  throw new InputError({
    line,
    message: `The file has more than the limit of ${limit.toLocaleString('en')} ${what}.`,
    hint: 'Export only the rows and columns that you need.',
  });
}

const SAVE_AS_CSV = 'Save the table as CSV, and read that.';
const SIGNATURES: readonly (readonly [start: RegExp, what: string, hint: string])[] = [
  [/^504b0304/, 'a spreadsheet or another zip archive', SAVE_AS_CSV],
  [/^d0cf11e0/, 'an Excel workbook', SAVE_AS_CSV],
  [/^1f8b/, 'compressed with gzip', 'Unpack it first.'],
  [/^(4d41544c414220..2e..204d4154|89484446)/, 'a MATLAB or HDF5 file', SAVE_AS_CSV],
  [/^50415231/, 'a Parquet file', SAVE_AS_CSV],
  [/^255044462d/, 'a PDF document', SAVE_AS_CSV],
];
const SNIFFED = 4096;

function refuseOtherFormats(bytes: Uint8Array): void {
  const hex = Array.from(bytes.subarray(0, 16), (byte) => byte.toString(16).padStart(2, '0')).join('');
  const [, what, hint] = SIGNATURES.find(([start]) => start.test(hex)) ?? [];
  if (what) throw new InputError({ message: `The file is ${what}, not a table in text.`, hint });
}

function refuseOtherText(start: string): void {
  const controls = start.replace(/[^\p{Cc}]|\s/gu, '').length;
  if (controls > 2 + start.length / 100) {
    throw new InputError({
      message: 'The file is binary, not a table in text.',
      hint: "Export it as CSV or text from the cycler's software.",
    });
  }
  if (/^\s*(<(\?xml|!doctype|html|table)|\{\s*"|\[\s*[{[])/i.test(start)) {
    throw new InputError({ message: 'The file is JSON, XML or HTML, not a table in text.', hint: SAVE_AS_CSV });
  }
}

/** Stops counting just past the limit. */
function countLines(text: string): number {
  const counts = ['\n', '\r'].map((end) => {
    let count = 1;
    for (let at = text.indexOf(end); at >= 0 && count <= TABLE_LIMITS.lines; at = text.indexOf(end, at + 1)) count++;
    return count;
  });
  return Math.max(...counts);
}

/** A text file's lines, whatever its encoding and line ends. */
export function readLines(bytes: Uint8Array): string[] {
  checkLimit(bytes.length, TABLE_LIMITS.bytes, 'bytes');
  refuseOtherFormats(bytes);
  const text = decodeText(bytes);
  refuseOtherText(text.slice(0, SNIFFED));
  if (!/\S/.test(text)) throw new InputError('The file is empty.');
  checkLimit(countLines(text), TABLE_LIMITS.lines, 'lines');
  const lines = text.split(text.includes('\r') ? /\r{0,2}\n|\r/ : '\n');
  for (let i = 0; i < lines.length; i++) {
    checkLimit(lines[i].length, TABLE_LIMITS.lineLength, 'characters in a line', i + 1);
  }
  return lines;
}
