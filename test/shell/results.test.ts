import { describe, expect, it } from 'vitest';
import { numbered, relativePath } from '../../editor/files/paths.ts';
import { columnFor, rootMeanSquareError } from '../../editor/results/comparison.ts';
import { valueAt, visiblePoints } from '../../editor/results/samples.ts';
import { confine, sceneOf } from '../../editor/results/scene.ts';
import { clearResults, showRun, useResults } from '../../editor/results/state.ts';
import { timePlots } from '../../editor/results/time-plots.ts';
import { profilePlots } from '../../editor/results/vector-plots.ts';
import { xyPlots } from '../../editor/results/xy-plots.ts';
import { Recorder } from '../../editor/run/recorder.ts';

const array = (...values) => Float64Array.from(values);

/** A scene of one run, recorded a row at a time. */
function sceneWith(channels, rows, more = {}) {
  const recorder = new Recorder();
  const full = channels.map((channel) => ({ width: 1, ...channel }));
  for (const row of rows) recorder.add({ channels: full, count: 1, values: array(...row) });
  const run = { number: 1, request: { probes: [] }, traces: recorder.traces() };
  return sceneOf({ runs: [run], measurements: [], ...more }, []);
}

describe('traces', () => {
  it('are read between rows, after a jump, and not outside the run', () => {
    const samples = { x: array(0, 2, 2, 4), y: array(0, 1, 5, 9) };
    expect([-1, 1, 2, 3, 4, 5].map((time) => valueAt(samples, time))).toEqual([Number.NaN, 0.5, 5, 7, 9, Number.NaN]);
  });

  it('keep a one-point spike among a million, at any zoom, in a few points a column', () => {
    const x = new Float64Array(1e6).map((_, i) => i);
    const y = x.map((i) => (i === 500_123 ? 9 : Math.sin(i)));
    for (const reach of [5e5, 1e5, 1e4, 200]) {
      const points = visiblePoints({ x, y }, [5e5 - reach, 5e5 + reach], 800);
      expect(Math.max(...points.y)).toBe(9);
      expect(points.x.length).toBeLessThan(4 * 804);
    }
  });

  it('zoom within the run', () => {
    expect([confine([-2, 3], [0, 10]), confine([8, 12], [0, 10]), confine([-1, 10], [0, 10])]).toEqual([
      [0, 5],
      [6, 10],
      undefined,
    ]);
  });
});

describe('plots', () => {
  it('draw an estimate against the truth, in a band of two deviations', () => {
    const channels = ['temperature', 'temperatureEstimate', 'temperatureDeviation'].map((name) => ({
      name,
      unit: 'K',
    }));
    const plots = timePlots(
      sceneWith(channels, [
        [0, 298.15, 300.15, 2],
        [10, 298.15, 299.15, 0.5],
      ]),
    );
    expect(plots.map(({ title, symbol }) => [title, symbol])).toEqual([
      ['temperature', '°C'],
      ['temperature error', 'K'],
    ]);
    const [claimed, error] = plots[1].series(100);
    expect([claimed.lower.y, error.y, claimed.upper.y]).toEqual([
      [-4, -1],
      [2, 1],
      [4, 1],
    ]);
    const band = plots[0].series(100).find(({ style }) => style === 'band');
    expect([...band.lower.y, ...band.upper.y].map(Math.round)).toEqual([23, 25, 31, 27]);
    expect(plots[0].readings().map(({ text }) => text)).toEqual(['25 °C', '26 ± 1 °C']);
  });

  it('draw a lane for each limit that was ever active', () => {
    const labels = ['none', 'current min', 'voltage max', 'anodePotential min'];
    const [strip] = timePlots(
      sceneWith(
        [{ name: 'activeLimit', labels }],
        [
          [0, 1],
          [4, 1],
          [4, 3],
          [8, 3],
          [8, 0],
          [10, 0],
        ],
      ),
    );
    expect(strip.lanes).toEqual(['current min', 'anodePotential min']);
    expect([2, 6, 9].map((x) => strip.readings({ x })[0].text)).toEqual(['current min', 'anodePotential min', 'none']);
  });

  it('draw a wide vector as a heat map or, if asked, as lines of which the outermost are read', () => {
    const plotOf = (lined) =>
      timePlots(
        sceneWith(
          [{ name: 'v', width: 5 }],
          [
            [0, 0, 0, 0, 0, 0],
            [10, 3, 9, 4, 1, 5],
          ],
          { lined },
        ),
      )[0];
    expect([plotOf([]).heat.scale, plotOf(['v']).series(100).length]).toEqual([[0, 9], 5]);
    expect(
      plotOf(['v'])
        .readings()
        .map(({ name, text }) => `${name} ${text}`),
    ).toEqual(['[3] 1', '[1] 9']);
  });

  it("draw a vector's profile at the slider's time", () => {
    const scene = sceneWith(
      [{ name: 'c', width: 3 }],
      [
        [0, 0, 0, 0],
        [10, 10, 20, 30],
      ],
      { profileTime: 5 },
    );
    const [profile, heat] = profilePlots(scene);
    expect(profile.series(100)[0].y).toEqual([5, 10, 15]);
    expect([heat.heat.scale, heat.readings({ x: 10, y: 1.2 })[0].text]).toEqual([[0, 30], '20']);
  });

  it("draw an x-y scope's y against its x", () => {
    const [plot] = xyPlots(
      sceneWith(
        [{ name: 'loop.x' }, { name: 'loop.y' }],
        [
          [0, 1, 0],
          [1, 0, 1],
          [2, -1, 0],
        ],
      ),
    );
    expect(plot.series(100)).toMatchObject([{ x: array(1, 0, -1), y: array(0, 1, 0) }]);
    expect(plot.readings({ x: 0.1, y: 0.9 })[0].text).toBe('0, 1 at 1 s');
  });
});

