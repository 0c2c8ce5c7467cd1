/** A function of one variable as points, joined by straight lines. */
export interface Curve {
  readonly x: readonly number[];
  readonly y: readonly number[];
}

export interface CellValue {
  /** In SI: a number or, for a property that varies, an expression in `x` or a curve. */
  readonly value: number | string | Curve;
  readonly unit: string;
  /** Set on a property that may vary, such as a diffusivity: it is called, as `cell.negative.diffusivity(x)`. */
  readonly isFunction?: boolean;
}

/** The values that a diagram reads as `cell.NAME`. */
export interface Cell {
  readonly name: string;
  /** By dotted name: `capacity`, `negative.thickness`. */
  readonly values: Readonly<Record<string, CellValue>>;
  /** For each value that the cell's file leaves out, a sentence that says which field would give it. */
  readonly missing: Readonly<Record<string, string>>;
  /** What a user should know about the file, such as fields that nothing uses. */
  readonly notes: readonly string[];
}
