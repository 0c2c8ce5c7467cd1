import type { Points } from '../../formats/plot/figure.ts';
import { type DisplayUnit, displayUnit, groupChannels, kindOf, type Series } from '../../formats/plot/index.ts';
import type { Channel } from '../../runtime/results.ts';
import { nameOf } from '../files/paths.ts';
import { columnFor, measuredSamples } from './comparison.ts';
import { formatNumber, withUnit } from './format.ts';
import { channelHue, measuredHue, type Plot, type Reading, runHue } from './plot.ts';
import { countUpTo, elementsOf, largestOf, perArray, type Samples, valueAt, visiblePoints } from './samples.ts';
import { type Scene, secondsAt, signalOf, timeAxis } from './scene.ts';
import { heatPlot } from './vector-plots.ts';

/** A wider vector is a heat map. */
const MOST_LINES = 4;
/** A wider one can only be that. */
const MOST_IN_BUNDLE = 128;
/** A band reaches this many standard deviations each way. */
const BAND = 2;
/** A reading below this share of a plot's largest value is shown as 0. */
const ROUND_OFF = 1e-10;
/** The plot of an estimate's error has room for this share of the time, so that a poor first guess does not flatten it. */
const SHARE_IN_VIEW = 0.95;

interface Curve extends Samples {
  readonly name: string;
  readonly colour: string;
  readonly style: 'line' | 'dashed' | 'points';
  readonly deviation?: Float64Array;
  /** What the band lies around; by default the curve. */
  readonly centre?: Float64Array;
}

const lowerEdge = perArray((y, deviation: Float64Array) => y.map((value, i) => value - BAND * deviation[i]));
const upperEdge = perArray((y, deviation: Float64Array) => y.map((value, i) => value + BAND * deviation[i]));

/** For each channel that has one, the channel of its standard deviation: `xDeviation` goes with `xEstimate`, or `x`. */
export function deviationsOf(channels: readonly Channel[]): Map<Channel, Channel> {
  const pairs = new Map<Channel, Channel>();
  for (const deviation of channels) {
    const stem = /^(.+)Deviation$/.exec(deviation.name)?.[1];
    const named = (name: string) => channels.find((each) => each.name === name && each.width === deviation.width);
    const estimate = stem && deviation.width <= MOST_LINES && (named(`${stem}Estimate`) ?? named(stem));
    if (estimate) pairs.set(estimate, deviation);
  }
  return pairs;
}

/** A signal and its estimate, whose plot can take the signal's name. */
const isEstimated = (group: readonly Channel[]): boolean =>
  group.length === 2 && group[1].name === `${group[0].name}Estimate`;

/** The latest run's curves first, then those to compare with them. */
function curvesOf(scene: Scene, group: readonly Channel[], deviations: ReadonlyMap<Channel, Channel>): Curve[] {
  const { latest, earlier, measurements, channels } = scene;
  const isAlone = group.length === 1 && group[0].width === 1;
  const labelOf = (channel: Channel, j: number): string => {
    if (isEstimated(group)) return channel === group[0] ? 'true' : 'estimate';
    return channel.width > 1 ? `${channel.name}[${j}]` : channel.name;
  };
  let lines = 0;
  const ofRuns = [...(latest ? [latest] : []), ...earlier].flatMap((run) =>
    group.flatMap((channel) => {
      const signal = signalOf(run, channel);
      const spread = deviations.get(channel);
      const spreads = run === latest && spread ? elementsOf(run.traces.signals[spread.name], spread.width) : [];
      return (signal ? elementsOf(signal, channel.width) : []).map((y, j): Curve => {
        const label = isAlone ? '' : labelOf(channel, j);
        const x = run.traces.time;
        if (run === latest)
          return { x, y, name: label, colour: channelHue(lines++), style: 'line', deviation: spreads[j] };
        return { x, y, name: `${label} run ${run.number}`.trim(), colour: runHue(run.number), style: 'dashed' };
      });
    }),
  );
  const measured = measurements.flatMap((measurement, i) => {
    const columns = new Set(group.flatMap((channel) => columnFor(measurement, channel, channels) ?? []));
    return [...columns].map((column): Curve => {
      const name = measurements.length > 1 ? nameOf(measurement.path) : column.name;
      return { ...measuredSamples(measurement, column), name, colour: measuredHue(i), style: 'points' };
    });
  });
  return [...ofRuns, ...measured];
}

