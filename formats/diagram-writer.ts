import { parse, visit } from 'jsonc-parser';
import schema from '../core/diagram.schema.json' with { type: 'json' };
import { type Diagram, isJsonObject, type Json } from '../core/diagram.ts';
import type { JsonPath } from './json.ts';

const WIDTH = 120;
const KEY_ORDER = Object.keys(schema.properties);
/** Each of their entries has a line to itself, so that an edit changes one line. */
const LISTED = new Set(['params', 'inputs', 'outputs', 'blocks', 'wires', 'subsystems', 'record', 'layout', 'notes']);
const END = 'end';

type Entry = readonly [key: string | number, value: Json];

function entriesOf(value: Json): Entry[] {
  if (Array.isArray(value)) return [...value.entries()];
  return isJsonObject(value) ? Object.entries(value).filter(([, item]) => item !== undefined) : [];
}

const label = (key: string | number): string => (typeof key === 'string' ? `${JSON.stringify(key)}: ` : '');

function inline(value: Json): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const items = entriesOf(value).map(([key, item]) => label(key) + inline(item));
  if (Array.isArray(value)) return `[${items.join(', ')}]`;
  return items.length > 0 ? `{ ${items.join(', ')} }` : '{}';
}

/** The top of the file, or of one of its subsystems. */
const isDiagram = (path: JsonPath): boolean =>
  path.length % 2 === 0 && path.every((key, i) => i % 2 === 1 || key === 'subsystems');

const isListed = (path: JsonPath): boolean => LISTED.has(String(path.at(-1))) && isDiagram(path.slice(0, -1));

/** What a comment is tied to. A wire is known by its ends, since its index changes as others come and go. */
function anchorOf(path: JsonPath, value: Json | undefined): string {
  const isWire = path.at(-2) === 'wires' && Array.isArray(value);
  return JSON.stringify(isWire ? [...path.slice(0, -1), value[0], value[1]] : path);
}

/** Each comment, tied to the entry that starts its line or else to the next one. */
function commentsOf(text: string): Map<string, string[]> {
  const comments = new Map<string, string[]>();
  const tie = (anchor: string, texts: string[]): void => {
    if (texts.length > 0) comments.set(anchor, [...(comments.get(anchor) ?? []), ...texts]);
  };
  const waiting: string[] = [];
  let last = { line: -1, anchor: '' };
  const reach = (path: JsonPath, offset: number, line: number): void => {
    const wire = path.at(-2) === 'wires' ? text.slice(offset, text.indexOf(']', offset) + 1) : '';
    const anchor = anchorOf(path, wire ? parse(wire) : undefined);
    tie(anchor, waiting.splice(0));
    if (line > last.line) last = { line, anchor };
  };
  const reachValue = (offset: number, line: number, path: JsonPath): void => {
    if (typeof path.at(-1) !== 'string') reach(path, offset, line);
  };
  visit(text, {
    onObjectProperty: (name, offset, _length, line, _column, path) => reach([...path(), name], offset, line),
    onObjectBegin: (offset, _length, line, _column, path) => reachValue(offset, line, path()),
    onArrayBegin: (offset, _length, line, _column, path) => reachValue(offset, line, path()),
    onLiteralValue: (_value, offset, _length, line, _column, path) => reachValue(offset, line, path()),
    onComment(offset, length, line) {
      const comment = text
        .slice(offset, offset + length)
        .trim()
        .replace(/\r\n?/g, '\n');
      if (line === last.line) tie(last.anchor, [comment]);
      else waiting.push(comment);
    },
  });
  tie(END, waiting);
  return comments;
}

function fill(numbers: readonly Json[], indent: string): string[] {
  const lines: string[] = [];
  for (const text of numbers.map(inline)) {
    const joined = `${lines.at(-1)}, ${text}`;
    if (lines.length > 0 && joined.length < WIDTH) lines[lines.length - 1] = joined;
    else lines.push(indent + text);
  }
  return lines;
}

/**
 * A diagram's text: keys in the schema's order, and a block or a wire to a line where it fits. Given the text that the
 * diagram was read from, it keeps the comments of every entry that is still there.
 */
export function writeDiagram(diagram: Diagram, original = ''): string {
  const comments = commentsOf(original);
  const anchors = [...comments.keys()];
  const hasCommentsInside = (path: JsonPath): boolean => {
    const prefix = anchors.length > 0 ? `${JSON.stringify(path).slice(0, -1)},` : '';
    return anchors.some((anchor) => anchor.startsWith(prefix));
  };
  const commentLines = (anchor: string, indent: string): string =>
    (comments.get(anchor) ?? []).map((comment) => `${indent}${comment}\n`).join('');
  const rank = ([key]: Entry): number => KEY_ORDER.indexOf(String(key)) + 1 || KEY_ORDER.length + 1;

  function write(value: Json, path: JsonPath, indent: string): string {
    const start = commentLines(anchorOf(path, value), indent) + indent + label(path.at(-1) ?? 0);
    const entries = entriesOf(value);
    const isCommented = hasCommentsInside(path);
    if (entries.length === 0 || !(isDiagram(path) || isListed(path) || isCommented)) {
      const text = inline(value);
      const fits = indent.length + label(path.at(-1) ?? 0).length + text.length < WIDTH;
      if (fits || entries.length === 0 || path.at(-2) === 'wires') return start + text;
    }
    if (isDiagram(path)) entries.sort((a, b) => rank(a) - rank(b));
    const isNumbers = Array.isArray(value) && !isCommented && value.every((item) => typeof item === 'number');
    const inner = `${indent}  `;
    const lines = isNumbers ? fill(value, inner) : entries.map(([key, item]) => write(item, [...path, key], inner));
    const [open, close] = Array.isArray(value) ? '[]' : '{}';
    return `${start}${open}\n${lines.join(',\n')}\n${indent}${close}`;
  }

  return `${write(diagram as unknown as Json, [], '')}\n${commentLines(END, '')}`;
}
