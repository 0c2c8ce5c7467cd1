import type { Points, Series } from './figure.ts';
import type { Scale } from './scale.ts';
import { element, pixels } from './svg.ts';
import { thin } from './thin.ts';

type Pixel = readonly [x: number, y: number];

const COLUMN_PIXELS = 0.5;
const DOT_PIXELS = 4.5;
/** Renderers drop a path whose coordinates are too large for them. */
const FAR = 1e6;

/** The unbroken stretches of a curve, in pixels. */
function stretches(points: Points, x: Scale, y: Scale, columnWidth?: number): Pixel[][] {
  const place = (values: ArrayLike<number>, scale: Scale): Float64Array =>
    Float64Array.from(values).map((value) => {
      const position = scale.position(value);
      return Number.isFinite(position) ? Math.max(-FAR, Math.min(position, FAR)) : Number.NaN;
    });
  const placed = { x: place(points.x, x), y: place(points.y, y) };
  const kept = columnWidth ? thin(placed, columnWidth) : placed;
  const found: Pixel[][] = [[]];
  for (let i = 0; i < kept.x.length; i++) {
    const current = found[found.length - 1];
    if (!Number.isNaN(kept.x[i] + kept.y[i])) current.push([pixels(kept.x[i]), pixels(kept.y[i])]);
    else if (current.length > 0) found.push([]);
  }
  return found.filter((stretch) => stretch.length > 0);
}

/** With round caps, a stretch of no length shows as a dot. */
const pathThrough = (stretch: readonly Pixel[]): string => `M${stretch.join(' ')}${stretch.length === 1 ? 'h0' : ''}`;

function outline(series: Series, x: Scale, y: Scale): string {
  if (series.style === 'band') {
    const [lower, upper] = [series.lower, series.upper].map((edge) => stretches(edge, x, y, COLUMN_PIXELS));
    const pairs =
      lower.length === upper.length ? lower.map((edge, i) => [edge, upper[i]]) : [[lower.flat(), upper.flat()]];
    return pairs.map(([below, above]) => `${pathThrough([...below, ...above.toReversed()])}Z`).join('');
  }
  if (series.style !== 'points') return stretches(series, x, y, COLUMN_PIXELS).map(pathThrough).join('');
  const onePerPixel = new Map<number, Pixel>();
  for (const stretch of stretches(series, x, y)) {
    for (const dot of stretch) onePerPixel.set(Math.round(dot[0]) * 4 * FAR + Math.round(dot[1]), dot);
  }
  return [...onePerPixel.values()].map((dot) => pathThrough([dot])).join('');
}

function paint({ style }: Series, colour: string, d: string): string {
  if (style === 'band') return element('path', { d, fill: colour, 'fill-opacity': '0.18' });
  return element('path', {
    d,
    fill: 'none',
    stroke: colour,
    'stroke-width': style === 'points' ? DOT_PIXELS : 1.6,
    'stroke-opacity': style === 'points' ? '0.65' : undefined,
    'stroke-dasharray': style === 'dashed' ? '6 5' : undefined,
    'stroke-linecap': 'round',
    'stroke-linejoin': 'round',
  });
}

export const drawSeries = (series: Series, colour: string, x: Scale, y: Scale): string =>
  paint(series, colour, outline(series, x, y));

export const SWATCH_WIDTH = 18;

/** A sample of the series for a legend, starting at the given point. */
export function drawSwatch(series: Series, colour: string, x: number, y: number): string {
  const shapes = {
    band: `m0,-5h${SWATCH_WIDTH}v10h-${SWATCH_WIDTH}Z`,
    points: `m${SWATCH_WIDTH / 2},0h0`,
    line: `h${SWATCH_WIDTH}`,
    dashed: `h${SWATCH_WIDTH}`,
  };
  return paint(series, colour, `M${pixels(x)},${pixels(y)}${shapes[series.style ?? 'line']}`);
}
