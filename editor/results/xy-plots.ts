import { axisLabel, displayUnit } from '../../formats/plot/index.ts';
import { fitRange } from '../../formats/plot/scale.ts';
import type { Channel } from '../../runtime/results.ts';
import { formatTime, withUnit } from './format.ts';
import { channelHue, type Plot, runHue } from './plot.ts';
import { countUpTo, largestOf } from './samples.ts';
import { type Scene, signalOf } from './scene.ts';

/** An x-y scope records its inputs as `NAME.x` and `NAME.y`. */
export function xyPairs(channels: readonly Channel[]): [name: string, x: Channel, y: Channel][] {
  const scalars = channels.filter(({ width }) => width === 1);
  return scalars.flatMap((x) => {
    const name = /^(.+)\.x$/.exec(x.name)?.[1];
    const y = scalars.find((each) => each.name === `${name}.y`);
    return name && y ? [[name, x, y]] : [];
  });
}

function xyPlot({ latest, earlier, window }: Scene, name: string, across: Channel, up: Channel): Plot {
  const traces = [...(latest ? [latest] : []), ...earlier].flatMap((run) => {
    const [time, x, y] = [run.traces.time, signalOf(run, across), signalOf(run, up)];
    const rows = [Math.max(0, countUpTo(time, window[0]) - 1), countUpTo(time, window[1])];
    return x && y ? [{ run, time: time.subarray(...rows), x: x.subarray(...rows), y: y.subarray(...rows) }] : [];
  });
  const xUnit = displayUnit(across.unit, largestOf(traces.map(({ x }) => x)));
  const yUnit = displayUnit(up.unit, largestOf(traces.map(({ y }) => y)));
  const curves = traces.map(({ run, time, x, y }) => ({
    time,
    x: x.map(xUnit.convert),
    y: y.map(yUnit.convert),
    ...(run === latest
      ? { name: '', colour: channelHue(0), style: 'line' as const }
      : { name: `run ${run.number}`, colour: runHue(run.number), style: 'dashed' as const }),
  }));
  const [xRange, yRange] = (['x', 'y'] as const).map((axis) =>
    fitRange(
      { label: '' },
      curves.map((curve) => curve[axis]),
      0.04,
    ),
  );

  function nearestRow({ x, y }: (typeof curves)[number], cursor: { x: number; y?: number }): number {
    let [nearest, least] = [0, Infinity];
    for (let row = 0; row < x.length; row++) {
      const dx = (x[row] - cursor.x) / (xRange[1] - xRange[0]);
      const dy = (y[row] - (cursor.y ?? y[row])) / (yRange[1] - yRange[0]);
      if (dx * dx + dy * dy < least) [nearest, least] = [row, dx * dx + dy * dy];
    }
    return nearest;
  }

  return {
    id: name,
    title: name,
    symbol: yUnit.symbol,
    channels: [across.name, up.name],
    link: name,
    xLabel: axisLabel('x', xUnit),
    xRange,
    yRange,
    series: () => curves.toReversed(),
    readings: (cursor) =>
      curves.map((curve) => {
        const { name, colour, style, time, x, y } = curve;
        if (!cursor || x.length === 0) return { name, colour, style, text: '' };
        const row = nearestRow(curve, cursor);
        const text = `${withUnit(x[row], xUnit)}, ${withUnit(y[row], yUnit)} at ${formatTime(time[row], 4)}`;
        return { name, colour, style, text, point: [x[row], y[row]] };
      }),
  };
}

export const xyPlots = (scene: Scene): Plot[] => xyPairs(scene.channels).map((pair) => xyPlot(scene, ...pair));
