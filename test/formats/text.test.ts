import { describe, expect, it } from 'vitest';
import { decodeText } from '../../formats/text.ts';

const text = '{ "name": "25 °C, 5 µm, 電池" }\r\n';
const utf16 = (content) => Buffer.from(content, 'utf16le');

describe('decodeText', () => {
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-8 with two marks', Buffer.from(`\uFEFF\uFEFF${text}`)],
    ['UTF-16LE', utf16(text)],
    ['UTF-16LE with a mark', utf16(`\uFEFF${text}`)],
    ['UTF-16BE', utf16(text).swap16()],
    ['UTF-16BE with a mark', utf16(`\uFEFF${text}`).swap16()],
  ])('reads %s', (_, bytes) => expect(decodeText(bytes)).toBe(text));

  it('falls back on Windows-1252, including the part that Latin-1 lacks', () => {
    expect(decodeText(Uint8Array.of(0xb0, 0x43, 0x20, 0x80, 0x96, 0x99, 0x9f, 0xb5))).toBe('°C €–™Ÿµ');
  });

  it('keeps UTF-8 that has one stray byte', () => {
    expect(decodeText(Buffer.concat([Buffer.from(text), Uint8Array.of(0xeb)]))).toBe(`${text}\uFFFD`);
  });

  it('does not take UTF-8 padded with zeros for UTF-16', () => {
    expect(decodeText(Buffer.from(`t,v\n${'\0'.repeat(500)}`)).slice(0, 4)).toBe('t,v\n');
  });

  it('reads an empty file', () => expect(decodeText(new Uint8Array())).toBe(''));

  it('refuses UTF-32 by name', () => {
    expect(() => decodeText(Uint8Array.of(0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0))).toThrow('UTF-32');
  });
});
