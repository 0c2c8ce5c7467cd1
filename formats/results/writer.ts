import type { Rows } from '../recording.ts';

/** Turns a run into text, piece by piece: the header, any number of rows, then the end. */
export interface ResultWriter {
  readonly header: string;
  /** Whole rows only. */
  rows(rows: Rows): string;
  /** Closes the file, which is then valid however early the run stopped. Only JSON has room for a summary. */
  end(summary?: object): string;
}
