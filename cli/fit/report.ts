import { displayUnit } from '../../formats/plot/display-units.ts';
import { csvField } from '../../formats/results/csv.ts';
import type { Comparison, Estimate, FitResult } from '../../runtime/analysis/fit/api.ts';
import { alignColumns, countOf, formatNumber } from '../summary.ts';

export const roughly = (value: number, digits = 4): string => formatNumber(Number(value.toPrecision(digits)));

export const unitText = (unit: string | undefined): string => (unit === '1' ? '' : (unit ?? ''));

/** A difference, in the unit that suits its size. */
export function formatError(error: number, unit: string | undefined): string {
  const { symbol, convert } = displayUnit(unit, unit === 'K' ? 1 : error / 10);
  return `${roughly(convert(error), 3)} ${symbol}`.trim();
}

export const describeConfounded = (groups: FitResult['confounded'], judge: string): string[] =>
  groups.map((group) => `${judge} cannot tell these apart: ${group.join('; ')}.`);

function estimateRow({ label, value, unit, start, interval, bound }: Estimate): string[] {
  const lack = bound ? `on its ${bound === 'low' ? 'lower' : 'upper'} bound` : 'not determined';
  return [
    label,
    roughly(value, 5),
    interval?.map((end) => roughly(end)).join(' to ') ?? lack,
    roughly(start),
    unitText(unit),
  ];
}

const comparisonRow = ({ data, validate, signal, unit, time, rmse, maxError }: Comparison): string[] => [
  `${data}${validate ? ' (not fitted)' : ''}`,
  signal,
  `${time.length}`,
  formatError(rmse, unit),
  formatError(maxError, unit),
];

export function formatFit({
  estimates,
  comparisons,
  confounded,
  tables,
  arrhenius,
  evaluations,
  failures,
}: FitResult): string {
  const short = (_: string, value: unknown): unknown =>
    typeof value === 'number' ? Number(value.toPrecision(6)) : value;
  const findings = [
    ...describeConfounded(confounded, 'The data'),
    ...Object.entries(tables).map(([name, table]) => `Table of ${name}: ${JSON.stringify(table, short)}`),
    ...Object.entries(arrhenius).map(
      ([name, { expression, rSquared }]) => `Arrhenius law of ${name} (R2 ${rSquared.toFixed(3)}): ${expression}`,
    ),
  ];
  return [
    `Fitted in ${countOf(evaluations, 'evaluation')}${failures > 0 ? `, of which ${failures} could not be solved` : ''}.`,
    ...alignColumns([['parameter', 'value', '95% interval', 'start', 'unit'], ...estimates.map(estimateRow)]),
    '',
    ...alignColumns([['data', 'signal', 'rows', 'RMSE', 'largest error'], ...comparisons.map(comparisonRow)]),
    ...(findings.length > 0 ? ['', ...findings] : []),
  ].join('\n');
}

/** Without the curves, which `--out` has. */
export const summariseFit = (result: FitResult): object => ({
  ...result,
  comparisons: result.comparisons.map(({ time, measured: _measured, simulated: _simulated, ...rest }) => ({
    ...rest,
    rows: time.length,
  })),
});

export function* comparisonsAsCsv(comparisons: readonly Comparison[]): Generator<string> {
  yield 'data,signal,unit,time [s],measured,simulated\n';
  for (const { data, signal, unit = '', time, measured, simulated } of comparisons) {
    const lead = [data, signal, unit].map(csvField).join(',');
    yield Array.from(time, (at, row) => `${lead},${at},${measured[row]},${simulated[row]}\n`).join('');
  }
}
