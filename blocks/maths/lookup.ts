import {
  defineBlock,
  defineParam,
  entry,
  formatDimension,
  InputError,
  interpolateCurve,
  interpolateSurface,
  interval,
  type Json,
  math,
  type ParamContext,
  param,
  readQuantity,
  type Signal,
  type SystemBuilder,
} from '../../core/index.ts';
import { unitParam } from '../shared/ports.ts';

interface Numbers {
  readonly values: readonly number[];
  readonly unit?: string;
}

function readNumbers(value: Json, context: ParamContext): Numbers {
  const { signal, dimension } = readQuantity(value, context.scope);
  return { values: signal.map((expr) => context.fixed(expr)), unit: dimension && formatDimension(dimension) };
}

const numbersParam = (doc: string, initial: Json) =>
  defineParam({ doc, default: initial }, { kind: 'vector', read: readNumbers });

const OPTIONS = {
  interpolation: param.choice({
    doc: 'Between breakpoints: a straight line, or the value at the one below.',
    options: ['linear', 'hold'],
    default: 'linear',
  }),
  extrapolation: param.choice({
    doc: 'Beyond the ends: keep the last value, or continue the last slope.',
    options: ['hold', 'linear'],
    default: 'hold',
  }),
  locate: param.boolean({
    doc: 'Stop the solver at every breakpoint. Turn it off for a long, smooth table, which then runs faster.',
    default: true,
  }),
  unit: unitParam(),
};

interface Options {
  readonly interpolation: string;
  readonly extrapolation: string;
  readonly locate: boolean;
}

/** Outside any table, yet finite, so that a root finder can work with the distance to it. */
const FAR = 1e300;

const ascending = (points: readonly number[]): number[] =>
  points.map((_, i) => i).sort((i, j) => points[i] - points[j]);

/** Places `x` among sorted points: the point below it, and the fraction of the way to the next. */
function place(system: SystemBuilder, name: string, points: readonly number[], x: Signal, options: Options) {
  const edges = Float64Array.from([-FAR, ...points, FAR]);
  const last = points.length - 1;
  let segment = interval(edges, x);
  if (options.locate) {
    // Within a step the segment is fixed, so the solver sees one straight line and cannot miss a narrow feature.
    const found = segment;
    segment = system.memory(name, { initial: found });
    for (const [i, held] of segment.entries()) {
      const hasLeft = math`${x[i]} < ${entry(edges, held)} || ${x[i]} >= ${entry(edges, math`${held} + 1`)}`;
      system.whenever(hasLeft, { set: [[held, found[i]]] });
    }
  }
  const isLinear = options.interpolation === 'linear' && last > 0;
  const continues = isLinear && options.extrapolation === 'linear';
  const below = edges.slice(1).map((_, j) => Math.max(0, Math.min(j - 1, continues ? last - 1 : last)));
  const slopes = below.map((i, j) =>
    continues || (isLinear && j > 0 && j <= last) ? 1 / (points[i + 1] - points[i]) : 0,
  );
  const origins = below.map((i) => points[i]);
  return {
    index: entry(below, segment),
    fraction: math`(${x} - ${entry(origins, segment)}) * ${entry(slopes, segment)}`,
  };
}

const blend = (from: Signal, to: Signal, fraction: Signal): Signal => math`${from} + ${fraction} * (${to} - ${from})`;

const along = (values: Float64Array, index: Signal, fraction: Signal): Signal =>
  blend(entry(values, index), entry(values, math`${index} + 1`), fraction);

export const lookup = defineBlock({
  type: 'lookup',
  family: 'maths',
  doc: 'A table of one variable. Its breakpoints may come in any order.',
  params: {
    x: numbersParam('The breakpoints.', [0, 1]),
    y: numbersParam('The value at each.', [0, 1]),
    ...OPTIONS,
  },
  ports({ x, y, unit }) {
    // Core's tables make the checks, so that every table is refused in the same words.
    interpolateCurve({ x: x.values, y: y.values }, 'hold');
    return {
      inputs: { in: { doc: 'Where to look.', unit: x.unit, width: 'shared' } },
      outputs: { out: { doc: "The table's value.", unit: unit ?? y.unit, width: 'shared' } },
    };
  },
  continuous({ params, inputs, system }) {
    const order = ascending(params.x.values);
    const points = order.map((i) => params.x.values[i]);
    const { index, fraction } = place(system, 'segment', points, inputs.in, params);
    const values = Float64Array.from(order, (i) => params.y.values[i]);
    return { out: along(values, index, fraction) };
  },
});

export const lookup2d = defineBlock({
  type: 'lookup-2d',
  family: 'maths',
  doc: 'A table of two variables, on a grid whose lines may come in any order.',
  params: {
    x: numbersParam('The breakpoints of the rows.', [0, 1]),
    y: numbersParam('The breakpoints of the columns.', [0, 1]),
    z: defineParam(
      {
        doc: 'A row for each x, with a value for each y.',
        default: [
          [0, 1],
          [1, 2],
        ],
      },
      {
        kind: 'matrix',
        read(value, context): Numbers[] {
          if (!Array.isArray(value)) throw new InputError('Expected a list of rows.');
          return value.map((row) => readNumbers(row, context));
        },
      },
    ),
    ...OPTIONS,
  },
  ports({ x, y, z, unit }) {
    interpolateSurface({ x: x.values, y: y.values, z: z.map((row) => row.values) }, 'hold');
    return {
      inputs: {
        x: { doc: 'Where to look among the rows.', unit: x.unit, width: 'shared' },
        y: { doc: 'Where to look among the columns.', unit: y.unit, width: 'shared' },
      },
      outputs: { out: { doc: "The table's value.", unit: unit ?? z[0].unit, width: 'shared' } },
    };
  },
  continuous({ params, inputs, system }) {
    const [rows, columns] = [ascending(params.x.values), ascending(params.y.values)];
    const values = Float64Array.from(rows.flatMap((i) => columns.map((j) => params.z[i].values[j])));
    const row = place(
      system,
      'row',
      rows.map((i) => params.x.values[i]),
      inputs.x,
      params,
    );
    const column = place(
      system,
      'column',
      columns.map((j) => params.y.values[j]),
      inputs.y,
      params,
    );
    const corner = math`${row.index} * ${columns.length} + ${column.index}`;
    const near = along(values, corner, column.fraction);
    return { out: blend(near, along(values, math`${corner} + ${columns.length}`, column.fraction), row.fraction) };
  },
});
