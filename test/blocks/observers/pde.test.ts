import { describe, expect, it } from 'vitest';
import { Kernel } from '../../../blocks/observers/pde/kernel.ts';
import { largest } from '../../papers/paper.ts';
import { compileDiagram, solveDiagram } from '../../support/simulate.ts';
import { besselGain } from './sphere.ts';

const spm = (soc, params = {}) => ({ type: 'cell/spm', params: { soc, nr: 10, ...params } });

const watch = (type, params = {}, { cell = 'lg-m50', plant = spm(0.7), sensor = {} } = {}) => ({
  cell,
  blocks: {
    load: {
      type: 'profile',
      params: {
        times: [0, 20, 50, 70, 100],
        values: [1.5, 0, -1, 0.5, 0],
        interpolation: 'hold',
        scale: 'cell.oneC',
        repeat: 15,
      },
    },
    cell: plant,
    sensor: { type: 'sensor', params: { noise: '2 mV', timing: 'now', ...sensor } },
    observer: { type, params: { model: spm(0.5), ...params } },
  },
  wires: [
    ['load.value', 'cell.current'],
    ['load.value', 'observer.current'],
    ['cell.voltage', 'sensor.in'],
    ['sensor.out', 'observer.voltage'],
  ],
  record: { soc: 'cell.soc', estimate: 'observer.soc' },
  output: { every: 10 },
});

it.each([-0.5, -5, -40])('the kernel sums to the Bessel gain at lambda %f', (lambda) => {
  const kernel = new Kernel();
  kernel.design(lambda, [1]);
  for (const radius of [0, 0.5, 0.9]) expect(kernel.interior(radius) / besselGain(lambda, radius)).toBeCloseTo(1, 8);
});

describe.each(['pde-observer', 'adaptive-pde-observer', 'interval-pde-observer'])('%s', (type) => {
  it.each(['lg-m50', 'ecker-2015'])('finds the charge of %s untuned, with readings lost', (cell) => {
    const { final, warnings } = solveDiagram(watch(type, {}, { cell, sensor: { dropout: 0.1 } }));
    expect(warnings).toEqual([]);
    expect(Math.abs(final.estimate - final.soc)).toBeLessThan(type === 'adaptive-pde-observer' ? 0.04 : 0.01);
  });

  it('goes on from a saved state as if it had not stopped', () => {
    const simulation = compileDiagram(watch(type));
    const solver = { method: 'rk4', step: 0.5 };
    const run = simulation.start({ solver });
    run.advanceTo(60.5);
    const resumed = simulation.start({ solver, from: JSON.parse(JSON.stringify(run.snapshot())) });
    for (const each of [run, resumed]) each.advanceTo(90);
    expect(resumed.read('estimate')).toBeCloseTo(run.read('estimate'), 10);
  });

  it('stays in range under readings that no state explains', () => {
    const diagram = { ...watch(type, {}, { sensor: { bias: 5 } }), record: { state: 'observer.state' } };
    const { state } = solveDiagram(diagram, { solver: { stop: 300 } }).signals;
    expect(largest(state.map((value) => value - 0.5))).toBeLessThan(0.55);
  });
});

it('corrects either electrode on a graded mesh, and conserves lithium', () => {
  const particle = { type: 'finite-volume', params: { spacing: 'graded' } };
  const estimated = ['soc', 'positiveParticle.soc'];
  const params = { model: spm(0.5, { particle }), electrode: 'positive', otherSurface: 'estimated', estimated };
  const diagram = watch('pde-observer', params, { plant: spm(0.7, { particle }) });
  const { final } = solveDiagram(diagram, { record: { ...diagram.record, positive: 'observer.positiveParticleSoc' } });
  expect(final.estimate).toBeCloseTo(final.positive, 6);
  expect(Math.abs(final.estimate - final.soc)).toBeLessThan(0.01);
});

it.each([
  [{ model: 'cell/ecm' }, /no block named "negativeParticle"/],
  [{ model: { type: 'cell/dfn', params: { nx: 2, nr: 3 } } }, /more than one particle/],
  [{ model: spm(0.5, { particle: 'pade' }) }, /not made of shells/],
  [{ measured: ['voltage', 'temperature'] }, /one scalar signal/],
  [{ diffusionRange: [1.1, 1.2] }, /with 1 inside it/],
])('refuses %o', (params, message) => {
  expect(() => solveDiagram(watch('interval-pde-observer', params))).toThrow(message);
});
