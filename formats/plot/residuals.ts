import { axisLabel, displayUnit, timeUnit } from './display-units.ts';
import { type Figure, type FigureOptions, type Panel, SERIES_COLOURS, type Series } from './figure.ts';
import { extent } from './scale.ts';

/** A signal as it was measured and as it was simulated, at the same times. */
export interface Compared {
  readonly data: string;
  readonly signal: string;
  readonly unit?: string;
  readonly validate: boolean;
  readonly time: Float64Array;
  readonly measured: Float64Array;
  readonly simulated: Float64Array;
}

/** Measured points stand at least this share of the time axis apart, so that the line shows between them. */
const POINT_SPACING = 1 / 150;
const MOST_NAMED = 12;

function largest(lists: readonly Float64Array[]): number {
  const [min, max] = extent(lists) ?? [0, 0];
  return Math.max(-min, max);
}

function spacedRows(time: Float64Array, spacing: number): number[] {
  const rows = [0];
  for (const [row, at] of time.entries()) if (at - time[rows[rows.length - 1]] >= spacing) rows.push(row);
  return rows;
}

/** For each signal: the measured points with the model's lines, and under them the errors. Each data has a colour. */
export function residualFigure(comparisons: readonly Compared[], options: FigureOptions = {}): Figure {
  const duration = largest(comparisons.map(({ time }) => time));
  const clock = timeUnit(duration);
  const x = { label: axisLabel('time', clock) };
  const names = [...new Set(comparisons.map(({ data }) => data))];
  const colourOf = (data: string): string => SERIES_COLOURS[names.indexOf(data) % SERIES_COLOURS.length];

  const panels = [...new Set(comparisons.map(({ signal }) => signal))].flatMap((signal): Panel[] => {
    const alike = comparisons.filter((each) => each.signal === signal);
    const errors = alike.map(({ simulated, measured }) => simulated.map((value, row) => value - measured[row]));
    const unit = displayUnit(alike[0].unit, largest(alike.map(({ measured }) => measured)));
    // Errors are shown in millivolts, even where the worst is tenths of a volt.
    const errorUnit = displayUnit(alike[0].unit, largest(errors) / 10);
    const line = ({ data, time, validate }: Compared, y: Float64Array): Series => ({
      x: time.map(clock.convert),
      y,
      colour: colourOf(data),
      style: validate ? 'dashed' : 'line',
    });
    const curves = alike.flatMap((each): Series[] => {
      const { data, time, measured, simulated, validate } = each;
      const rows = spacedRows(time, POINT_SPACING * duration);
      const points = {
        x: rows.map((row) => clock.convert(time[row])),
        y: rows.map((row) => unit.convert(measured[row])),
      };
      const name = names.length > MOST_NAMED ? undefined : `${data}${validate ? ' (not fitted)' : ''}`;
      return [
        { ...points, style: 'points', colour: colourOf(data) },
        { ...line(each, simulated.map(unit.convert)), name },
      ];
    });
    const residuals = alike.map((each, k) => line(each, errors[k].map(errorUnit.convert)));
    return [
      { x, y: { label: axisLabel(signal, unit) }, series: curves },
      { x, y: { label: axisLabel('error', errorUnit) }, series: residuals, height: 0.85 },
    ];
  });
  return {
    subtitle: 'Points are measured and lines simulated; the error is simulated less measured',
    ...options,
    panels,
  };
}
