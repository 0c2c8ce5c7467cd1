import type { Curve } from '../cell.ts';
import { InputError } from '../problems.ts';
import { elementwise, type Operand, type Signal } from './expr.ts';
import { math } from './math.ts';

/** A function of two variables: `z[i][j]` is its value at `x[i]` and `y[j]`. */
export interface Surface {
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly z: readonly (readonly number[])[];
}

/** Beyond its last point, a table either continues its slope or keeps its value. */
export type Extrapolation = 'linear' | 'hold';

/** `data[index]`, for an index that is known only at run time. It is held within the table. */
export const entry = (data: Float64Array, index: Operand): Signal => elementwise('entry', [index], data);

/** The index of the interval of sorted `data` that holds `x`. */
export const interval = (data: Float64Array, x: Operand): Signal => elementwise('interval', [x], data);

interface Axis {
  /** Where each sorted point stood in the user's list. */
  readonly order: readonly number[];
  locate(x: Operand): { index: Signal; fraction: Signal };
}

function sortedAxis(points: readonly number[], name: string, extrapolation: Extrapolation): Axis {
  if (points.length === 0) throw new InputError(`The table has no ${name} values.`);
  if (!points.every(Number.isFinite)) throw new InputError(`The table's ${name} values must be finite numbers.`);
  const order = points.map((_, i) => i).sort((i, j) => points[i] - points[j]);
  const sorted = Float64Array.from(order, (i) => points[i]);
  const repeated = sorted.find((point, i) => i > 0 && point === sorted[i - 1]);
  if (repeated !== undefined) throw new InputError(`The table has ${name} = ${repeated} twice.`);
  const inverseWidths = sorted.map((point, i) => (i + 1 < sorted.length ? 1 / (sorted[i + 1] - point) : 0));
  return {
    order,
    locate(x) {
      const index = interval(sorted, x);
      const fraction = math`(${x} - ${entry(sorted, index)}) * ${entry(inverseWidths, index)}`;
      return { index, fraction: extrapolation === 'hold' ? math`clamp(${fraction}, 0, 1)` : fraction };
    },
  };
}

function blend(values: Float64Array, index: Operand, fraction: Signal): Signal {
  const left = entry(values, index);
  return math`${left} + ${fraction} * (${entry(values, math`${index} + 1`)} - ${left})`;
}

function finiteValues(values: readonly number[]): Float64Array {
  if (!values.every(Number.isFinite)) throw new InputError("The table's values must be finite numbers.");
  return Float64Array.from(values);
}

/** Linear interpolation through points that may come in any order. */
export function interpolateCurve(curve: Curve, extrapolation: Extrapolation): (x: Operand) => Signal {
  if (curve.x.length !== curve.y.length) {
    throw new InputError(`The table has ${curve.x.length} x values but ${curve.y.length} y values.`);
  }
  const axis = sortedAxis(curve.x, 'x', extrapolation);
  const values = finiteValues(axis.order.map((i) => curve.y[i]));
  return (x) => {
    const { index, fraction } = axis.locate(x);
    return blend(values, index, fraction);
  };
}

/** Bilinear interpolation on a grid whose lines may come in any order. */
export function interpolateSurface(surface: Surface, extrapolation: Extrapolation): (x: Operand, y: Operand) => Signal {
  const rowLength = surface.y.length;
  if (surface.z.length !== surface.x.length || surface.z.some((row) => row.length !== rowLength)) {
    throw new InputError(`The table needs ${surface.x.length} rows (one for each x) of ${rowLength} values.`);
  }
  const [rows, columns] = [sortedAxis(surface.x, 'x', extrapolation), sortedAxis(surface.y, 'y', extrapolation)];
  const values = finiteValues(rows.order.flatMap((i) => columns.order.map((j) => surface.z[i][j])));
  return (x, y) => {
    const [row, column] = [rows.locate(x), columns.locate(y)];
    const corner = math`${row.index} * ${rowLength} + ${column.index}`;
    const near = blend(values, corner, column.fraction);
    const far = blend(values, math`${corner} + ${rowLength}`, column.fraction);
    return math`${near} + ${row.fraction} * (${far} - ${near})`;
  };
}
