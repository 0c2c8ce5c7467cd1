import { type Channel, type Recording, rowsOf } from '../recording.ts';
import { bdfWriter } from './bdf.ts';
import { csvWriter } from './csv.ts';
import { jsonWriter } from './json.ts';
import type { ResultWriter } from './writer.ts';

export { csvField, csvHeading } from './csv.ts';
export type { ResultWriter };

export const RESULT_FORMATS = ['csv', 'json', 'bdf'] as const;
export type ResultFormat = (typeof RESULT_FORMATS)[number];

const WRITERS = { csv: csvWriter, json: jsonWriter, bdf: bdfWriter };

/** The format that a file's name asks for; CSV unless it says otherwise. */
export function resultFormatOf(path: string): ResultFormat {
  if (/\.json$/i.test(path)) return 'json';
  return /\.bdf(\.\w+)?$/i.test(path) ? 'bdf' : 'csv';
}

export const createResultWriter = (format: ResultFormat, channels: readonly Channel[]): ResultWriter =>
  WRITERS[format](channels);

/** A whole run as one text. */
export function formatResult(format: ResultFormat, recording: Recording, summary?: object): string {
  const writer = createResultWriter(format, recording.channels);
  let text = writer.header;
  for (const rows of rowsOf(recording)) text += writer.rows(rows);
  return text + writer.end(summary);
}
