import type { Table } from '../../cli/linear/tables.ts';
import { axisLabel, displayUnit, timeUnit } from '../../formats/plot/index.ts';
import { csvHeading } from '../../formats/results/index.ts';
import { formatNumber } from '../results/format.ts';
import { ifGiven, type Study } from './report.ts';

const MOST_CURVES = 5;
const ALIKE = 0.999;
const MOST_CORRELATED = 8;

/** Columns go by the numbers of the rows, as names are too long for them. */
export function correlationTable(names: readonly string[], correlation: readonly (readonly number[])[]): Table {
  const shown = names.slice(0, MOST_CORRELATED);
  const entry = (value: number): string => (Number.isNaN(value) ? '–' : value.toFixed(2).replace('-', '−'));
  return [
    ['', ...shown.map((_, i) => `${i + 1}`)],
    ...shown.map((name, i) => [`${i + 1}  ${name}`, ...correlation[i].slice(0, shown.length).map(entry)]),
  ];
}

export const sensitivity: Study<'sensitivity'> = {
  title: 'Sensitivities',
  about: 'Ranks parameters by what a rise of 1% does to a signal. With none listed, it ranks them all.',
  rows: { label: 'Parameter', columns: [] },
  fields: [{ name: 'signal', label: 'Signal', hint: 'voltage, or the first' }],
  optionsOf: ({ fields, rows }) => ({
    signal: ifGiven(fields.signal, String),
    params: rows.length > 0 ? rows.map(([name]) => name) : undefined,
  }),
  report({ signal, unit, time, effects, correlation, confounded, ineffective, zeros, warnings }) {
    // Effects that run alike would hide each other, and a spike at an event would flatten all the rest.
    const distinct = effects
      .filter((_, i) => correlation[i].slice(0, i).every((cosine) => Math.abs(cosine) < ALIKE))
      .slice(0, MOST_CURVES);
    const reach = Math.max(
      0,
      ...distinct.map(({ change, peak }) =>
        Math.min(1.1 * peak, 3 * change.map(Math.abs).sort()[Math.floor(0.9 * time.length)] || peak),
      ),
    );
    const [clock, shown] = [timeUnit(time.at(-1) ?? 0), displayUnit(unit, unit === 'K' ? 1 : reach / 10)];
    const x = time.map(clock.convert);
    const series = distinct.map(({ name, change }) => ({ name, x, y: change.map(shown.convert) }));
    const y = { label: axisLabel('change', shown), min: -shown.convert(reach), max: shown.convert(reach) };
    const panel = { x: { label: axisLabel('time', clock) }, y, series };
    const ranking = effects.map(({ name, rms, peak }) => [
      name,
      ...[rms, peak].map((each) => formatNumber(shown.convert(each), 3)),
    ]);
    const listed = (what: string, names: readonly string[]): string[] =>
      names.length > 0 ? [`${what}: ${names.join(', ')}.`] : [];
    return {
      figure: { panels: effects.length > 0 ? [panel] : [] },
      tables: [
        { title: `Effect of 1% more on ${signal}`, table: [['', axisLabel('RMS', shown), 'peak'], ...ranking] },
        {
          title: 'Correlation',
          table: correlationTable(
            effects.map(({ name }) => name),
            correlation,
          ),
        },
      ],
      remarks: [
        ...warnings,
        ...confounded.flatMap((group) => listed('This run cannot tell these apart', group)),
        ...listed('No effect', ineffective),
        ...listed('Left out, being 0', zeros),
      ],
      csv: () => [
        ['parameter', 'value', 'unit', csvHeading('rms', unit), csvHeading('peak', unit)],
        ...effects.map((effect) => [effect.name, effect.value, effect.unit ?? '', effect.rms, effect.peak]),
      ],
    };
  },
};
