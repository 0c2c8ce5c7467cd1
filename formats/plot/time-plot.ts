import { type Channel, type Recording, type Rows, rowLength, rowsOf } from '../recording.ts';
import { axisLabel, displayUnit, timeUnit } from './display-units.ts';
import type { Figure, FigureOptions, Panel, Points, Series } from './figure.ts';
import { groupChannels, kindOf } from './grouping.ts';
import { renderFigure } from './render.ts';
import { extent } from './scale.ts';
import { type PointList, thin } from './thin.ts';

/** Columns that a curve is thinned to as it streams in: several to a pixel, even in print. */
const COLUMNS = 4096;
const MOST_POINTS = 8 * COLUMNS;
/** A wider vector shows this many elements, evenly spaced, over a band that spans all of them. */
const MOST_ELEMENTS = 7;
/** From first element to last, so that neighbours in a mesh look like neighbours. */
const ELEMENT_COLOURS = ['#440154', '#443983', '#31688e', '#21918c', '#35b779', '#90c743', '#e0b400'];

/** A value of each row, kept in bounded memory. */
class Curve {
  points: PointList = { x: [], y: [] };

  constructor(private readonly read: (values: Float64Array, start: number) => number) {}

  add({ count, values }: Rows, length: number): void {
    for (let start = 0; start < count * length; start += length) {
      const { x, y } = this.points;
      x.push(values[start]);
      y.push(this.read(values, start));
      if (x.length >= MOST_POINTS) this.points = thin(this.points, (values[start] - x[0]) / COLUMNS || 1);
    }
  }
}

interface Track extends Channel {
  readonly elements: readonly { readonly name: string; readonly colour?: string; readonly curve: Curve }[];
  readonly envelope: readonly Curve[];
}

function trackOf(channel: Channel, offset: number): Track {
  const { name, width } = channel;
  const shown = Math.min(width, MOST_ELEMENTS);
  const elements = Array.from({ length: shown }, (_, i) => {
    const spread = (count: number): number => Math.round((i * (count - 1)) / Math.max(1, shown - 1));
    const index = spread(width);
    const curve = new Curve((values, start) => values[start + offset + index]);
    if (width === 1) return { name, curve };
    return { name: `${i === 0 ? name : ''}[${index}]`, colour: ELEMENT_COLOURS[spread(ELEMENT_COLOURS.length)], curve };
  });
  const edge = (choose: (a: number, b: number) => number): Curve =>
    new Curve((values, start) => {
      let extreme = values[start + offset];
      for (let j = 1; j < width; j++) extreme = choose(extreme, values[start + offset + j]);
      return extreme;
    });
  return { ...channel, elements, envelope: width > shown ? [edge(Math.min), edge(Math.max)] : [] };
}

const curvesIn = ({ elements, envelope }: Track): Curve[] => [...elements.map(({ curve }) => curve), ...envelope];

function largestMagnitude(tracks: readonly Track[], axis: 'x' | 'y'): number {
  const [min, max] = extent(tracks.flatMap(curvesIn).map(({ points }) => points[axis])) ?? [0, 0];
  return Math.max(-min, max);
}

/** A run's signals against time, in stacked panels. It takes rows as they come, and its memory does not grow. */
export class TimePlot {
  private readonly tracks: Track[] = [];
  private readonly length: number;

  constructor(channels: readonly Channel[]) {
    this.length = rowLength(channels);
    let offset = 1;
    for (const channel of channels) {
      this.tracks.push(trackOf(channel, offset));
      offset += channel.width;
    }
  }

  add(rows: Rows): void {
    for (const curve of this.tracks.flatMap(curvesIn)) curve.add(rows, this.length);
  }

  figure(options: FigureOptions = {}): Figure {
    const time = timeUnit(largestMagnitude(this.tracks, 'x'));
    const x = { label: axisLabel('time', time) };
    const panels = groupChannels(this.tracks).map((group): Panel => {
      const unit = displayUnit(group[0].unit, largestMagnitude(group, 'y'));
      const shown = ({ points }: Curve): Points => ({ x: points.x.map(time.convert), y: points.y.map(unit.convert) });
      const series = group.flatMap(({ elements, envelope, width }): Series[] => {
        const isNamed = group.length > 1 || width > 1;
        const lines = elements.map(({ name, colour, curve }) => ({
          ...shown(curve),
          colour,
          name: isNamed ? name : '',
        }));
        if (envelope.length === 0) return lines;
        const [lower, upper] = envelope.map(shown);
        return [{ style: 'band', name: `all ${width}`, colour: '#7b8794', lower, upper }, ...lines];
      });
      return { x, y: { label: axisLabel(group.length > 1 ? kindOf(group[0].name) : group[0].name, unit) }, series };
    });
    return { ...options, panels: panels.length > 0 ? panels : [{ x, y: { label: 'nothing recorded' }, series: [] }] };
  }

  svg(options?: FigureOptions): string {
    return renderFigure(this.figure(options));
  }
}

/** A whole run as an SVG document. */
export function plotResult(recording: Recording, options?: FigureOptions): string {
  const plot = new TimePlot(recording.channels);
  for (const rows of rowsOf(recording)) plot.add(rows);
  return plot.svg(options);
}
