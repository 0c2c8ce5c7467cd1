import { readAmount } from '../../cli/forms.ts';
import { InputError, quote } from '../../core/problems.ts';
import { residualFigure } from '../../formats/plot/residuals.ts';
import type { Estimate, FitData, FitOptions, FitSignal } from '../../runtime/analysis/fit/api.ts';
import { nameOf } from '../files/paths.ts';
import { showUnit } from '../layout/shapes.ts';
import { columnFor } from '../results/comparison.ts';
import { formatNumber, formatQuantity } from '../results/format.ts';
import { type Measurement, useResults } from '../results/state.ts';
import { around, type Study } from './report.ts';
import { correlationTable } from './sensitivity.ts';

/** The rows from the time that the overlay starts at. */
function dataOf({ path, table, start }: Measurement): FitData {
  const first = start === 0 ? 0 : table.time.findIndex((time) => time >= start);
  if (first < 0) throw new InputError(`${nameOf(path)} has no rows after its start time.`);
  const time = table.time.subarray(first).map((each) => each - (first > 0 ? table.time[first] : 0));
  const columns = table.columns.map((column) => ({ ...column, values: column.values.subarray(first) }));
  return { name: nameOf(path), table: { time, columns, notes: [] } };
}

/** Where the user has paired signals with columns, the fit compares what the plots do, but for the current. */
function chosenSignals(measurements: readonly Measurement[]): FitSignal[] | undefined {
  const paired = measurements.find(({ pairs }) => pairs.size > 0);
  const channels = useResults.getState().runs[0]?.started?.channels;
  return (
    paired &&
    channels?.flatMap((channel) => {
      const column = columnFor(paired, channel, channels);
      return column && column.meaning !== 'current' ? [{ name: channel.name, column: column.name }] : [];
    })
  );
}

function estimateRow({ label, unit, value, start, interval, bound }: Estimate): string[] {
  const lack = bound ? `on its ${bound === 'low' ? 'lower' : 'upper'} bound` : 'not determined';
  const range = interval ? `95%: ${interval.map((end) => formatNumber(end, 4)).join(' to ')}` : lack;
  return [`${label}\n${range}`, `${formatNumber(value)} ${showUnit(unit)}\nwas ${formatNumber(start, 4)}`];
}

export const fit: Study<'fit'> = {
  title: 'Fit',
  about: 'Fits parameters to the data that is overlaid on the results.',
  rows: {
    label: 'Free parameter',
    columns: ['Low', 'High'],
    suggest: (parameter) => around(parameter, 5),
  },
  fields: [
    {
      name: 'method',
      label: 'Method',
      options: { '': 'Local (LM)', swarm: 'Swarm, then LM', genetic: 'Genetic, then LM' },
    },
    { name: 'drive', label: 'Current', options: { '': 'From the data', drawn: 'As drawn' } },
  ],
  optionsOf({ fields, rows }) {
    const { measurements } = useResults.getState();
    if (measurements.length === 0)
      throw new InputError({
        message: 'There is no data to fit.',
        hint: 'Choose "Overlay data", or drop a file on the window.',
      });
    if (rows.length === 0) throw new InputError('Name a parameter to fit.');
    const free = rows.map(([name, low, high]) => {
      if (!low || !high) throw new InputError(`Give ${quote(name)} a low and a high bound.`);
      return { name, low: readAmount(low), high: readAmount(high) };
    });
    return {
      data: measurements.map(dataOf),
      signals: chosenSignals(measurements),
      free,
      method: (fields.method ? [fields.method, 'lm'] : 'lm') as FitOptions['method'],
      drive: fields.drive ? false : undefined,
    };
  },
  report: ({ estimates, comparisons, correlation, confounded, warnings, set }) => ({
    figure: residualFigure(comparisons),
    tables: [
      { title: 'Parameters', table: [[], ...estimates.map(estimateRow)] },
      {
        title: 'Errors',
        table: [
          ['', 'RMSE', 'largest'],
          ...comparisons.map(({ data, signal, unit, rmse, maxError }) => [
            `${signal}, ${data}`,
            formatQuantity(rmse, unit, 3),
            formatQuantity(maxError, unit, 3),
          ]),
        ],
      },
      ...(estimates.length > 1
        ? [
            {
              title: 'Correlation',
              table: correlationTable(
                estimates.map(({ label }) => label),
                correlation,
              ),
            },
          ]
        : []),
    ],
    remarks: [...confounded.map((group) => `The data cannot tell these apart: ${group.join(', ')}.`), ...warnings],
    csv: () => [
      ['data', 'signal', 'unit', 'time [s]', 'measured', 'simulated'],
      ...comparisons.flatMap(({ data, signal, unit = '', time, measured, simulated }) =>
        Array.from(time, (at, row) => [data, signal, unit, at, measured[row], simulated[row]]),
      ),
    ],
    apply: set,
  }),
};
