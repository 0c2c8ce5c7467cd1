// A vector signal, such as a concentration along the cell: as a heat map over time, and as a profile at one time.
import { displayUnit, type Series } from '../../formats/plot/index.ts';
import { fitRange } from '../../formats/plot/scale.ts';
import type { Channel } from '../../runtime/results.ts';
import { formatTime, withUnit } from './format.ts';
import { channelHue, type Plot, runHue } from './plot.ts';
import { extentOf, largestOf, valueAt } from './samples.ts';
import { type Scene, secondsAt, signalOf, timeAxis } from './scene.ts';
import { type ListedRun, useResults } from './state.ts';

/** Points along viridis (Smith and van der Walt, 2015), whose lightness rises evenly. */
export const HEAT_COLOURS = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];
const MOST_ROWS = 512;
/** On paper a heat map becomes this many of its elements, as lines. */
const EXPORTED_ELEMENTS = 5;

function paintHeat(pixels: Uint8ClampedArray, at: number, share: number): void {
  if (Number.isNaN(share)) return;
  const place = Math.max(0, Math.min(share, 1)) * (HEAT_COLOURS.length - 1);
  const stop = Math.min(Math.floor(place), HEAT_COLOURS.length - 2);
  const [below, above] = [HEAT_COLOURS[stop], HEAT_COLOURS[stop + 1]];
  for (let k = 0; k < 3; k++) pixels[at + k] = below[k] + (above[k] - below[k]) * (place - stop);
  pixels[at + 3] = 255;
}

const nearestElement = (place: number, width: number): number => Math.max(0, Math.min(Math.round(place), width - 1));

export function heatPlot(scene: Scene, { traces }: ListedRun, { name, width, unit: si }: Channel): Plot {
  const samples = { x: traces.time, y: traces.signals[name] };
  const unit = displayUnit(si, largestOf([samples.y]));
  const [low, high] = extentOf(samples.y) ?? [0, 1];
  const [from, to] = scene.window;
  const timeOf = (column: number, columns: number): number => from + ((to - from) * (column + 0.5)) / columns;

  function image(columns: number): ImageData {
    const rows = Math.min(width, MOST_ROWS);
    const picture = new ImageData(columns, rows);
    for (let column = 0; column < columns; column++) {
      for (let row = 0; row < rows; row++) {
        const value = valueAt(samples, timeOf(column, columns), width, Math.floor((row * width) / rows));
        paintHeat(picture.data, 4 * ((rows - 1 - row) * columns + column), (value - low) / (high - low || 1));
      }
    }
    return picture;
  }

  function series(columns: number): Series[] {
    const times = Array.from({ length: columns }, (_, column) => timeOf(column, columns));
    const count = Math.min(width, EXPORTED_ELEMENTS);
    return Array.from({ length: count }, (_, i) => {
      const element = Math.round((i * (width - 1)) / (count - 1));
      const y = times.map((time) => unit.convert(valueAt(samples, time, width, element)));
      return { name: `[${element}]`, colour: channelHue(i), x: times.map(scene.timeUnit.convert), y };
    });
  }

  return {
    ...timeAxis(scene),
    id: `${name} over time`,
    title: name,
    symbol: unit.symbol,
    channels: [name],
    yRange: [-0.5, width - 0.5],
    heat: { scale: [unit.convert(low), unit.convert(high)], unit, image },
    series,
    readings(cursor) {
      if (cursor?.y === undefined) return [];
      const element = nearestElement(cursor.y, width);
      const value = unit.convert(valueAt(samples, secondsAt(scene, cursor.x), width, element));
      return [{ name: `[${element}]`, text: withUnit(value, unit) }];
    },
    pick: (x) => useResults.setState({ view: 'profiles', profileTime: secondsAt(scene, x) }),
  };
}

function profilePlot(scene: Scene, latest: ListedRun, channel: Channel): Plot {
  const { name, width } = channel;
  const runs = [latest, ...scene.earlier].flatMap((run) => {
    const y = signalOf(run, channel);
    return y ? [{ run, samples: { x: run.traces.time, y } }] : [];
  });
  const unit = displayUnit(channel.unit, largestOf(runs.map(({ samples }) => samples.y)));
  const x = Array.from({ length: width }, (_, element) => element);
  const curves = runs.map(({ run, samples }) => ({
    x,
    y: x.map((element) => unit.convert(valueAt(samples, scene.profileTime, width, element))),
    ...(run === latest
      ? { name: `at ${formatTime(scene.profileTime, 4)}`, colour: channelHue(0), style: 'line' as const }
      : { name: `run ${run.number}`, colour: runHue(run.number), style: 'dashed' as const }),
  }));
  // The axis spans the whole run, so that it holds still while the slider moves.
  const extremes = runs.map(({ samples }) => (extentOf(samples.y) ?? []).map(unit.convert));
  return {
    id: name,
    title: name,
    symbol: unit.symbol,
    channels: [name],
    link: name,
    xLabel: 'element',
    xAxis: { isIndex: true },
    xRange: [0, width - 1],
    yRange: fitRange({ label: '' }, extremes, 0.06),
    series: () => curves.toReversed(),
    readings: (cursor) =>
      curves.map(({ y, ...look }) => {
        if (!cursor) return { ...look, text: '' };
        const element = nearestElement(cursor.x, width);
        return { ...look, text: `[${element}] ${withUnit(y[element], unit)}`, point: [element, y[element]] };
      }),
  };
}

export function profilePlots(scene: Scene): Plot[] {
  const { latest, channels, profileTime, timeUnit } = scene;
  if (!latest) return [];
  return channels
    .filter(({ width }) => width > 1)
    .flatMap((channel) => [
      profilePlot(scene, latest, channel),
      { ...heatPlot(scene, latest, channel), marker: timeUnit.convert(profileTime) },
    ]);
}
