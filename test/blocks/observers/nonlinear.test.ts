import { describe, expect, it } from 'vitest';
import { Factor } from '../../../blocks/observers/factor.ts';
import { centralDifference, SigmaTransform, unscented } from '../../../blocks/observers/sigma-points.ts';
import { createRandom } from '../../../core/index.ts';
import { compileDiagram, solveDiagram } from '../../support/simulate.ts';
import { replayer } from './replay.ts';

const FILTERS = ['ekf', 'ukf', 'cdkf', 'enkf', 'particle-filter'];

const pendulum = (angle, speed) => ({
  type: 'equations',
  params: {
    inputs: ['torque'],
    states: { angle, speed },
    equations: ['der(angle) = speed', 'der(speed) = torque - 9.81 * sin(angle) - 0.1 * speed'],
  },
});

const swing = (type, params = {}) => ({
  blocks: {
    push: { type: 'constant', params: { value: 1 } },
    plant: pendulum(1.5, 0),
    sensor: { type: 'sensor', params: { noise: 0.01, sampleTime: 0.02, timing: 'now', dropout: 0.1 } },
    observer: { type, params: { model: pendulum(1, 0.5), measured: 'angle', sampleTime: 0.02, ...params } },
  },
  wires: [
    ['push.out', 'plant.torque'],
    ['push.out', 'observer.torque'],
    ['plant.angle', 'sensor.in'],
    ['sensor.out', 'observer.angle'],
  ],
  record: { speed: 'plant.speed', estimate: 'observer.speed', deviation: 'observer.speedDeviation' },
  solver: { stop: 4 },
});

describe.each([...FILTERS, 'luenberger'])('%s on a pendulum', (type) => {
  const simulation = compileDiagram(swing(type, type === 'luenberger' ? { timeConstant: 0.3 } : {}));

  it('finds the speed from the angle, untuned', () => {
    const { speed, estimate, deviation } = simulation.solve().final;
    expect(Math.abs(estimate - speed)).toBeLessThan(4 * deviation);
    expect(deviation).toBeLessThan(0.03);
  });

  it('goes on from a saved state as if it had not stopped', () => {
    const run = simulation.start({ solver: { method: 'rk4', step: 0.01 } });
    run.advanceTo(0.51);
    const saved = JSON.parse(JSON.stringify(run.snapshot()));
    run.advanceTo(1);
    const resumed = simulation.start({ solver: { method: 'rk4', step: 0.01 }, from: saved });
    resumed.advanceTo(1);
    expect(resumed.read('estimate')).toBeCloseTo(run.read('estimate'), 10);
  });
});

describe.each([...FILTERS.map((type) => [type, {}]), ['enkf', { update: 'dual' }]])('%s %o', (type, params) => {
  it('estimates a parameter, through an algebraic unknown', () => {
    const tank = {
      params: { leak: 0.3 },
      inputs: { inflow: {} },
      outputs: { level: {} },
      blocks: {
        tank: {
          type: 'equations',
          params: {
            inputs: ['inflow'],
            states: { level: 1 },
            unknowns: { outflow: 0.3 },
            equations: ['der(level) = inflow - outflow', '0 = outflow + outflow^3 - leak * level'],
          },
        },
      },
      wires: [
        ['inputs.inflow', 'tank.inflow'],
        ['tank.level', 'outputs.level'],
      ],
    };
    const { final } = solveDiagram({
      subsystems: { tank },
      blocks: {
        tap: { type: 'constant', params: { value: 0.8 } },
        plant: { type: 'tank', params: { leak: 0.4 } },
        sensor: { type: 'sensor', params: { noise: 0.01, sampleTime: 0.25, timing: 'now' } },
        observer: { type, params: { model: 'tank', parameters: 'leak', sampleTime: 0.25, ...params } },
      },
      wires: [
        ['tap.out', 'plant.inflow'],
        ['tap.out', 'observer.inflow'],
        ['plant.level', 'sensor.in'],
        ['sensor.out', 'observer.level'],
      ],
      record: { leak: 'observer.leak', deviation: 'observer.leakDeviation' },
      solver: { stop: 15 },
    });
    expect(Math.abs(final.leak - 0.4)).toBeLessThan(4 * final.deviation);
    expect(final.deviation).toBeLessThan(0.002);
  });
});

