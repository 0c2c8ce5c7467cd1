import { lastValueFrom, take, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { fit } from '../../runtime/analysis/fit/fit.ts';
import { fitArrhenius } from '../../runtime/analysis/fit/laws.ts';
import { simplify } from '../../runtime/analysis/fit/waveform.ts';
import { normalQuantile, studentQuantile } from '../../runtime/analysis/statistics.ts';
import { runFit, tableOf } from '../support/fit.ts';
import { openDiagram, solveDiagram } from '../support/simulate.ts';

const steps = (count, step) => Array.from({ length: count }, (_, i) => i * step);

const equations = (params, lines, states = {}) => ({
  params,
  blocks: { m: { type: 'equations', params: { states, equations: lines } } },
  record: { y: 'm.y' },
});
const curve = (f, options, time = steps(41, 0.1)) => tableOf({ time, signals: { y: time.map(f) } }, ['y'], options);

const decay = equations({ a: 1, k: 5 }, ['der(x) = -k * x', 'y = a * x'], { x: 1 });
const decayFit = {
  data: [{ name: 'decay', table: curve((t) => 3 * Math.exp(-0.7 * t)) }],
  free: [
    { name: 'a', low: 0, high: 10 },
    { name: 'k', low: 0.01, high: 100 },
  ],
};
const line = equations({ a: 0, b: 0 }, ['y = a + b * t']);
const lineFree = ['a', 'b'].map((name) => ({ name, low: -50, high: 50 }));

describe('searches', () => {
  it.each([
    ['lm', 1e-4],
    ['swarm', 0.01],
    ['genetic', 0.03],
    [['genetic', 'lm'], 1e-4],
  ])('%s finds a decay', async (method, tolerance) => {
    const { params } = await runFit(decay, { ...decayFit, method, population: 20, iterations: 40 });
    expect(Math.abs(params.a / 3 - 1)).toBeLessThan(tolerance);
    expect(Math.abs(params.k / 0.7 - 1)).toBeLessThan(tolerance);
  });

  it.each(['swarm', 'genetic'])('%s repeats for a seed, and differs for another', async (method) => {
    const [a, b, c] = await Promise.all(
      [1, 1, 2].map((seed) => runFit(decay, { ...decayFit, method, seed, population: 6, iterations: 3 })),
    );
    expect(a.params).toEqual(b.params);
    expect(a.params).not.toEqual(c.params);
  });

  it('a swarm leaves the valley that Levenberg-Marquardt stays in', async () => {
    const wave = equations({ w: 1 }, ['y = sin(w * t)']);
    const options = {
      data: [{ name: 'wave', table: curve((t) => Math.sin(9 * t)) }],
      free: [{ name: 'w', low: 0, high: 12 }],
    };
    expect((await runFit(wave, options)).rmse).toBeGreaterThan(0.5);
    expect((await runFit(wave, { ...options, method: ['swarm', 'lm'], iterations: 10 })).params.w).toBeCloseTo(9, 6);
  });

  it.each(['lm', 'swarm', 'genetic'])('%s goes on past values that cannot be solved, its start too', async (method) => {
    const rooted = equations({ k: -1 }, ['der(x) = -sqrt(k) * x', 'y = 3 * x'], { x: 1 });
    const free = [{ name: 'k', low: -4, high: 2 }];
    const { params, failures } = await runFit(rooted, { ...decayFit, free, method, population: 12, iterations: 20 });
    expect(failures).toBeGreaterThan(0);
    expect(params.k).toBeCloseTo(0.49, 1);
  });

  it('says why, when nothing can be solved', async () => {
    const rooted = equations({ k: -1 }, ['y = sqrt(k)']);
    await expect(runFit(rooted, { ...decayFit, free: [{ name: 'k', low: -4, high: -1 }] })).rejects.toThrow(
      /No values that the fit tried/,
    );
  });

  it('stops on a bound, and fits the rest around it', async () => {
    const data = [{ name: 'line', table: curve((t) => 1 + 2 * t) }];
    const { estimates } = await runFit(line, { data, free: [lineFree[0], { name: 'b', low: -1, high: 1.5 }] });
    expect(estimates[1]).toMatchObject({ value: 1.5, bound: 'high', interval: undefined });
    expect(estimates[0].value).toBeCloseTo(2, 3);
  });

  it('reports progress, and ends when it is cancelled', async () => {
    const events = await lastValueFrom(
      fit(openDiagram(decay), { ...decayFit, method: 'swarm', iterations: 1e9 }).pipe(take(40), toArray()),
    );
    expect(events.at(-1)).toMatchObject({ type: 'progress', iteration: 2, evaluations: 40 });
    expect(events.at(-1).cost).toBeLessThanOrEqual(events[0].cost);
  });

  it('finds its way from a start whose run ends long before the data', async () => {
    const table = tableOf(solveDiagram('diagrams/ecm-pulses.json', { set: { 'cell.capacity': '6 Ah' } }), [
      'current',
      'voltage',
    ]);
    const free = [{ name: 'cell.capacity', low: '1 Ah', high: '9 Ah' }];
    const { params, warnings } = await runFit('diagrams/ecm-pulses.json', {
      set: { 'cell.capacity': '2 Ah' },
      data: [{ name: 'pulses', table }],
      free,
    });
    expect([params['cell.capacity'] / 3600, warnings]).toEqual([expect.closeTo(6, 3), []]);
  });

  it('takes differences through a sampled block', async () => {
    const sampled = {
      params: { g: 1 },
      blocks: {
        m: { type: 'equations', params: { equations: ['y = g * (1 + t)'] } },
        hold: { type: 'hold', params: { sampleTime: 1 } },
      },
      wires: [['m.y', 'hold.in']],
      record: { y: 'hold.out' },
    };
    const data = [{ name: 'stairs', table: curve((t) => 4 * (1 + Math.floor(t)), {}, steps(12, 0.25)) }];
    expect((await runFit(sampled, { data, free: [{ name: 'g', low: 0, high: 9 }] })).params.g).toBeCloseTo(4, 6);
  });
});

describe('uncertainty', () => {
  it('has the quantiles of the tables', () => {
    expect([0.5, 0.975, 1e-6].map((chance) => normalQuantile(chance).toFixed(6))).toEqual([
      '0.000000',
      '1.959964',
      '-4.753424',
    ]);
    expect([5, 30].map((degrees) => studentQuantile(0.975, degrees).toFixed(2))).toEqual(['2.57', '2.04']);
  });

  it("gives a straight line the textbook's intervals and correlation", async () => {
    const time = steps(12, 1);
    const y = time.map((t) => 1 + 2 * t + (t % 2 ? 0.3 : -0.3));
    const { estimates, correlation } = await runFit(line, {
      data: [{ name: 'line', table: curve((t) => y[t], {}, time) }],
      free: lineFree,
    });
    const spread = time.reduce((total, t) => total + (t - 5.5) ** 2, 0);
    const slope = time.reduce((total, t) => total + (t - 5.5) * y[t], 0) / spread;
    const variance = time.reduce((total, t) => total + (12 + slope * (t - 5.5) - y[t]) ** 2, 0) / 10;
    const [low, high] = estimates[1].interval;
    expect(estimates[1].value).toBeCloseTo(slope, 4);
    expect((high - low) / 2).toBeCloseTo(2.2281 * Math.sqrt(variance / spread), 4);
    expect(correlation[0][1]).toBeCloseTo(-5.5 / Math.sqrt(spread / 12 + 5.5 ** 2), 6);
  });

  it('covers the truth about 95 times in 100', async () => {
    const time = steps(200, 0.02);
    const data = steps(200, 1).map((seed) => ({
      name: `${seed}`,
      table: curve((t) => 1 + 2 * t, { noise: { y: 0.5 }, seed }, time),
    }));
    let hits = 0;
    for (let k = 0; k < data.length; k += 10) {
      const { estimates } = await runFit(line, {
        data: data.slice(k, k + 10),
        free: lineFree.map((free) => ({ ...free, each: true })),
      });
      hits += estimates.filter(({ name, interval }) => name === 'b' && interval[0] < 2 && interval[1] > 2).length;
    }
    // Three standard deviations of the count to each side.
    expect(Math.abs(hits - 190)).toBeLessThan(10);
  });

  it('names the parameters that cannot be told apart, and those with no effect', async () => {
    const product = equations({ a: 1, b: 1, k: 1, idle: 1 }, ['der(x) = -k * x', 'y = a * b * x'], { x: 1 });
    const free = ['a', 'b', 'k', 'idle'].map((name) => ({ name, low: 0.1, high: 10 }));
    const { params, confounded, estimates, warnings, correlation } = await runFit(product, { ...decayFit, free });
    expect(params.a * params.b).toBeCloseTo(3, 4);
    expect(confounded).toEqual([['a', 'b']]);
    expect(correlation[0][1]).toBeCloseTo(-1, 4);
    expect(estimates.map(({ interval }) => Boolean(interval))).toEqual([false, false, true, false]);
    expect(warnings).toEqual(['"idle" has no effect on what is compared.']);
  });

  it('brings four DFN parameters back from a factor of 3 off, within their intervals', async () => {
    const truth = {
      'cell.negative.diffusivity': 3.3e-14,
      'cell.positive.diffusivity': 4e-15,
      'cell.negative.rateConstant': 7.036788051e-6,
      'cell.electrolyte.diffusivity.scale': 1,
    };
    const mesh = { 'cell.nx': 8, 'cell.nr': 8 };
    const protocol = [
      'Discharge at 1.5C for 15 minutes',
      'Rest for 10 minutes',
      'Discharge at 1C until 2.8 V',
      'Rest for 20 minutes',
    ];
    const run = solveDiagram('diagrams/dfn-discharge.json', { set: { ...mesh, 'cycler.steps': protocol } });
    const off = Object.entries(truth).map(([name, value], k) => [name, value * (k % 2 ? 3 : 1 / 3)]);
    const { estimates, rmse, confounded } = await runFit('diagrams/dfn-discharge.json', {
      set: { ...mesh, ...Object.fromEntries(off) },
      data: [{ name: 'synthetic', table: tableOf(run, ['current', 'voltage'], { noise: { voltage: 0.002 } }) }],
      free: Object.entries(truth).map(([name, value]) => ({ name, low: value / 10, high: value * 20 })),
    });
    expect(rmse).toBeCloseTo(0.002, 3);
    expect(confounded).toEqual([]);
    for (const { name, interval } of estimates) {
      expect(interval[0], name).toBeLessThan(truth[name]);
      expect(interval[1], name).toBeGreaterThan(truth[name]);
      expect(interval[1] / interval[0], name).toBeLessThan(1.15);
    }
  });
});

describe('stages and conditions', () => {
  it('fits each stage to its own signals and data, from where the last one ended', async () => {
    const both = { ...equations({ a: 0, b: 0 }, ['y = a * t', 'z = a + b']), record: { y: 'm.y', z: 'm.z' } };
    const time = steps(5, 1);
    const table = (slope) =>
      tableOf({ time, signals: { y: time.map((t) => slope * t), z: time.map(() => 10) } }, ['y', 'z']);
    const { params } = await runFit(both, {
      data: [2, 4].map((slope) => ({ name: `slope ${slope}`, table: table(slope) })),
      free: lineFree,
      stages: [{ free: ['a'], signals: ['y'], data: ['slope 4'] }, { free: ['b'] }],
    });
    expect([params.a, params.b]).toEqual([expect.closeTo(4, 5), expect.closeTo(6, 2)]);
  });

  it('weighs signals by their noise, and leaves data that judges out of the search', async () => {
    const both = { ...equations({ a: 0 }, ['y = a', 'z = a']), record: { y: 'm.y', z: 'm.z' } };
    const table = (y, z) => tableOf({ time: [0, 1], signals: { y: [y, y], z: [z, z] } }, ['y', 'z']);
    const { params, comparisons } = await runFit(both, {
      data: [
        { name: 'fitted', table: table(0, 5) },
        { name: 'judge', table: table(30, 30), validate: true },
      ],
      free: [lineFree[0]],
      signals: [
        { name: 'y', noise: 1 },
        { name: 'z', noise: 2 },
      ],
    });
    expect(params.a).toBeCloseTo(1, 2);
    expect(comparisons[2]).toMatchObject({ data: 'judge', validate: true, rmse: expect.closeTo(29, 2) });
  });

  it('makes a table and an Arrhenius law, beside a shared parameter', async () => {
    const rate = (kelvin) => 0.7 * Math.exp((40_000 / 8.314462618) * (1 / 298.15 - 1 / kelvin));
    const data = [45, 5, 25].map((celsius) => ({
      name: `${celsius}`,
      conditions: { chamber: `${celsius} degC` },
      table: curve((t) => 3 * Math.exp(-rate(celsius + 273.15) * t)),
    }));
    const free = [decayFit.free[0], { ...decayFit.free[1], each: true }];
    const { tables, arrhenius, set } = await runFit(decay, { data, free, over: ['chamber'] });
    expect(set).toEqual({ a: expect.closeTo(3, 4) });
    expect(tables.k.x).toEqual([278.15, 298.15, 318.15]);
    expect(tables.k.y).toEqual(tables.k.x.map((kelvin) => expect.closeTo(rate(kelvin), 4)));
    expect(arrhenius.k.activationEnergy).toBeCloseTo(40_000, -1);
    const law = { ...equations({ T: '35 degC' }, [`y = ${arrhenius.k.expression}`]), solver: { stop: 0 } };
    expect(solveDiagram(law).final.y).toBeCloseTo(rate(308.15), 4);
  });

  it('makes a table of two axes', async () => {
    const sloped = equations({ a: 0, b: 0 }, ['y = a + b * t']);
    const data = [2, 1].flatMap((b) =>
      [10, 20, 30].map((c) => ({
        name: `${b} ${c}`,
        set: { b },
        conditions: { c },
        table: curve((t) => b + c + b * t),
      })),
    );
    const { tables } = await runFit(sloped, { data, free: [{ ...lineFree[0], each: true }], over: ['b', 'c'] });
    expect(tables.a).toMatchObject({ x: [1, 2], y: [10, 20, 30] });
    expect(tables.a.z.flat()).toEqual([11, 21, 31, 12, 22, 32].map((value) => expect.closeTo(value, 6)));
  });

  it('has the activation energy of two points in closed form', () => {
    expect(fitArrhenius([300, 310], [1, 2]).activationEnergy).toBeCloseTo((8.314462618 * Math.LN2 * 300 * 310) / 10, 3);
  });
});

describe('a measured current', () => {
  const charge = (times, values) =>
    times.reduce((total, t, i) => total + (i && ((t - times[i - 1]) * (values[i] + values[i - 1])) / 2), 0);

  it("sheds the meter's noise, and keeps its charge", () => {
    const time = Float64Array.from(steps(2000, 1));
    const value = time.map((t) => (t < 1000 ? 5 + 0.001 * Math.sin(t * t) : 5 * Math.exp((1000 - t) / 200)));
    const pieces = simplify(time, value, 'linear');
    const spans = pieces.map((piece, k) => (pieces[k + 1]?.time ?? 1999) - piece.time);
    expect(pieces.length).toBeLessThan(30);
    expect(
      pieces.reduce((total, piece, k) => total + (piece.value + (piece.slope * spans[k]) / 2) * spans[k], 0),
    ).toBeCloseTo(charge([...time], value), 8);
  });

  it('jumps between level stretches, and ramps elsewhere', () => {
    const shape = (list, interpolation) =>
      simplify(Float64Array.from(list.keys()), Float64Array.from(list), interpolation).map(
        ({ time, value, slope }) => `${value} + ${slope} t from ${time}`,
      );
    expect(shape([0, 0, 4, 4])).toEqual(['0 + 0 t from 0', '4 + 0 t from 2']);
    expect(shape([0, 0, 4, 4], 'linear')).toEqual(['0 + 0 t from 0', '0 + 4 t from 1', '4 + 0 t from 2']);
    expect(shape([0, 1, 4])).toEqual(['0 + 1 t from 0', '1 + 3 t from 1', '4 + 0 t from 2']);
    expect(shape([0, 1, 2], 'hold')).toEqual(['0 + 0 t from 0', '1 + 0 t from 1', '2 + 0 t from 2']);
  });

  it("drives a circuit in the cycler's place, whose lists and formulas can be free", async () => {
    const time = steps(120, 1);
    const current = time.map((t) => (t >= 10 && t < 50 ? 4 : 0));
    const pair = (t) => 4 * 0.015 * (1 - Math.exp(-Math.max(t, 0) / 12));
    const voltage = time.map((t) => 3.7 - 0.02 * current[t] - pair(t - 10) + pair(t - 50));
    const { set, rmse } = await runFit('diagrams/ecm-pulses.json', {
      set: {
        'cell.ocv': 3.7,
        'cell.hysteresis': 0,
        'cell.resistances': ['1 mOhm'],
        'cell.timeConstants': [3],
        'cycler.repeat': 1,
      },
      data: [{ name: 'pulse', table: tableOf({ time, signals: { current, voltage } }, ['current', 'voltage']) }],
      free: [
        { name: 'cell.resistance', low: '1 mOhm', high: '0.1 Ohm' },
        { name: 'cell.resistances[0]', low: 1e-4, high: 0.1 },
        { name: 'cell.timeConstants[0]', low: 1, high: '2 min' },
      ],
    });
    expect(rmse).toBeLessThan(2e-6);
    expect(set).toEqual({
      'cell.resistance': expect.closeTo(0.02, 5),
      'cell.resistances': [expect.closeTo(0.015, 5)],
      'cell.timeConstants': [expect.closeTo(12, 2)],
    });
  });
});

it.each([
  [{ free: [] }, /No parameter is free/],
  [{ free: [{ name: 'kk', low: 0, high: 1 }] }, /no parameter "kk". Did you mean "k"/],
  [{ free: [{ name: 'k', low: 2, high: 1 }] }, /parameter "k": Its lower bound, 2, must be below/],
  [{ free: [{ name: 'k', low: 0, high: 1, scale: 'log' }] }, /log scale needs bounds above 0/],
  [{ free: [decayFit.free[0], decayFit.free[0]] }, /"a" is named twice/],
  [{ method: 'swarn' }, /Did you mean "swarm"/],
  [{ signals: [{ name: 'z' }] }, /records no single value called "z"/],
  [{ stages: [{ free: ['c'] }] }, /no free parameter "c"/],
  [{ over: ['T'] }, /free for each condition/],
  [{ data: [{ ...decayFit.data[0], from: 100 }] }, /decay: There are no rows to compare/],
  [
    { data: [{ name: 'other', table: tableOf({ time: [0, 1], signals: { q: [1, 2] } }, ['q']) }] },
    /signals are "y", and the columns "q"/,
  ],
])('a fit refuses bad options, case %#', async (options, message) => {
  await expect(runFit(decay, { ...decayFit, ...options })).rejects.toThrow(message);
});
