import { csvField, csvHeading } from '../../formats/results/csv.ts';
import type { SweepColumn, SweepRow } from '../../runtime/analysis/sweep/api.ts';
import { openOutput } from '../files.ts';
import { partsOf } from './job.ts';
import type { Store } from './store.ts';

interface Format {
  header(columns: readonly SweepColumn[]): string;
  row(row: SweepRow, isFirst: boolean): string;
  readonly end: string;
}

const CSV: Format = {
  header: (columns) => `${columns.map(({ name, unit }) => csvField(csvHeading(name, unit))).join(',')}\n`,
  row: (row) => `${row.map((field) => (typeof field === 'string' ? csvField(field) : (field ?? ''))).join(',')}\n`,
  end: '',
};

const JSON_ROWS: Format = {
  header: (columns) => `{\n  "columns": ${JSON.stringify(columns)},\n  "rows": [`,
  row: (row, isFirst) => `${isFirst ? '' : ','}\n    ${JSON.stringify(row)}`,
  end: '\n  ]\n}\n',
};

export interface Tally {
  rows: number;
  failures: number;
  /** The failures that never began to run, for a fault in their input. */
  refusals: number;
  firstReason?: string;
}

/** Joins the parts that are done, in the order of the cases, with one part in memory at a time. */
export function writeTable(path: string, store: Store): Tally {
  const format = /\.json$/i.test(path) ? JSON_ROWS : CSV;
  const tally: Tally = { rows: 0, failures: 0, refusals: 0 };
  const output = openOutput(path);
  output.write(format.header(store.study.columns));
  for (const part of partsOf(store.study.count)) {
    const rows = store.rowsOf(part) ?? [];
    output.write(rows.map((row) => format.row(row, tally.rows++ === 0)).join(''));
    for (const [time, kind, reason] of rows.map((row) => row.slice(-3))) {
      if (kind !== 'failure') continue;
      tally.failures++;
      if (time === null) tally.refusals++;
      tally.firstReason ??= `${reason}`;
    }
  }
  output.write(format.end);
  output.close();
  return tally;
}
