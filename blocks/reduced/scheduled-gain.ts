import { defineBlock, dot, entry, InputError, interval, type Json, math, param } from '../../core/index.ts';
import { unitParam } from '../shared/ports.ts';

interface Table {
  readonly points: readonly number[];
  /** A matrix for each point. */
  readonly gains: readonly (readonly (readonly number[])[])[];
}

const isList = (value: Json, length: number | undefined, holds: (item: Json) => boolean): boolean =>
  Array.isArray(value) && value.length > 0 && value.length === (length ?? value.length) && value.every(holds);

function readTable(written: { readonly points: Json; readonly gains: Json }): Table {
  const table = written as unknown as Table;
  const { points, gains } = table;
  if (!isList(written.points, undefined, Number.isFinite) || points.some((point, i) => point <= points[i - 1])) {
    throw new InputError({ param: 'points', message: 'Expected a list of rising numbers.' });
  }
  const isRow = (row: Json): boolean => isList(row, gains[0]?.[0]?.length, Number.isFinite);
  if (!isList(written.gains, points.length, (matrix) => isList(matrix, gains[0]?.length, isRow))) {
    const message = `Expected ${points.length} matrices of numbers, one for each point and all of one size.`;
    throw new InputError({ param: 'gains', message });
  }
  return table;
}

export const scheduledGain = defineBlock({
  type: 'scheduled-gain',
  family: 'maths',
  doc: `Multiplies a vector by a matrix that depends on another signal.

The matrix is linear between the points, and is held beyond them.`,
  equations: [String.raw`y = K(\theta) \, u`],
  params: {
    points: param.json({ default: [0, 1], doc: 'Rising values of `schedule`, in SI.' }),
    gains: param.json({ default: [[[1]], [[2]]], doc: 'For each point, a matrix: a list of rows.' }),
    unit: unitParam(),
  },
  ports(params) {
    const [rows] = readTable(params).gains;
    return {
      inputs: {
        in: { width: rows[0].length, doc: 'An element for each column.' },
        schedule: { doc: 'Chooses the matrix.' },
      },
      outputs: { out: { width: rows.length, unit: params.unit, doc: 'An element for each row.' } },
    };
  },
  continuous({ params, inputs }) {
    const { points, gains } = readTable(params);
    if (points.length === 1) return { out: gains[0].flatMap((row) => dot(row, inputs.in)) };
    const places = Float64Array.from(points);
    const below = interval(places, inputs.schedule);
    const above = math`${below} + 1`;
    const from = entry(places, below);
    const share = math`clamp((${inputs.schedule} - ${from}) / (${entry(places, above)} - ${from}), 0, 1)`;
    const gainAt = (i: number, j: number) => {
      const values = Float64Array.from(gains, (matrix) => matrix[i][j]);
      return math`${entry(values, below)} * (1 - ${share}) + ${entry(values, above)} * ${share}`;
    };
    const rows = gains[0].map((row, i) => row.flatMap((_, j) => gainAt(i, j)));
    return { out: rows.flatMap((row) => dot(row, inputs.in)) };
  },
});
