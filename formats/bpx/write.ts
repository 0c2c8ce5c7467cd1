import type { CellValue } from '../../core/cell.ts';
import { isJsonObject, type Json } from '../../core/diagram.ts';
import { parseExpression, type Syntax } from '../../core/expression/parse.ts';
import { InputError, quote, within } from '../../core/problems.ts';
import { BpxDocument, showPath } from './document.ts';
import { type Field, PARAMETERS, type Path, USER_DEFINED } from './fields.ts';
import { fieldsOf } from './materials.ts';
import { readValue } from './values.ts';

const VERSION = '1.1.0';
const MODELS = ['SPM', 'SPMe', 'DFN', 'Partial'];

export interface CellChanges {
  /** In SI, by name without `cell.`. */
  readonly values: ReadonlyMap<string, Json>;
  /** What properties are multiplied by. */
  readonly scales: ReadonlyMap<string, number>;
  /** A sentence for the header. */
  readonly description: string;
}

type Section = { [key: string]: Json };

const OPERATORS: Readonly<Record<string, string>> = { '+': '+', '-': '-', '*': '*', '/': '/', '^': '**', pow: '**' };
const FUNCTIONS = ['exp', 'tanh', 'cosh'];

function printFormula(tree: Syntax): string {
  if (tree.kind === 'number') return `${tree.value}`;
  if (tree.kind === 'name' && tree.name === 'x') return 'x';
  const [a, b] = tree.kind === 'call' ? tree.args.map(printFormula) : [];
  if (Object.hasOwn(OPERATORS, tree.name)) return `(${a} ${OPERATORS[tree.name]} ${b})`;
  if (tree.name === 'negate') return `(-1 * ${a})`;
  if (tree.name === 'sqrt') return `(${a} ** 0.5)`;
  if (FUNCTIONS.includes(tree.name)) return `${tree.name}(${a})`;
  throw new InputError({ message: `BPX has no ${quote(tree.name)}.`, hint: 'Give the property as a table.' });
}

/** A formula in the standard's grammar. One that is in it already stays as it was written. */
const toFormula = (text: string): string =>
  /^(exp|tanh|cosh|\d[eE]|[-+*/().\dx ])*$/.test(text) ? text : printFormula(parseExpression(text));

function toJson(value: CellValue['value'], scale: number, { factor = 1 }: Field): Json {
  if (typeof value === 'number') return (scale * value) / factor;
  if (typeof value === 'string') return scale === 1 ? toFormula(value) : `${scale} * (${toFormula(value)})`;
  return { x: value.x, y: value.y.map((y) => scale * y) };
}

function put(root: Section, [key, ...rest]: Path, value: Json): void {
  if (rest.length === 0) root[key] = value;
  else {
    if (!Object.hasOwn(root, key)) root[key] = {};
    put(root[key] as Section, rest, value);
  }
}

function headerOf(document: BpxDocument, description: string): Section {
  const text = (key: string): string | undefined => {
    const value = document.peek(['Header', key]);
    return typeof value === 'string' ? value : undefined;
  };
  const entries = Object.entries({
    BPX: VERSION,
    Model: MODELS.find((model) => model.toLowerCase() === text('Model')?.toLowerCase()) ?? 'Partial',
    Title: text('Title'),
    Description: [text('Description'), description].filter(Boolean).join(' '),
    References: text('References'),
  });
  return Object.fromEntries(entries.filter(([, value]) => value)) as Section;
}

/** What no model uses is kept. The standard has no place for a further parameter but `User-defined`. */
function keepUnused(root: Section, document: BpxDocument): void {
  for (const path of document.unused()) {
    const value = document.peek(path) as Json;
    const isParameter = path[0].toLowerCase().startsWith('param');
    if (!isParameter) put(root, path, value);
    else if (!/^user/i.test(path[1])) put(root, [...USER_DEFINED, path.slice(1).join(': ')], value);
    else if (path.length > 2) put(root, [...USER_DEFINED, ...path.slice(2)], value);
    else if (isJsonObject(value))
      for (const [key, item] of Object.entries(value)) put(root, [...USER_DEFINED, key], item);
  }
}

/** The names of the values that a file like this one has a place for. */
export const storableNames = (original: Json): string[] => fieldsOf(new BpxDocument(original)).map(({ name }) => name);

/** A BPX file with some values changed, in the layout of version 1.1 whatever its own. */
export function writeBpx(original: Json, { values, scales, description }: CellChanges): string {
  const document = new BpxDocument(original);
  document.take(['Header']);
  const root: Section = { Header: headerOf(document, description), [PARAMETERS]: {} };
  for (const field of fieldsOf(document)) {
    const { name, path, legacyPath = path, fallback } = field;
    const [own, legacy] = [document.take(path), document.take(legacyPath)];
    const changed = values.get(name);
    // Other readers have other defaults, or none: PyBaMM cannot do without an entropic coefficient.
    const isStandard =
      path[0] === PARAMETERS && path[1] !== USER_DEFINED[1] && document.keys(path.slice(0, -1)).length > 0;
    const written = changed ?? own ?? legacy ?? (isStandard || scales.has(name) ? fallback : undefined);
    if (written === undefined) continue;
    within({ param: showPath(path) }, () => {
      const value = readValue(written, changed === undefined ? field : { ...field, factor: 1 }, []);
      put(root, path, toJson(value, scales.get(name) ?? 1, field));
    });
  }
  keepUnused(root, document);
  return `${JSON.stringify(root, null, 2)}\n`;
}
