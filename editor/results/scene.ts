import { axisLabel, type DisplayUnit, timeUnit } from '../../formats/plot/index.ts';
import type { Range } from '../../formats/plot/scale.ts';
import type { Channel } from '../../runtime/results.ts';
import type { Plot } from './plot.ts';
import { isShown, type ListedRun, type Measurement, type ResultsState, useResults } from './state.ts';

/** What the tabs draw from. */
export interface Scene {
  readonly latest?: ListedRun;
  /** Those that are shown for comparison. */
  readonly earlier: readonly ListedRun[];
  readonly measurements: readonly Measurement[];
  readonly channels: readonly Channel[];
  /** All of the time, and the stretch on show, in seconds. */
  readonly span: Range;
  readonly window: Range;
  readonly timeUnit: DisplayUnit;
  readonly profileTime: number;
  readonly lined: readonly string[];
}

export type SceneSource = Pick<ResultsState, 'runs' | 'measurements' | 'zoom' | 'profileTime' | 'lined'>;

/** Before any run, a data file shows by itself. */
function channelsOf(measurements: readonly Measurement[]): Channel[] {
  const columns = measurements.flatMap(({ table }) => table.columns);
  const meant = columns.filter(({ meaning }) => meaning);
  const named = (meant.length > 0 ? meant : columns.slice(0, 6)).map(({ meaning, name, unit }) => ({
    name: meaning ?? name,
    unit,
    width: 1,
  }));
  return named.filter(({ name }, i) => named.findIndex((other) => other.name === name) === i);
}

export function sceneOf(
  { runs, measurements, zoom, profileTime, lined = [] }: SceneSource,
  probes: readonly string[],
): Scene {
  const shown = runs.filter(isShown);
  const [latest, ...earlier] = shown;
  const ends = latest
    ? shown.map(({ traces }) => traces.time.at(-1) ?? 0)
    : measurements.map(({ table, start }) => (table.time.at(-1) ?? 0) - start);
  const span: Range = [0, Math.max(0, ...ends) || 1];
  const wasUnplotted = ({ name }: Channel): boolean => latest.request.probes.includes(name) && !probes.includes(name);
  return {
    latest,
    earlier,
    measurements,
    lined,
    channels: latest ? latest.traces.channels.filter((channel) => !wasUnplotted(channel)) : channelsOf(measurements),
    span,
    window: zoom && zoom[0] < span[1] ? zoom : span,
    timeUnit: timeUnit(span[1]),
    profileTime: Math.min(profileTime ?? Infinity, ends[0] ?? 0),
  };
}

/** A stretch of the given length, moved if need be to lie within the span; undefined once it covers all of it. */
export function confine([from, to]: Range, [start, end]: Range): Range | undefined {
  const length = Math.max(to - from, 1e-10 * (end - start));
  if (length >= end - start) return undefined;
  const first = Math.max(start, Math.min(from, end - length));
  return [first, first + length];
}

/** A place on the time axis in seconds, with the rounding at the run's end undone. */
export function secondsAt(scene: Scene, x: number): number {
  return x === scene.timeUnit.convert(scene.span[1]) ? scene.span[1] : x / scene.timeUnit.convert(1);
}

/** What all plots against time have in common. */
export function timeAxis(scene: Scene): Pick<Plot, 'link' | 'xLabel' | 'xRange' | 'zoom'> {
  const { convert } = scene.timeUnit;
  return {
    link: 'time',
    xLabel: axisLabel('time', scene.timeUnit),
    xRange: [convert(scene.window[0]), convert(scene.window[1])],
    zoom(range) {
      const zoom = range && confine([secondsAt(scene, range[0]), secondsAt(scene, range[1])], scene.span);
      useResults.setState({ zoom });
    },
  };
}

/** A run's signal, if it has one of the channel's name and shape. */
export function signalOf({ traces }: ListedRun, { name, width, unit }: Channel): Float64Array | undefined {
  const isThere = traces.channels.some((each) => each.name === name && each.width === width && each.unit === unit);
  return isThere ? traces.signals[name] : undefined;
}
