import { curvesOf, type Figure, type Panel, SERIES_COLOURS } from './figure.ts';
import { drawSeries, drawSwatch, SWATCH_WIDTH } from './marks.ts';
import { createScale, fitRange, type Range, type Scale } from './scale.ts';
import { element, pixels, shorten, text, textWidth } from './svg.ts';

const FONT = 12;
const [INK, FAINT_INK, FRAME, GRID, MINOR_GRID] = ['#1f2933', '#52606d', '#9aa5b1', '#e4e7eb', '#f3f4f6'];
const [MARGIN, PANEL_GAP, LEGEND_ROW, X_AXIS_HEIGHT] = [16, 14, 18, 40];
const [X_TICK_SPACING, Y_TICK_SPACING] = [90, 40];

interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/** Markup, and the height that it takes. */
type Drawn = readonly [markup: string, height: number];

const valuesOf = (panels: readonly Panel[], axis: 'x' | 'y'): ArrayLike<number>[] =>
  panels.flatMap(({ series }) => series.flatMap(curvesOf).map((curve) => curve[axis]));

function coloursOf({ series }: Panel): string[] {
  let next = 0;
  return series.map(
    ({ colour, style }) => colour ?? SERIES_COLOURS[(style === 'band' ? next : next++) % SERIES_COLOURS.length],
  );
}

function rangesOf(panel: Panel, figure: Figure, width: number, height: number): [x: Range, y: Range] {
  const sharing = figure.panels.filter(({ x }) => x === panel.x);
  const needsRoom = sharing.some((each) => each.equalAxes || each.series.some(({ style }) => style === 'points'));
  const x = fitRange(panel.x, valuesOf(sharing, 'x'), needsRoom ? 0.02 : 0);
  const y = fitRange(panel.y, valuesOf([panel], 'y'), 0.06);
  if (!panel.equalAxes) return [x, y];
  const perPixel = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height);
  const widen = ([min, max]: Range, length: number): Range => [
    (min + max - perPixel * length) / 2,
    (min + max + perPixel * length) / 2,
  ];
  return [widen(x, width), widen(y, height)];
}

/** Above its panel, where it can hide no data. */
function drawLegend(panel: Panel, { left, right }: Pick<Box, 'left' | 'right'>, top: number): Drawn {
  const colours = coloursOf(panel);
  let [markup, x, rows] = ['', left, 0];
  for (const [i, series] of panel.series.entries()) {
    if (!series.name) continue;
    const name = shorten(series.name, (right - left) / 2, FONT);
    const width = SWATCH_WIDTH + 6 + textWidth(name, FONT);
    if (rows === 0 || x + width > right) [x, rows] = [left, rows + 1];
    const y = top + (rows - 1) * LEGEND_ROW + 7;
    markup += drawSwatch(series, colours[i], x, y) + text(name, { x: x + SWATCH_WIDTH + 6, y: y + 4 });
    x += width + 14;
  }
  return [markup, rows * LEGEND_ROW];
}

function drawGrid(x: Scale, y: Scale, { left, right, top, bottom }: Box): string {
  const lines = (major: boolean): string =>
    [
      ...x.ticks.map((tick) => ({ tick, d: `M${pixels(x.position(tick.value))},${top}V${bottom}` })),
      ...y.ticks.map((tick) => ({ tick, d: `M${left},${pixels(y.position(tick.value))}H${right}` })),
    ]
      .filter(({ tick }) => (tick.label !== undefined) === major)
      .map(({ d }) => d)
      .join('');
  const minor = lines(false);
  return (
    (minor && element('path', { d: minor, stroke: MINOR_GRID })) + element('path', { d: lines(true), stroke: GRID })
  );
}

function drawTickLabels(scale: Scale, anchor: string, place: (position: number) => { x: number; y: number }): string {
  const labels = scale.ticks.map(({ value, label }) => (label ? text(label, place(scale.position(value))) : ''));
  return element('g', { fill: FAINT_INK, 'text-anchor': anchor }, labels.join(''));
}

