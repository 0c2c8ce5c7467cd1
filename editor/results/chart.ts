import uPlot from 'uplot';
import { curvesOf, type Series } from '../../formats/plot/figure.ts';
import { createScale, fitRange, type Range, type Tick } from '../../formats/plot/scale.ts';
import { paint, themeValue } from './paint.ts';
import type { AxisKind, Plot } from './plot.ts';
import { useCursor } from './state.ts';

/** Around the plotting area, in pixels. They are fixed, so that plots in a column line up. */
export const MARGINS = { top: 6, right: 14, bottom: 22, left: 56 };
const WHEEL_ZOOM = 0.002;

export interface Drawing {
  readonly plot: Plot;
  readonly series: readonly Series[];
  readonly yRange: Range;
}

export function drawingOf(plot: Plot, width: number, height: number): Drawing {
  const series = plot.heat ? [] : plot.series(Math.max(1, width));
  const heights = series.flatMap(curvesOf).map(({ y }) => y);
  const yRange = plot.yRange ?? fitRange({ label: '' }, heights, 0.06);
  if (!plot.equalAxes || width <= 0 || height <= 0) return { plot, series, yRange };
  const [[left, right], [bottom, top]] = [plot.xRange, yRange];
  const perPixel = Math.max((right - left) / width, (top - bottom) / height);
  const spare = (perPixel * width - (right - left)) / 2;
  return {
    plot: { ...plot, xRange: [left - spare, right + spare] },
    series,
    yRange: [bottom, bottom + perPixel * height],
  };
}

/** Its ticks are those of the exported figure. */
function axis(
  size: number,
  spacing: number,
  length: (chart: uPlot) => number,
  kindOf: () => AxisKind | undefined,
): uPlot.Axis {
  let ticks: readonly Tick[] = [];
  return {
    size,
    gap: 5,
    font: `11px ${themeValue('font')}`,
    stroke: () => themeValue('text-muted'),
    grid: { stroke: () => themeValue('border'), width: 1 },
    ticks: { show: false },
    splits(chart, _axis, min, max) {
      const kind = { ...kindOf(), label: '' };
      const scale = createScale(
        kind,
        [min, max],
        [0, length(chart) / devicePixelRatio],
        kind.log ? 1.5 * spacing : spacing,
      );
      ticks = scale.ticks.filter(
        ({ label, value }) => label !== undefined && (!kind.isIndex || Number.isInteger(value)),
      );
      if (kind.isIndex) ticks = ticks.map(({ value }) => ({ value, label: `${value}` }));
      return ticks.map(({ value }) => (kind.log ? Math.log10(value) : value));
    },
    values: () => ticks.map(({ label }) => label ?? ''),
  };
}

const isPanning = (event: MouseEvent): boolean => event.shiftKey || event.button === 1;

/** Dragging zooms to a stretch, and with Shift or the middle button it pans; the wheel zooms about the pointer. */
function listen({ over }: uPlot, current: () => Drawing): void {
  const shareOf = ({ clientX, clientY }: MouseEvent): [number, number] => {
    const { left, bottom, width, height } = over.getBoundingClientRect();
    return [(clientX - left) / width, (bottom - clientY) / height];
  };
  const along = ([min, max]: Range, share: number): number => min + share * (max - min);
  const stretch = (range: Range, from: number, to: number): Range => [along(range, from), along(range, to)];
  let press: { readonly share: number; readonly range: Range; readonly pans: boolean } | undefined;

  over.addEventListener('pointerdown', (event) => {
    press = { share: shareOf(event)[0], range: current().plot.xRange, pans: isPanning(event) };
    if (press.pans) over.setPointerCapture(event.pointerId);
  });
  over.addEventListener('pointermove', (event) => {
    const { plot, yRange } = current();
    const [x, y] = shareOf(event);
    if (press?.pans) plot.zoom?.(stretch(press.range, press.share - x, press.share - x + 1));
    else useCursor.setState({ link: plot.link, x: along(plot.xRange, x), y: along(yRange, y) });
  });
  over.addEventListener('pointerup', (event) => {
    const [x] = shareOf(event);
    if (press && !press.pans && Math.abs(x - press.share) < 0.005) current().plot.pick?.(along(press.range, x));
    press = undefined;
  });
  over.addEventListener('pointerleave', () => useCursor.setState({ link: undefined }));
  over.addEventListener('dblclick', () => current().plot.zoom?.(undefined));
  over.addEventListener('wheel', (event) => {
    const { zoom, xRange } = current().plot;
    const scroller = over.closest('.plot-grid');
    const scrolls = scroller && scroller.scrollHeight > scroller.clientHeight && !event.ctrlKey && !event.metaKey;
    const isSideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (!zoom || (scrolls && !isSideways)) return;
    event.preventDefault();
    const [x] = shareOf(event);
    const [shift, factor] = isSideways
      ? [event.deltaX / over.clientWidth, 1]
      : [0, Math.exp(event.deltaY * WHEEL_ZOOM)];
    zoom(stretch(xRange, shift + x - x * factor, shift + x + (1 - x) * factor));
  });
}

/** Makes the axes. Each `setData` then redraws whatever `current` gives. */
export function createChart(parent: HTMLElement, current: () => Drawing): uPlot {
  const options: uPlot.Options = {
    width: parent.clientWidth,
    height: parent.clientHeight,
    padding: [MARGINS.top, MARGINS.right, 0, 0],
    legend: { show: false },
    series: [{}, { paths: () => null, points: { show: false } }],
    scales: {
      x: { time: false, range: () => [...current().plot.xRange] },
      y: { range: () => [...current().yRange] },
    },
    axes: [
      axis(
        MARGINS.bottom,
        70,
        ({ bbox }) => bbox.width,
        () => current().plot.xAxis,
      ),
      axis(
        MARGINS.left,
        24,
        ({ bbox }) => bbox.height,
        () => (current().plot.lanes ? { cases: [] } : { isIndex: current().plot.heat !== undefined }),
      ),
    ],
    cursor: {
      x: false,
      y: false,
      points: { show: false },
      drag: { x: true, y: false, setScale: false, dist: 4 },
      bind: {
        mousedown: (_chart, _target, begin) => (event) =>
          event.button === 0 && !isPanning(event) && current().plot.zoom ? begin(event) : null,
        dblclick: () => null,
      },
    },
    hooks: {
      draw: [(chart) => paint(chart, current().plot, current().series)],
      setSelect: [
        (chart) => {
          const { left, width } = chart.select;
          if (width > 0) current().plot.zoom?.([chart.posToVal(left, 'x'), chart.posToVal(left + width, 'x')]);
          chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
        },
      ],
    },
  };
  const chart = new uPlot(options, [[], []], parent);
  listen(chart, current);
  return chart;
}
