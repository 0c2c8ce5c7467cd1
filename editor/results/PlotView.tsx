import 'uplot/dist/uPlot.min.css';
import { ChartLine, Grid3x3, X } from 'lucide-react';
import { useEffect, useLayoutEffect, useMemo, useRef } from 'react';
import type uPlot from 'uplot';
import type { Range } from '../../formats/plot/scale.ts';
import { unplotSignal } from '../run/runs.ts';
import { useRun } from '../run/state.ts';
import { useView } from '../state/view.ts';
import { createChart, type Drawing, drawingOf, MARGINS } from './chart.ts';
import { formatNumber } from './format.ts';
import type { HeatMap, Plot, Reading } from './plot.ts';
import { switchDrawing, useCursor, useResults } from './state.ts';
import { useSize } from './use-size.ts';
import { HEAT_COLOURS } from './vector-plots.ts';

const useCursorOf = ({ link }: Plot) => useCursor((cursor) => (cursor.link === link ? cursor : undefined));

const percentOf = (value: number, [min, max]: Range): string => `${(100 * (value - min)) / (max - min)}%`;

export function Swatch({ colour, style = 'line' }: Pick<Reading, 'colour' | 'style'>) {
  return colour ? <i className="swatch" data-style={style} style={{ color: `var(--${colour})` }} /> : null;
}

function ColourBar({ scale }: HeatMap) {
  const background = `linear-gradient(to right, ${HEAT_COLOURS.map((colour) => `rgb(${colour})`)})`;
  return (
    <span className="plot-reading muted">
      {formatNumber(scale[0], 3)}
      <i className="colour-bar" style={{ background }} />
      {formatNumber(scale[1], 3)}
    </span>
  );
}

function Legend({ plot }: { readonly plot: Plot }) {
  const readings = plot.readings(useCursorOf(plot));
  return (
    <div className="plot-legend">
      {plot.heat && readings.length === 0 && <ColourBar {...plot.heat} />}
      {readings.map(({ name, colour, style, text }) => (
        <span key={`${name} ${colour}`} className="plot-reading" title={name}>
          <Swatch colour={colour} style={style} />
          {name && <span className="muted">{name}</span>}
          {text && <output>{text}</output>}
        </span>
      ))}
    </div>
  );
}

function Cursor({ plot, yRange }: Drawing) {
  const cursor = useCursorOf(plot);
  const { xRange, marker } = plot;
  const marked = cursor ? plot.readings(cursor).filter(({ point }) => Number.isFinite(point?.[1])) : [];
  return (
    <div className="plot-cursor" style={MARGINS}>
      {marker !== undefined && <hr className="plot-marker" style={{ left: percentOf(marker, xRange) }} />}
      {cursor && plot.zoom && <hr style={{ left: percentOf(cursor.x, xRange) }} />}
      {marked.map(({ name, colour, point = [0, 0] }) => (
        <i
          key={`${name} ${colour}`}
          style={{ left: percentOf(point[0], xRange), bottom: percentOf(point[1], yRange), color: `var(--${colour})` }}
        />
      ))}
    </div>
  );
}

function AxisName({ plot }: { readonly plot: Plot }) {
  const x = useCursorOf(plot)?.x;
  const digits = 3 + Math.ceil(Math.log10(Math.abs(plot.xRange[1]) / (plot.xRange[1] - plot.xRange[0]) + 1));
  const isRead = x !== undefined && (plot.zoom || plot.xAxis) && !plot.equalAxes && !plot.xAxis?.cases;
  // A figure's cursor reads the nearest point, not the place between two.
  const place = isRead && !plot.zoom ? (plot.readings({ x })[0]?.point?.[0] ?? x) : (x ?? 0);
  const reading =
    isRead && (plot.xAxis?.log ? formatNumber(10 ** place, 3) : formatNumber(place, Math.min(digits, 15)));
  return (
    <footer>
      {plot.xLabel} {reading && <output>{reading}</output>}
    </footer>
  );
}

export function PlotView({ plot }: { readonly plot: Plot }) {
  const figure = useRef<HTMLElement>(null);
  const area = useRef<HTMLDivElement>(null);
  const chart = useRef<uPlot>(undefined);
  const { width, height } = useSize(area);
  const theme = useView((view) => view.theme);
  const probes = useRun((run) => run.probes).filter((probe) => plot.channels.includes(probe));
  const isHighlighted = useResults(({ highlighted = '' }) => plot.channels.includes(highlighted));
  const drawing = useMemo(
    () => drawingOf(plot, width - MARGINS.left - MARGINS.right, height - MARGINS.top - MARGINS.bottom),
    [plot, width, height],
  );
  const current = useRef(drawing);

  useLayoutEffect(() => {
    current.current = drawing;
    if (!area.current || width === 0 || height === 0) return;
    chart.current ??= createChart(area.current, () => current.current);
    if (chart.current.width !== width || chart.current.height !== height) chart.current.setSize({ width, height });
    chart.current.setData([[...drawing.plot.xRange], [...drawing.yRange]]);
  }, [drawing, width, height, theme]);

  useEffect(
    () => () => {
      chart.current?.destroy();
      chart.current = undefined;
    },
    [],
  );

  useEffect(() => {
    if (isHighlighted) figure.current?.scrollIntoView({ block: 'nearest' });
  }, [isHighlighted]);

  return (
    <figure ref={figure} className="plot" data-plot={plot.id} data-highlighted={isHighlighted}>
      <figcaption>
        <strong title={plot.title}>{plot.title}</strong>
        {plot.symbol && <span className="muted">{plot.symbol}</span>}
        <Legend plot={plot} />
        {plot.canSwitch && (
          <button
            type="button"
            className="icon-button"
            title={plot.heat ? 'Draw as lines' : 'Draw as a heat map'}
            onClick={() => switchDrawing(plot.channels[0])}
          >
            {plot.heat ? <ChartLine /> : <Grid3x3 />}
          </button>
        )}
        {probes.map((probe) => (
          <button
            key={probe}
            type="button"
            className="icon-button"
            title={`Stop plotting ${probe}`}
            onClick={() => unplotSignal(probe)}
          >
            <X />
          </button>
        ))}
      </figcaption>
      <div className="plot-area">
        <div ref={area} className="plot-canvas" />
        <Cursor {...drawing} />
      </div>
      <AxisName plot={plot} />
    </figure>
  );
}
