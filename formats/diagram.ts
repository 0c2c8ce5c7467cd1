import type { Diagram } from '../core/diagram.ts';
import { within } from '../core/problems.ts';
import { parseJson } from './json.ts';
import { decodeText } from './text.ts';

export function readDiagram(content: Uint8Array | string, file?: string): Diagram {
  const text = typeof content === 'string' ? content : within({ file }, () => decodeText(content));
  return parseJson(text, file) as unknown as Diagram;
}

export const writeDiagram = (diagram: Diagram): string => `${JSON.stringify(diagram, null, 2)}\n`;