function shownPoints(scene: Scene, samples: Samples, unit: Pick<DisplayUnit, 'convert'>, columns: number): Points {
  const { x, y } = visiblePoints(samples, scene.window, columns);
  return { x: Array.from(x, scene.timeUnit.convert), y: Array.from(y, unit.convert) };
}

function linePlot(scene: Scene, group: readonly Channel[], curves: readonly Curve[]): Plot {
  const largest = largestOf(curves.map(({ y }) => y));
  const unit = displayUnit(group[0].unit, largest);
  const title = group.length > 1 && !isEstimated(group) ? kindOf(group[0].name) : group[0].name;
  const isCompared = curves.length > 1;

  function seriesOf({ x, y, deviation, centre = y, colour, style, name }: Curve, columns: number): Series[] {
    const points = (values: Float64Array): Points => shownPoints(scene, { x, y: values }, unit, columns);
    const line = { ...points(y), colour, style, name: name || (isCompared ? `run ${scene.latest?.number}` : '') };
    if (!deviation) return [line];
    const [lower, upper] = [lowerEdge, upperEdge].map((edge) => points(edge(centre, deviation)));
    return [{ style: 'band', name: `±${BAND}σ`, colour, lower, upper }, line];
  }

  function readingOf(curve: Curve, x: number | undefined): Reading {
    const { name, colour, style, deviation } = curve;
    // With no cursor, a run reads its last value, and a measurement has none to give.
    const time = x !== undefined ? secondsAt(scene, x) : style === 'points' ? Number.NaN : (curve.x.at(-1) ?? 0);
    const exact = valueAt(curve, time);
    const value = unit.convert(Math.abs(exact) < ROUND_OFF * largest ? 0 : exact);
    const reach = deviation && unit.convert(BAND * valueAt({ x: curve.x, y: deviation }, time)) - unit.convert(0);
    const text =
      reach === undefined ? withUnit(value, unit) : `${formatNumber(value, 4)} ± ${withUnit(reach, unit, 2)}`;
    return { name, colour, style, text: Number.isNaN(time) ? '' : text, point: x === undefined ? x : [x, value] };
  }

  const behindFirst = [
    ...curves.filter(({ style }) => style !== 'line'),
    ...curves.filter(({ style }) => style === 'line'),
  ];
  return {
    ...timeAxis(scene),
    id: group[0].name,
    title,
    symbol: unit.symbol,
    channels: group.map(({ name }) => name),
    series: (columns) => behindFirst.flatMap((curve) => seriesOf(curve, columns)),
    readings: (cursor) => curves.map((curve) => readingOf(curve, cursor?.x)),
  };
}

/** A line for each of many elements, such as a pack's cells. The legend reads the lowest and the highest. */
function bundlePlot(scene: Scene, channel: Channel): Plot {
  const curves = curvesOf({ ...scene, earlier: [], measurements: [] }, [channel], new Map());
  const plot = linePlot(
    scene,
    [channel],
    curves.map((curve, j) => ({ ...curve, name: `[${j}]` })),
  );
  const readings: Plot['readings'] = (cursor) => {
    const heightOf = ({ point }: Reading): number => point?.[1] ?? 0;
    const sorted = plot.readings(cursor ?? { x: plot.xRange[1] }).sort((a, b) => heightOf(a) - heightOf(b));
    return [sorted[0], sorted[sorted.length - 1]];
  };
  return { ...plot, readings };
}

const less = perArray((estimate, truth: Float64Array) => estimate.map((value, i) => value - truth[i]));
const zerosLike = perArray((signal) => new Float64Array(signal.length));

