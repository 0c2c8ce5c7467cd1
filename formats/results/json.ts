import { type Channel, columnsOf, rowLength } from '../recording.ts';
import type { ResultWriter } from './writer.ts';

/** `{ columns, rows, summary }`, a row to a line. JSON has no NaN or infinity, so those become null. */
export function jsonWriter(channels: readonly Channel[]): ResultWriter {
  const columns = [{ name: 'time', unit: 's' }, ...columnsOf(channels).map(({ name, unit }) => ({ name, unit }))];
  const length = rowLength(channels);
  let separator = '\n';
  return {
    header: `{\n  "columns": ${JSON.stringify(columns)},\n  "rows": [`,
    rows({ count, values }) {
      let text = '';
      for (let row = 0; row < count; row++) {
        text += `${separator}    ${JSON.stringify([...values.subarray(row * length, (row + 1) * length)])}`;
        separator = ',\n';
      }
      return text;
    },
    end: (summary) => `\n  ]${summary ? `,\n  "summary": ${JSON.stringify(summary)}` : ''}\n}\n`,
  };
}
