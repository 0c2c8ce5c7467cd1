import { describe, expect, it } from 'vitest';
import { reduceBlock } from '../../workspace/reduction/reduce.ts';
import { driven, largest } from '../reference/cells.ts';
import { scratch } from '../support/command.ts';
import { openDiagram, solveDiagram } from '../support/simulate.ts';

const SLOW = 120_000;
const reduce = (diagram, options, set) => reduceBlock({ ...openDiagram(diagram), set }, options);
const dfn = (cell, params) => driven('dfn', { nx: 6, particle: 'pade', ...params }, cell);
const errorOf = ({ errors }, signal) => errors.find(({ name }) => name === signal).largest;

/** A diagram with a reduction in place of its cell. */
const swapped = (diagram, reduction, params = {}) => ({
  ...diagram,
  subsystems: { small: reduction.diagram },
  blocks: { ...diagram.blocks, cell: { type: 'small', params } },
  record: { voltage: 'cell.voltage' },
});

/** Two lags in series and a third state that nothing drives, with an offset on the output. */
const lags = {
  blocks: {
    input: { type: 'constant' },
    plant: {
      type: 'equations',
      params: {
        inputs: ['u'],
        states: { x: [0, 0, 0] },
        equations: ['der(x) = [u - x[0], x[0] - x[1], -x[2]] / 20', 'y = 2 * x[1] + u + 5'],
      },
    },
  },
  wires: [['input.out', 'plant.u']],
  solver: { stop: 1 },
};

describe('residue grouping', () => {
  const full = dfn('marquis-2019');
  const reduction = reduce(full);

  it(
    'follows the DFN through a whole discharge with 12 states',
    () => {
      const options = { output: { times: Array.from({ length: 17 }, (_, k) => 200 * k + 5) }, solver: { stop: 3205 } };
      const [small, exact] = [swapped(full, reduction), full].map((diagram) => solveDiagram(diagram, options));
      expect([reduction.states, small.stats.unknowns, small.warnings]).toEqual([12, 12, []]);
      expect(largest(Array.from(small.signals.voltage, (value, i) => value - exact.signals.voltage[i]))).toBeLessThan(
        0.01,
      );
      expect(errorOf(reduction, 'voltage')).toBeLessThan(0.003);
      expect(solveDiagram(swapped(full, reduction), { solver: { stop: 9000 } }).stop.kind).toBe('limit');
    },
    SLOW,
  );

  it(
    'keeps its salt where the diffusivity rises as the electrolyte runs low',
    () => {
      const thick = { ...dfn('lg-m50', { nx: 8 }), params: { rate: 2 } };
      const options = { record: { salt: 'cell.electrolyteConcentration' }, solver: { stop: 300 } };
      const [small, exact] = [swapped(thick, reduce(thick)), thick].map(
        (diagram) => solveDiagram(diagram, options).final.salt,
      );
      expect(Math.abs(small.at(-1) - exact.at(-1))).toBeLessThan(100);
    },
    SLOW,
  );

  it(
    'serves as the model of an observer',
    () => {
      const observer = { type: 'ekf', params: { model: { type: 'small', params: { soc: 0.5 } } } };
      const { final } = solveDiagram({
        ...full,
        subsystems: { small: reduction.diagram },
        blocks: { ...full.blocks, observer },
        wires: [...full.wires, ['load.out', 'observer.current'], ['cell.voltage', 'observer.voltage']],
        record: { soc: 'cell.soc', estimate: 'observer.soc' },
        solver: { stop: 300 },
      });
      expect(Math.abs(final.estimate - final.soc)).toBeLessThan(0.02);
    },
    SLOW,
  );

  it('warns when it is used with another cell', () => {
    const { warnings } = solveDiagram({ ...swapped(full, reduction), cell: 'lg-m50' }, { solver: { stop: 1 } });
    expect(warnings.join()).toMatch(/reduced from another cell/);
  });

  it(
    "is made at the block's temperature, state of charge and changed values",
    () => {
      const set = { 'cell.temperature': '5 degC', 'cell.soc': 0.7, 'cell.negative.thickness': '110 um' };
      const linear = reduce(full, { linear: true, orders: { electrodes: 4 } }, set);
      expect(linear.states).toBe(6);
      const run = { solver: { stop: 60 } };
      const exact = solveDiagram(full, { set: { ...set, rate: 0.02 }, ...run }).signals.voltage;
      const small = solveDiagram(swapped(full, linear), { set: { rate: 0.02 }, ...run }).signals.voltage;
      expect(Math.abs(small.at(-1) - exact.at(-1))).toBeLessThan(1e-4);
    },
    SLOW,
  );
});

describe('learning', () => {
  it('recovers a linear block, and keeps only the modes that move', () => {
    const reduction = reduce(lags, { method: 'dmd', outputs: ['y'] });
    expect(reduction.states).toBe(2);
    expect(reduction.parts[0].spectralRadius).toBeCloseTo(Math.exp(-1 / 20), 4);
    expect(errorOf(reduction, 'y')).toBeLessThan(1e-8);
  });

  it('says when what it learned is unstable', () => {
    const growing = { inputs: ['u'], states: { x: 0 }, equations: ['der(x) = u + x / 500'] };
    const diagram = { ...lags, blocks: { ...lags.blocks, plant: { type: 'equations', params: growing } } };
    expect(reduce(diagram, { method: 'dmd' }).warnings.join()).toMatch(/"x" are unstable/);
  });
});

it.each([
  [lags, {}, /is for cells/],
  [lags, { method: 'svd' }, /no method "svd"/],
  [lags, { method: 'dmd', block: 'plants' }, /no block "plants"/],
  [lags, { method: 'dmd', block: 'input' }, /no states/],
  [lags, { method: 'dmd', linear: true }, /belongs to the method "residue-grouping"/],
  [lags, { method: 'dmd', sampleTime: 0 }, /sample time must be above 0/],
  [lags, { method: 'dmd', trials: [{ durations: 5 }] }, /No state moved/],
  [driven('spm'), { orders: { electrodes: 3, negative: 2 } }, /no part "negative"/],
  [driven('spm'), { orders: 99 }, /1 to 12 modes/],
  [driven('spm'), { poles: { negative: [-1, 0] } }, /below 0/],
  [driven('spm'), { bandwidth: -1 }, /bandwidth/],
])('refuses case %#', (diagram, options, message) => {
  expect(() => reduce(diagram, options)).toThrow(message);
});

it('cellwire reduce writes a file that a diagram can use, and keeps its input', () => {
  const user = {
    ...lags,
    blocks: { ...lags.blocks, plant: { type: 'small.json' } },
    record: { y: 'plant.y' },
    solver: { stop: 900 },
  };
  const { cellwire } = scratch({ 'lags.json': lags, 'user.json': user });
  const { status, stdout } = cellwire(
    'reduce',
    'lags.json',
    '--method',
    'dmd',
    '--order',
    'x=2',
    '--out',
    'small.json',
  );
  expect([status, stdout]).toEqual([0, expect.stringMatching(/Wrote small.json, with 2 states/)]);
  expect(JSON.parse(cellwire('run', 'user.json', '--json').stdout).final.y).toBeCloseTo(8, 6);
  expect(cellwire('reduce', 'lags.json', '--method', 'dmd', '--out', 'lags.json').status).toBe(2);
}, 300_000);