describe('measurements', () => {
  it('give the RMSE over the times that the run covers, less missing values', () => {
    const measured = { x: array(1, 2, 3, 99), y: array(4, Number.NaN, -1, 1000) };
    expect(rootMeanSquareError({ x: array(0, 10), y: array(0, 10) }, measured)).toBe(Math.sqrt((3 ** 2 + 4 ** 2) / 2));
  });

  it('go with channels by meaning, name or choice, and never across units', () => {
    const columns = [
      { name: 'Ewe/V', meaning: 'voltage', unit: 'V' },
      { name: 'Strain (%)' },
      { name: 'heat', unit: 'J' },
    ];
    const channels = [['voltageEstimate', 'V'], ['cell.voltage', 'V'], ['voltage', 'V'], ['strain'], ['heat', 'W']].map(
      ([name, unit]) => ({ name, unit, width: 1 }),
    );
    const paired = (...pairs) =>
      channels.map((channel) => columnFor({ table: { columns }, pairs: new Map(pairs) }, channel, channels)?.name);
    expect(paired()).toEqual([undefined, undefined, 'Ewe/V', 'Strain (%)', undefined]);
    expect(paired(['voltage', -1], ['cell.voltage', 0]).slice(1, 3)).toEqual(['Ewe/V', undefined]);
  });
});

it('keeps runs that were asked for, and lets a live run replace the last live run', () => {
  clearResults();
  const traces = { channels: [], time: array(0), signals: {} };
  for (const [id, kept] of [
    ['a', true],
    ['a', false],
    ['b', false],
    ['c', false],
    ['c', true],
    ['d', false],
  ])
    showRun({ id, kept, traces });
  expect(useResults.getState().runs.map(({ id, number, kept }) => [id, number, kept])).toEqual([
    ['d', 3, false],
    ['c', 2, true],
    ['a', 1, true],
  ]);
});

it('finds the way between folders, and free names', () => {
  expect([relativePath('/a/b', '/a/c/d.csv'), relativePath('/', '/d.csv'), relativePath('C:/a', 'D:/d.csv')]).toEqual([
    '../c/d.csv',
    'd.csv',
    'D:/d.csv',
  ]);
  expect(['a.b/run.bdf.csv', 'run', 'my-library/x.json'].map((path) => numbered(path, 2))).toEqual([
    'a.b/run-2.bdf.csv',
    'run-2',
    'my-library/x-2.json',
  ]);
});