/** `xEstimate` less `x`, inside the band that the observer claims, which the plot of the two is too coarse to show. */
function errorPlots(scene: Scene, group: readonly Channel[], deviations: ReadonlyMap<Channel, Channel>): Plot[] {
  return group.flatMap((estimate) => {
    const truth = group.find(({ name }) => `${name}Estimate` === estimate.name);
    const spread = deviations.get(estimate);
    if (!scene.latest || !truth || !spread) return [];
    const { time: x, signals } = scene.latest.traces;
    const [y, deviation] = [less(signals[estimate.name], signals[truth.name]), signals[spread.name]];
    const curve: Curve = { x, y, deviation, centre: zerosLike(y, 0), name: '', colour: channelHue(1), style: 'line' };
    const [from, to] = scene.window;
    const reaches = Float64Array.from({ length: 200 }, (_, i) => {
      const time = from + ((to - from) * i) / 200;
      return Math.max(Math.abs(valueAt(curve, time)), BAND * valueAt({ x, y: deviation }, time)) || 0;
    }).sort();
    const { convert } = displayUnit(truth.unit, largestOf([y]));
    const reach = convert(1.3 * reaches[SHARE_IN_VIEW * reaches.length]);
    const plot = linePlot(scene, [{ ...truth, name: `${truth.name} error` }], [curve]);
    return [{ ...plot, yRange: reach > 0 ? ([-reach, reach] as const) : undefined }];
  });
}

const whileEqual = perArray((signal, value: number) => signal.map((each) => (each === value ? 1 : 0)));
const valuesIn = perArray((signal, count: number) =>
  [...Array(count).keys()].filter((value) => signal.includes(value)),
);

/** A signal whose whole values have names, such as a controller's active limit: a lane for each, filled while it holds. */
function stripPlot(scene: Scene, { name }: Channel, labels: readonly string[], { x, y }: Samples): Plot {
  const named = valuesIn(y, labels.length).filter((value) => labels[value] !== 'none');
  const values = named.length > 0 ? named : [0];
  return {
    ...timeAxis(scene),
    id: name,
    title: name,
    symbol: '',
    channels: [name],
    yRange: [0, values.length],
    lanes: values.map((value) => labels[value]),
    series: (columns) =>
      values.map((value, lane) => {
        const floor = values.length - lane - 0.92;
        const upper = shownPoints(
          scene,
          { x, y: whileEqual(y, value) },
          { convert: (on) => floor + 0.84 * on },
          columns,
        );
        const lower = { x: [upper.x[0], upper.x[upper.x.length - 1]], y: [floor, floor] };
        return { style: 'band', name: labels[value], colour: channelHue(lane), lower, upper };
      }),
    readings(cursor) {
      const value = y[cursor ? countUpTo(x, secondsAt(scene, cursor.x)) - 1 : y.length - 1];
      const colour = values.includes(value) ? channelHue(values.indexOf(value)) : undefined;
      return [{ name: '', colour, style: 'band', text: labels[value] ?? '' }];
    },
  };
}

/** Every channel against time, in the order of recording. */
export function timePlots(scene: Scene): Plot[] {
  const { latest, channels } = scene;
  const deviations = deviationsOf(channels);
  const plotted = channels.filter((channel) => ![...deviations.values()].includes(channel));
  return groupChannels(plotted).flatMap((group) => {
    const [first] = group;
    if (latest && first.width > MOST_LINES) {
      const canSwitch = first.width <= MOST_IN_BUNDLE;
      const isLined = canSwitch && scene.lined.includes(first.name);
      return { ...(isLined ? bundlePlot(scene, first) : heatPlot(scene, latest, first)), canSwitch };
    }
    if (!latest || !first.labels || first.width > 1 || group.length > 1)
      return [linePlot(scene, group, curvesOf(scene, group, deviations)), ...errorPlots(scene, group, deviations)];
    return stripPlot(scene, first, first.labels, { x: latest.traces.time, y: latest.traces.signals[first.name] });
  });
}
