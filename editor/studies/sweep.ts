import { readVariation, splitList } from '../../cli/forms.ts';
import { InputError, quote } from '../../core/problems.ts';
import { type Axis, axisLabel, displayUnit, type Panel, SERIES_COLOURS } from '../../formats/plot/index.ts';
import { extent } from '../../formats/plot/scale.ts';
import { csvHeading } from '../../formats/results/index.ts';
import type { SweepRow } from '../../runtime/analysis/sweep/api.ts';
import { readTyped } from '../inspector/values.ts';
import { formatQuantity } from '../results/format.ts';
import type { SweepTable } from '../worker/studies.ts';
import { around, ifGiven, type Study } from './report.ts';

const MOST_PANELS = 6;
/** Values that span more than this factor get a log axis. */
const LOG_SPAN = 50;

const numberIn = (row: SweepRow, k: number): number => (typeof row[k] === 'number' ? row[k] : Number.NaN);

/** Each result that changes, against the first parameter: a line for each case of the others, or points if they are many. */
function panelsOf({ columns, varied, rows }: SweepTable): Panel[] {
  const rangeOf = (k: number) => extent([rows.map((row) => numberIn(row, k))]) ?? [0, 0];
  const unitOf = (k: number) => displayUnit(columns[k].unit, Math.max(...rangeOf(k).map(Math.abs)));
  const [xUnit, [least, most]] = [unitOf(0), rangeOf(0)];
  const cases = rows.some(([first]) => typeof first === 'string')
    ? [...new Set(rows.map(([first]) => `${first}`))]
    : undefined;
  const x: Axis = cases
    ? { label: columns[0].name, cases, min: -0.5, max: cases.length - 0.5 }
    : { label: axisLabel(columns[0].name, xUnit), log: least > 0 && most > LOG_SPAN * least };
  const placeOf = (row: SweepRow): number => cases?.indexOf(`${row[0]}`) ?? xUnit.convert(numberIn(row, 0));
  const groups = new Map<string, SweepRow[]>();
  for (const row of rows.toSorted((a, b) => placeOf(a) - placeOf(b))) {
    const others = row
      .slice(1, varied)
      .map((value, k) => (typeof value === 'number' ? formatQuantity(value, columns[k + 1].unit, 4) : value));
    const name = others.map((value, k) => `${columns[k + 1].name} ${value}`).join(', ');
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name)?.push(row);
  }
  const isCloud = groups.size > SERIES_COLOURS.length;
  const changing = [...columns.keys()].filter((k) => k >= varied && rangeOf(k)[0] < rangeOf(k)[1]);
  return changing.slice(0, MOST_PANELS).map((k) => {
    const unit = unitOf(k);
    const series = [...(isCloud ? new Map([['', rows]]) : groups)].flatMap(([name, members], i) => {
      const points = {
        x: members.map(placeOf),
        y: members.map((row) => unit.convert(numberIn(row, k))),
        colour: SERIES_COLOURS[i],
      };
      return isCloud || cases
        ? [{ ...points, name, style: 'points' as const }]
        : [
            { ...points, name },
            { ...points, style: 'points' as const },
          ];
    });
    return { x, y: { label: axisLabel(columns[k].name, unit) }, series };
  });
}

export const sweep: Study<'sweep'> = {
  title: 'Sweep',
  about: 'Runs every case. Values are A, B, C or LOW : HIGH : COUNT; with samples, LOW : HIGH or normal(MEAN, SD).',
  rows: {
    label: 'Varied parameter',
    columns: ['Values'],
    suggest: (parameter) => [[...around(parameter, 2), 9].join(' : ')],
  },
  fields: [
    { name: 'results', label: 'Results', hint: 'finals, or max(x)' },
    { name: 'samples', label: 'Samples', hint: 'none' },
  ],
  optionsOf({ fields, rows }) {
    if (rows.length === 0) throw new InputError('Name a parameter to vary.');
    if (!/^([1-9]\d*)?$/.test(fields.samples ?? ''))
      throw new InputError(`Samples takes a whole number from 1, not ${quote(fields.samples)}.`);
    return {
      vary: rows.map(([name, values = '']) =>
        readVariation('A sweep', name, values, (text) => readTyped(text) ?? text),
      ),
      samples: ifGiven(fields.samples, Number),
      results: ifGiven(fields.results, (text) => splitList(text, ',')),
    };
  },
  report(result) {
    const { columns, count, rows } = result;
    const table = [
      columns.map(({ name, unit }) => csvHeading(name, unit)),
      ...rows.map((row) => row.map((field) => field ?? Number.NaN)),
    ];
    const failures = rows.filter((row) => row.at(-2) === 'failure').length;
    return {
      figure: { panels: panelsOf(result) },
      tables: [{ title: rows.length < count ? `${rows.length} of ${count} cases` : `${count} cases`, table }],
      remarks: failures > 0 ? [`${failures} of the cases failed. Their rows say why.`] : [],
      csv: () => table,
    };
  },
};
