// Draws a plot's marks inside uPlot's axes. Runs and measurements share no times, so they are not uPlot's series.
import type uPlot from 'uplot';
import type { Points, Series } from '../../formats/plot/figure.ts';
import type { Plot } from './plot.ts';

export const themeValue = (name: string): string =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** Canvas drops a path whose coordinates are too large for it. */
const FAR = 1e6;
const bounded = (position: number): number => Math.max(-FAR, Math.min(position, FAR));

/** In pixels up and down, for each pixel across. */
const DENSE_TRAVEL = 5;
const FEW_POINTS = 40;

type Visit = (x: number, y: number, isJoined: boolean) => void;

/** Visits each point's pixel, but for gaps and for points that fall where the last one did. */
function walk(chart: uPlot, { x, y }: Points, visit: Visit, spacing = 0.4): void {
  let [lastX, lastY] = [Number.NaN, Number.NaN];
  for (let i = 0; i < x.length; i++) {
    const px = bounded(chart.valToPos(x[i], 'x', true));
    const py = Number.isFinite(y[i]) ? bounded(chart.valToPos(y[i], 'y', true)) : Number.NaN;
    if (Math.abs(px - lastX) + Math.abs(py - lastY) < spacing) continue;
    if (!Number.isNaN(px + py)) visit(px, py, !Number.isNaN(lastX + lastY));
    [lastX, lastY] = [px, py];
  }
}

const reversed = ({ x, y }: Points): Points => ({ x: Array.from(x).reverse(), y: Array.from(y).reverse() });

function paintSeries(chart: uPlot, series: Series, bandOpacity: number): void {
  const { ctx } = chart;
  const ratio = devicePixelRatio;
  ctx.fillStyle = ctx.strokeStyle = themeValue(series.colour ?? 'text');
  ctx.beginPath();
  if (series.style === 'band') {
    for (const edge of [series.lower, reversed(series.upper)]) walk(chart, edge, (x, y) => ctx.lineTo(x, y));
    ctx.globalAlpha = bandOpacity;
    ctx.fill();
  } else if (series.style === 'points' && series.x.length <= FEW_POINTS) {
    walk(chart, series, (x, y) => {
      ctx.moveTo(x, y);
      ctx.arc(x, y, 2.6 * ratio, 0, 2 * Math.PI);
    });
    ctx.globalAlpha = 0.9;
    ctx.fill();
  } else if (series.style === 'points') {
    const size = 2.4 * ratio;
    ctx.globalAlpha = 0.55;
    walk(chart, series, (x, y) => ctx.fillRect(x - size / 2, y - size / 2, size, size), 1.5 * size);
  } else {
    let [travel, lastY] = [0, 0];
    walk(chart, series, (x, y, isJoined) => {
      if (isJoined) ctx.lineTo(x, y);
      else ctx.moveTo(x, y);
      travel += isJoined ? Math.min(Math.abs(y - lastY), chart.bbox.height) : 0;
      lastY = y;
    });
    // A trace that keeps going up and down is a solid mass, which hairlines draw as well and far sooner.
    const isDense = travel > DENSE_TRAVEL * chart.bbox.width;
    ctx.globalAlpha = 1;
    ctx.lineWidth = isDense ? 1 : (series.style === 'dashed' ? 1.3 : 1.8) * ratio;
    ctx.lineJoin = isDense ? 'bevel' : 'round';
    ctx.setLineDash(series.style === 'dashed' && !isDense ? [5 * ratio, 4 * ratio] : []);
    ctx.stroke();
  }
}

export function paint(chart: uPlot, { heat, lanes }: Plot, series: readonly Series[]): void {
  const { ctx, bbox } = chart;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  if (heat) {
    const image = heat.image(Math.max(1, Math.round(bbox.width / devicePixelRatio)));
    const sheet = new OffscreenCanvas(image.width, image.height);
    sheet.getContext('2d')?.putImageData(image, 0, 0);
    ctx.imageSmoothingEnabled = false;
    ctx.drawImage(sheet, bbox.left, bbox.top, bbox.width, bbox.height);
  }
  for (const each of series) paintSeries(chart, each, lanes ? 0.45 : 0.18);
  Object.assign(ctx, { globalAlpha: 1, fillStyle: themeValue('text'), textAlign: 'left', textBaseline: 'middle' });
  ctx.font = `${11 * devicePixelRatio}px ${themeValue('font')}`;
  lanes?.forEach((name, i) => {
    ctx.fillText(name, bbox.left + 6 * devicePixelRatio, bbox.top + (bbox.height * (i + 0.5)) / lanes.length);
  });
  ctx.restore();
}
