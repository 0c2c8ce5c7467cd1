// A figure that was made for paper, as plots with a cursor.
import type { Trace } from '../../formats/plot/figure.ts';
import { type Figure, SERIES_COLOURS } from '../../formats/plot/index.ts';
import { fitRange } from '../../formats/plot/scale.ts';
import { formatNumber } from './format.ts';
import { channelHue, type Plot, type Reading } from './plot.ts';

export function plotsOfFigure({ panels }: Figure): Plot[] {
  return panels.map(({ x: axis, y, series, equalAxes }, index) => {
    const traces = series.filter((each): each is Trace => each.style !== 'band');
    const drawn = traces.map((trace, i) => ({
      ...trace,
      x: axis.log ? Array.from(trace.x, Math.log10) : trace.x,
      colour: channelHue(trace.colour ? Math.max(0, SERIES_COLOURS.indexOf(trace.colour)) : i),
    }));
    const hasLines = drawn.some(({ style }) => style !== 'points');
    const read = drawn.filter(({ style }) => !hasLines || style !== 'points');
    const [, title = y.label, symbol = ''] = /^(.*) \[(.*)\]$/.exec(y.label) ?? [];

    function readingOf({ name = '', colour, style, ...points }: Trace, cursor?: { x: number; y?: number }): Reading {
      if (!cursor || points.x.length === 0) return { name, colour, style, text: '' };
      const distance = (k: number): number =>
        Math.hypot(points.x[k] - cursor.x, equalAxes ? points.y[k] - (cursor.y ?? 0) : 0);
      let k = 0;
      for (let other = 1; other < points.x.length; other++) if (distance(other) < distance(k)) k = other;
      const value = formatNumber(points.y[k], 4);
      const text = equalAxes
        ? `${formatNumber(points.x[k], 4)}, ${value}${points.places ? ` at ${points.places[k]}` : ''}`
        : value;
      return { name, colour, style, text, point: [points.x[k], points.y[k]] };
    }

    return {
      id: y.label,
      title,
      symbol,
      channels: [],
      link: `figure ${panels.findIndex(({ x }) => x === panels[index].x)}`,
      xLabel: axis.label,
      xAxis: axis,
      xRange: fitRange(
        axis,
        traces.map(({ x }) => x),
        equalAxes || !hasLines || drawn.length > read.length ? 0.03 : 0,
      ),
      yRange: y.min === undefined || y.max === undefined ? undefined : [y.min, y.max],
      equalAxes,
      series: () => drawn,
      readings: (cursor) => read.map((trace) => readingOf(trace, cursor)).filter(({ name, text }) => name || text),
    };
  });
}
