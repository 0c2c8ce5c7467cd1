import type { Diagram } from '../core/diagram.ts';
import { InputError, within } from '../core/problems.ts';
import { findSchemaFaults } from '../core/schema.ts';
import { lineFinder, parseJson } from './json.ts';
import { decodeText } from './text.ts';

export { writeDiagram } from './diagram-writer.ts';

/** Reads a diagram file and holds it to the schema. Whether its block types exist is not asked here. */
export function readDiagram(content: Uint8Array | string, file?: string): Diagram {
  const text = typeof content === 'string' ? content : within({ file }, () => decodeText(content));
  const json = parseJson(text, file);
  const faults = findSchemaFaults(json);
  if (faults.length === 0) return json as unknown as Diagram;
  const lineOf = lineFinder(text);
  const problems = faults.map(({ path, problem }) => ({ file, line: lineOf(path), ...problem }));
  throw new InputError(problems.sort((a, b) => (a.line ?? Infinity) - (b.line ?? Infinity)));
}
