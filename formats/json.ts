import { type Node, type ParseErrorCode, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import type { Json } from '../core/diagram.ts';
import { LIMITS } from '../core/limits.ts';
import { InputError, quote } from '../core/problems.ts';

export const MAX_JSON_LENGTH = 20_000_000;

/** Keys and indices, from the top of a document down to one of its values. */
export type JsonPath = readonly (string | number)[];

const FAULTS: Readonly<Record<string, string>> = {
  PropertyNameExpected: 'Expected a name in double quotes',
  ValueExpected: 'Expected a value',
  ColonExpected: 'Expected ":"',
  CommaExpected: 'Expected ","',
  CloseBraceExpected: 'Expected "}"',
  CloseBracketExpected: 'Expected "]"',
  EndOfFileExpected: 'Expected the end of the file',
  InvalidNumberFormat: 'Expected a number',
  UnexpectedEndOfNumber: 'A number is cut short',
  UnexpectedEndOfComment: 'A comment is never closed',
  UnexpectedEndOfString: 'A closing quote is missing',
  InvalidUnicode: 'A \\u needs four hexadecimal digits',
  InvalidEscapeCharacter: 'A backslash starts no known escape',
  InvalidCharacter: 'Text may not hold a tab or a control character',
};

const HINTS: readonly (readonly [found: RegExp, hint: string])[] = [
  [/^['‘’“”„]/, 'Use straight double quotes.'],
  [/^(True|False|None)\b/, 'Write true, false or null.'],
  [/^-?(NaN|Infinity)/, 'JSON has only finite numbers.'],
  [/^-?\.\d/, 'Write a zero before the point.'],
  [/^"[^"]*\\[^"\\/bfnrt]/, 'In a path, write / or \\\\.'],
  [/^\p{L}/u, 'Put names and text in double quotes.'],
];

function describeFault(code: ParseErrorCode, rest: string): [message: string, hint?: string] {
  const fault = FAULTS[printParseErrorCode(code)] ?? 'This is not JSON';
  const found = rest.split(/[\r\n]/)[0].replace(/\p{Cc}/gu, '?');
  return [`${fault} at ${found ? quote(found) : 'the end of the file'}.`, HINTS.find(([sign]) => sign.test(rest))?.[1]];
}

/** Reads JSON as people write it, with comments and trailing commas. A key that comes twice is refused. */
export function parseJson(text: string, file?: string): Json {
  const fail = (line: number | undefined, message: string, hint?: string): never => {
    throw new InputError({ ...(file && { file }), line, message, hint });
  };
  if (text.length > MAX_JSON_LENGTH) fail(undefined, `A JSON file may hold at most ${MAX_JSON_LENGTH / 1e6} MB.`);
  if (text.trim() === '') fail(undefined, 'The file is empty.');

  const top: Json[] = [];
  const open: (Json[] | Record<string, Json>)[] = [top];
  let key = '';
  const add = (value: Json): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin = (container: Json[] | Record<string, Json>, line: number): void => {
    if (open.length > LIMITS.jsonNesting) fail(line + 1, `JSON may nest at most ${LIMITS.jsonNesting} levels deep.`);
    add(container);
    open.push(container);
  };
  const source = withPlainSpaces(text);
  visit(
    source,
    {
      onObjectBegin: (_offset, _length, line) => begin({}, line),
      onArrayBegin: (_offset, _length, line) => begin([], line),
      onObjectEnd: () => open.pop(),
      onArrayEnd: () => open.pop(),
      onObjectProperty(name, _offset, _length, line) {
        if (name === '__proto__') fail(line + 1, 'The name "__proto__" is reserved.');
        if (Object.hasOwn(open[open.length - 1], name)) {
          fail(line + 1, `${quote(name)} is given twice.`, 'Rename or remove one of them.');
        }
        key = name;
      },
      onLiteralValue(value, _offset, _length, line) {
        if (typeof value === 'number' && !Number.isFinite(value)) fail(line + 1, 'A number is too large.');
        add(value);
      },
      onError: (code, offset, _length, line) =>
        fail(line + 1, ...describeFault(code, source.slice(offset, offset + 30))),
    },
    { allowTrailingComma: true },
  );
  return top[0];
}

/** Text pasted from a page is often indented with no-break spaces. */
const withPlainSpaces = (text: string): string =>
  text.replace(/^\uFEFF/, ' ').replace(/^[ \t]*\u00a0[ \t\u00a0]*/gm, (indent) => ' '.repeat(indent.length));

/** For a text that `parseJson` accepts: finds the line of a path or, if it is not there, of its nearest parent. */
export function lineFinder(text: string): (path: JsonPath) => number | undefined {
  const top = parseTree(withPlainSpaces(text));
  const lineStarts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  return (path) => {
    let [node, offset]: [Node | undefined, number | undefined] = [top, undefined];
    for (const key of path) {
      const isList: boolean = node?.type === 'array';
      const child = isList ? node?.children?.[Number(key)] : node?.children?.find((entry) => keyOf(entry) === key);
      if (!child) break;
      [node, offset] = [isList ? child : child.children?.[1], child.offset];
    }
    return offset === undefined ? undefined : lineStarts.findLastIndex((start) => start <= offset) + 1;
  };
}

const keyOf = (property: Node): unknown => property.children?.[0].value;
