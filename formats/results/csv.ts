import { type Channel, columnsOf, rowLength } from '../recording.ts';
import type { ResultWriter } from './writer.ts';

/** Users' text as a CSV field. What a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvField(text: string): string {
  const inert = /^(\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** `voltage [V]`; a pure number has its name alone. */
export const csvHeading = (name: string, unit?: string): string => (unit && unit !== '1' ? `${name} [${unit}]` : name);

export interface CsvColumn {
  readonly heading: string;
  /** Its place in a row of the run. */
  readonly offset: number;
  readonly convert?: (value: number) => number;
}

/** Numbers are written in full, so that they read back unchanged; one that is missing leaves its field empty. */
export function columnWriter(columns: readonly CsvColumn[], length: number): ResultWriter {
  return {
    header: `${columns.map(({ heading }) => csvField(heading)).join(',')}\n`,
    rows({ count, values }) {
      let text = '';
      for (let row = 0; row < count; row++) {
        const fields = columns.map(({ offset, convert }) => {
          const value = values[row * length + offset];
          return Number.isNaN(value) ? '' : (convert?.(value) ?? value);
        });
        text += `${fields.join(',')}\n`;
      }
      return text;
    },
    end: () => '',
  };
}

export function csvWriter(channels: readonly Channel[]): ResultWriter {
  const columns = [{ name: 'time', unit: 's', offset: 0 }, ...columnsOf(channels)];
  return columnWriter(
    columns.map(({ name, unit, offset }) => ({ heading: csvHeading(name, unit), offset })),
    rowLength(channels),
  );
}