const still = (equations, states = { x: 0.5 }) => ({ type: 'equations', params: { states, equations } });

describe.each([...FILTERS, 'luenberger'])('%s with bounds', (type) => {
  it('stops at a bound, however far past it the readings are', () => {
    const params = { model: still(['der(x) = 0']), initialDeviation: 0.2, min: { x: 0 }, max: { x: 0.8 } };
    const run = replayer({ type, params }, { x: 1 }, ['state'])({ x: new Array(30).fill(5) });
    expect(Math.max(...run.state.flat())).toBeLessThanOrEqual(0.8 + 1e-12);
    expect(run.state[29][0]).toBeGreaterThan(0.75);
  });
});

describe('an iterated correction', () => {
  const correct = (iterations) => {
    const model = still(['der(x) = 0', 'y = exp(5 * x)'], { x: 0 });
    const params = { model, measured: 'y', timing: 'corrected', measurementNoise: 1e-4, iterations };
    return replayer({ type: 'ekf', params }, { y: 1 }, ['x'])({ y: [Math.exp(2.5)] }).x[0][0];
  };

  it('reaches the truth where a single one follows the tangent', () => {
    expect(correct(1)).toBeCloseTo((Math.exp(2.5) - 1) / 5, 6);
    expect(correct(10)).toBeCloseTo(0.5, 6);
  });
});

describe('adaptation', () => {
  it('forgets one wild reading', () => {
    const random = createRandom(3);
    const x = Array.from({ length: 200 }, () => 0.5 + 0.01 * random.normal()).with(50, 1e6);
    const params = { model: still(['der(x) = 0']), adaptation: 0.01, min: { x: 0.49 }, max: { x: 0.51 } };
    const { measurementNoise } = replayer({ type: 'ekf', params }, { x: 1 }, ['measurementNoise'])({ x });
    expect(measurementNoise[199][0]).toBeLessThan(0.02);
  });

  it.each(['ekf', 'enkf'])('%s finds the true noise, and follows it when it grows tenfold', (type) => {
    const random = createRandom(3);
    const x = Array.from({ length: 1600 }, (_, k) => 0.5 + (k < 800 ? 0.02 : 0.2) * random.normal());
    const params = { model: still(['der(x) = 0']), adaptation: 0.01 };
    const { measurementNoise } = replayer({ type, params }, { x: 1 }, ['measurementNoise'])({ x });
    expect(measurementNoise[799][0] / 0.02).toSatisfy((ratio) => Math.abs(ratio - 1) < 0.15);
    expect(measurementNoise[1599][0] / 0.2).toSatisfy((ratio) => Math.abs(ratio - 1) < 0.15);
  });
});

describe('sigma points', () => {
  const square = (rule) => {
    const [centre, deviation] = [2, 0.5];
    const factor = new Factor(2, 1);
    factor.append([Float64Array.of(deviation)]);
    const mean = Float64Array.of(centre ** 2);
    const at = (_, distance) => Float64Array.of((centre + distance * deviation) ** 2);
    new SigmaTransform(rule, factor).apply({ room: () => 1, at }, mean);
    return [mean[0], factor.covariance(0, 0)];
  };

  it.each([centralDifference(Math.sqrt(3)), unscented(1, 0), unscented(1e-3, 2, 0)])(
    "give the exact moments of a normal's square",
    (rule) => {
      expect(square(rule)).toEqual([expect.closeTo(4.25, 7), expect.closeTo(4 * 4 * 0.25 + 2 * 0.25 ** 2, 7)]);
    },
  );
});
