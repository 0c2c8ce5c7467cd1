import { type Channel, columnsOf, type Recording, type Rows, rowLength, rowsOf } from '../recording.ts';
import { axisLabel, type DisplayUnit, displayUnit, timeUnit } from './display-units.ts';
import type { Axis, Figure, FigureOptions, Panel, Points, Series } from './figure.ts';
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

const LONGEST_CASE = 24;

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
  /** The edges of a band behind the elements, and its name. */
  readonly envelope: readonly Curve[];
  readonly envelopeName?: string;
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
  return {
    ...channel,
    elements,
    envelope: width > shown ? [edge(Math.min), edge(Math.max)] : [],
    envelopeName: `all ${width}`,
  };
}

/** `xDeviation` is not drawn by itself beside `xEstimate`, but as a band of two deviations on each side of it. */
function tracksOf(channels: readonly Channel[]): Track[] {
  const offsets = new Map(columnsOf(channels).map(({ name, offset }) => [name, offset]));
  const inBands = new Set<string>();
  const tracks = channels.map((channel): Track => {
    const { name, width } = channel;
    const offset = offsets.get(width === 1 ? name : `${name}[0]`) ?? 0;
    const track = trackOf(channel, offset);
    const deviationName = name.replace(/Estimate$/, 'Deviation');
    const deviation = width === 1 && deviationName !== name && offsets.get(deviationName);
    if (!deviation) return track;
    inBands.add(deviationName);
    const edge = (side: number): Curve =>
      new Curve((values, start) => values[start + offset] + side * values[start + deviation]);
    return { ...track, envelope: [edge(-2), edge(2)], envelopeName: '±2σ' };
  });
  return tracks.filter(({ name }) => !inBands.has(name));
}

const curvesIn = ({ elements, envelope }: Track): Curve[] => [...elements.map(({ curve }) => curve), ...envelope];

function largestMagnitude(tracks: readonly Track[], axis: 'x' | 'y'): number {
  const [min, max] = extent(tracks.flatMap(curvesIn).map(({ points }) => points[axis])) ?? [0, 0];
  return Math.max(-min, max);
}

function panelOf(group: readonly Track[], x: Axis, time: DisplayUnit): Panel {
  const [{ name, labels }] = group;
  const unit = displayUnit(group[0].unit, largestMagnitude(group, 'y'));
  const shown = ({ points }: Curve): Points => ({ x: points.x.map(time.convert), y: points.y.map(unit.convert) });
  const series = group.flatMap(({ elements, envelope, envelopeName, width }): Series[] => {
    const isNamed = group.length > 1 || width > 1;
    const lines = elements.map(({ name, colour, curve }) => ({ ...shown(curve), colour, name: isNamed ? name : '' }));
    if (envelope.length === 0) return lines;
    const [lower, upper] = envelope.map(shown);
    return [{ style: 'band', name: envelopeName, colour: width > 1 ? '#7b8794' : undefined, lower, upper }, ...lines];
  });
  const label = axisLabel(group.length > 1 ? kindOf(name) : name, unit);
  if (!labels) return { x, y: { label }, series };
  const cases = labels.map((text) => text.slice(0, LONGEST_CASE));
  return {
    x,
    y: { label, cases, min: -0.5, max: cases.length - 0.5 },
    series,
    height: Math.max(0.6, cases.length / 9),
  };
}

/** A run's signals against time, in stacked panels. It takes rows as they come, and its memory does not grow. */
export class TimePlot {
  private readonly tracks: readonly Track[];
  private readonly length: number;

  constructor(channels: readonly Channel[]) {
    this.length = rowLength(channels);
    this.tracks = tracksOf(channels);
  }

  add(rows: Rows): void {
    for (const curve of this.tracks.flatMap(curvesIn)) curve.add(rows, this.length);
  }

  figure(options: FigureOptions = {}): Figure {
    const time = timeUnit(largestMagnitude(this.tracks, 'x'));
    const x = { label: axisLabel('time', time) };
    const panels = groupChannels(this.tracks).map((group) => panelOf(group, x, time));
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
