import fc from 'fast-check';
import { expect, it } from 'vitest';
import { displayUnit, groupChannels, plotResult, renderFigure, TimePlot } from '../../formats/plot/index.ts';
import { createScale } from '../../formats/plot/scale.ts';

const labelsOf = (range, axis = {}) =>
  createScale({ label: '', ...axis }, range, [0, 500], 100).ticks.flatMap(({ label }) => label ?? []);
const textsOf = (svg) => [...svg.matchAll(/<text[^>]*>([^<]*)/g)].map(([, text]) => text);
/** The points of the first curve, in stretches. */
const curveOf = (svg) =>
  /<svg x[^m][^>]*><path d="M([^"]*)/
    .exec(svg)[1]
    .split('M')
    .map((stretch) => stretch.split(' ').map((point) => point.split(',').map(Number)));
const lineFigure = (x, y, panel = {}) =>
  renderFigure({ panels: [{ x: { label: 'x' }, y: { label: 'y' }, series: [{ x, y }], ...panel }] });

it('puts ticks on round numbers', () => {
  expect(labelsOf([2.47, 4.23])).toEqual(['2.5', '3.0', '3.5', '4.0']);
  expect(labelsOf([-0.21, 0.31])).toEqual(['−0.2', '−0.1', '0.0', '0.1', '0.2', '0.3']);
  expect(labelsOf([0, 2.2e-14])).toEqual(['0', '5×10⁻¹⁵', '1×10⁻¹⁴', '1.5×10⁻¹⁴', '2×10⁻¹⁴']);
  expect(labelsOf([-2, 2], { log: true })).toEqual(['0.01', '0.1', '1', '10', '100']);
});

it.each([
  ['s', 600, 's', 600],
  ['s', 3600, 'min', 60],
  ['s', 36_000, 'h', 10],
  ['K', 300, '°C', 26.85],
  ['K', 4, 'K', 4],
  ['V', 0.004, 'mV', 4],
  ['C', 18_000, 'Ah', 5],
  ['mol/m3', 1000, 'mol/m³', 1000],
])('shows %s up to %d in %s', (unit, largest, symbol, shown) => {
  expect(displayUnit(unit, largest).symbol).toBe(symbol);
  expect(displayUnit(unit, largest).convert(largest)).toBeCloseTo(shown, 10);
});

it('shares a panel between views of one quantity', () => {
  const units = {
    soc: '1',
    voltage: 'V',
    socEstimate: undefined,
    socError: '1',
    anodePotential: 'V',
    voltageSpm: 'V',
    temperature: 'K',
    ambient: 'K',
  };
  const groups = groupChannels(Object.entries(units).map(([name, unit]) => ({ name, unit, width: 1 })));
  expect(groups.map((group) => group.map(({ name }) => name).join())).toEqual([
    'soc,socEstimate',
    'voltage,voltageSpm',
    'socError',
    'anodePotential',
    'temperature,ambient',
  ]);
});

it('keeps a spike and a gap of one row in a million, in bounded memory', () => {
  const plot = new TimePlot([{ name: 'x', width: 1 }]);
  const special = { 123457: 9, 654321: Number.NaN };
  for (let first = 0; first < 1e6; first += 1000) {
    const values = new Float64Array(2000);
    for (let i = 0; i < 1000; i++) values.set([first + i, special[first + i] ?? Math.sin(i)], 2 * i);
    plot.add({ count: 1000, values });
  }
  const [{ x, y }] = plot.figure().panels[0].series;
  expect(x.length).toBeLessThan(40_000);
  expect(y).toContain(9);
  const stretches = curveOf(plot.svg());
  expect(stretches).toHaveLength(2);
  expect(stretches.flat().length).toBeLessThan(6500);
});

it("draws an estimate's deviation as a band, a wide vector by its edges, and cases by name", () => {
  const plot = new TimePlot([
    { name: 'socEstimate', width: 1 },
    { name: 'socDeviation', width: 1 },
    { name: 'c', width: 10 },
    { name: 'limit', width: 1, labels: ['none', 'voltage max'] },
  ]);
  plot.add({ count: 1, values: Float64Array.of(0, 0.5, 0.125, 3, -4, 3, 3, 8, 3, 3, 3, 3, 3, 1) });
  const bands = plot
    .figure()
    .panels.slice(0, 2)
    .map(({ series: [{ lower, upper }] }) => [lower.y[0], upper.y[0]]);
  expect(bands).toEqual([
    [0.25, 0.75],
    [-4, 8],
  ]);
  expect(textsOf(plot.svg())).toEqual(expect.arrayContaining(['±2σ', 'c[0]', '[9]', 'voltage max']));
});

it('draws a square as a square on equal axes', () => {
  const [[a, b, c]] = curveOf(lineFigure([0, 1, 1], [0, 0, 1], { equalAxes: true }));
  expect(b[0] - a[0]).toBeCloseTo(b[1] - c[1], 0);
});

it("keeps users' text as text", () => {
  const name = '<script>&"\u0001';
  const svg = plotResult(
    { channels: [{ name, unit: '<b>', width: 1 }], time: [0], signals: { [name]: [1] } },
    { title: name },
  );
  expect(svg).not.toMatch(/<script|<b>|&"/);
  expect(svg).not.toContain('\u0001');
  expect(textsOf(svg)).toContain('&#60;script&#62;&#38;&#34; ');
});

it('draws any numbers at finite places', () => {
  const points = fc.array(fc.tuple(fc.double(), fc.double()), { maxLength: 4 });
  const property = fc.property(points, fc.boolean(), (list, log) => {
    const svg = lineFigure(
      list.map(([x]) => x),
      list.map(([, y]) => y),
      { y: { label: 'y', log } },
    );
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
    expect(svg.length).toBeLessThan(20_000);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