function drawPanel(panel: Panel, figure: Figure, box: Box, labelsX: boolean): string {
  const { left, right, top, bottom } = box;
  const [width, height] = [right - left, bottom - top];
  const [xRange, yRange] = rangesOf(panel, figure, width, height);
  const x = createScale(panel.x, xRange, [left, right], X_TICK_SPACING);
  const y = createScale(panel.y, yRange, [bottom, top], panel.equalAxes ? X_TICK_SPACING : Y_TICK_SPACING);
  const colours = coloursOf(panel);
  const frame = { x: left, y: top, width, height };
  const centred = { 'text-anchor': 'middle', 'font-size': FONT + 1 };
  return [
    drawGrid(x, y, box),
    element('rect', { ...frame, fill: 'none', stroke: FRAME }),
    // An inner svg clips with no id, so that several figures can stand in one page.
    element(
      'svg',
      { ...frame, viewBox: `${left} ${top} ${width} ${height}` },
      panel.series.map((series, i) => drawSeries(series, colours[i], x, y)).join(''),
    ),
    drawTickLabels(y, 'end', (position) => ({ x: left - 7, y: position + 4 })),
    text(shorten(panel.y.label, height + 2 * PANEL_GAP, FONT), {
      ...centred,
      transform: `translate(${MARGIN + 8} ${top + height / 2}) rotate(-90)`,
    }),
    labelsX ? drawTickLabels(x, 'middle', (position) => ({ x: position, y: bottom + 17 })) : '',
    labelsX ? text(shorten(panel.x.label, width, FONT + 1), { ...centred, x: left + width / 2, y: bottom + 37 }) : '',
  ].join('');
}

function drawHeading({ title, subtitle }: Figure, left: number, right: number): Drawn {
  let [markup, height] = ['', 0];
  for (const [words, size, style] of [
    [title, 16, { 'font-weight': 600 }],
    [subtitle, FONT, { fill: FAINT_INK }],
  ] as const) {
    if (!words) continue;
    const place = { x: left, y: MARGIN + height + size - 2 };
    markup += text(shorten(words, right - left, size), { ...place, 'font-size': size, ...style });
    height += size + 6;
  }
  return [markup, height && height + 6];
}

/** A figure as a self-contained SVG document. */
export function renderFigure(figure: Figure): string {
  const { panels, title } = figure;
  const width = Math.max(320, Math.round(figure.width ?? 820));
  const usualHeight = [420, 240, 190][panels.length - 1] ?? 150;
  const heights = panels.map((panel) => Math.round(usualHeight * (panel.height ?? 1)));
  const labelWidths = panels.flatMap((panel, i) => {
    const [, range] = rangesOf(panel, figure, width, heights[i]);
    const { ticks } = createScale(panel.y, range, [0, heights[i]], Y_TICK_SPACING);
    return ticks.map(({ label = '' }) => textWidth(label, FONT));
  });
  // Half a pixel in, so that the frame's lines are sharp.
  const left = MARGIN + 28.5 + Math.ceil(labelWidths.reduce((a, b) => Math.max(a, b), 2 * FONT));
  const right = width - MARGIN - 10.5;

  let [body, used] = drawHeading(figure, left, right);
  used += MARGIN;
  for (const [i, panel] of panels.entries()) {
    const [legend, legendHeight] = drawLegend(panel, { left, right }, used);
    const top = used + legendHeight + 0.5;
    const labelsX = panels[i + 1]?.x !== panel.x;
    body += legend + drawPanel(panel, figure, { left, right, top, bottom: top + heights[i] }, labelsX);
    used += legendHeight + heights[i] + (labelsX ? X_AXIS_HEIGHT : 0) + PANEL_GAP;
  }
  return element(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      width,
      height: used,
      viewBox: `0 0 ${width} ${used}`,
      role: 'img',
      'font-family': 'Helvetica, Arial, sans-serif',
      'font-size': FONT,
      fill: INK,
    },
    `\n${text(title || 'Plot', {}, 'title')}${element('rect', { width, height: used, fill: '#fff' })}${body}`,
  );
}
