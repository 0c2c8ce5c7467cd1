export interface DataColumn {
  /** As the file's header has it. */
  readonly name: string;
  /** What the column holds, where that is known: `current`, `voltage`, `temperature`, `power`, `speed`. */
  readonly meaning?: string;
  /** The SI unit of `values`, where the file gives one. */
  readonly unit?: string;
  /** One for each time; NaN where the file has no number. Positive current and power discharge. */
  readonly values: Float64Array;
}

/** Measurements against time, read from a user's file. */
export interface DataTable {
  /** In seconds from the first row. It never decreases, and repeats where a value jumps. */
  readonly time: Float64Array;
  readonly columns: readonly DataColumn[];
  /** What was inferred, such as the sign of current, and what was passed over. */
  readonly notes: readonly string[];
}

/** Answers to what a file leaves open. */
export interface DataTableOptions {
  /** The sign that the file gives to a discharging current. */
  readonly discharge?: 'positive' | 'negative';
  readonly timeColumn?: string;
  readonly timeUnit?: string;
}
