import { InputError } from '../core/problems.ts';

const SNIFFED_BYTES = 4096;
/** Bytes 0x80 to 0x9f of Windows-1252. Some versions of Node decode them as Latin-1, which has controls there. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const startsWith = (bytes: Uint8Array, ...mark: number[]): boolean => mark.every((byte, i) => bytes[i] === byte);

function findUtf16(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  // With no mark, the high bytes of digits and punctuation give it away: zeros, all on one side.
  const length = Math.min(bytes.length, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i % 2]++;
  const [even, odd] = zeros;
  if (Math.abs(even - odd) <= length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** A stray byte does not make a file Windows-1252, whose text almost never forms a valid sequence of UTF-8. */
function isMostlyValid(utf8: string): boolean {
  let balance = 0;
  for (let i = 0; i < utf8.length; i++) {
    const code = utf8.charCodeAt(i);
    if (code > 0x7f) balance += code === 0xfffd ? -1 : 1;
  }
  return balance > 0;
}

function decode(bytes: Uint8Array): string {
  const utf16 = findUtf16(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  const unmarked = startsWith(bytes, 0xef, 0xbb, 0xbf) ? bytes.subarray(3) : bytes;
  const utf8 = new TextDecoder().decode(unmarked);
  if (!utf8.includes('\uFFFD') || isMostlyValid(utf8)) return utf8;
  const latin = new TextDecoder('windows-1252').decode(unmarked);
  return latin.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]);
}

/** A file's text, from UTF-8 or UTF-16 with or without a byte-order mark, or else from Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
    throw new InputError({ message: 'The file is in UTF-32.', hint: 'Save it as UTF-8.' });
  }
  return decode(bytes).replace(/^\uFEFF+/, '');
}
