import { EigenvalueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { createRandom } from '../../core/random.ts';
import { linearize } from '../../runtime/analysis/linear/index.ts';
import { findPoles } from '../../runtime/analysis/linear/poles.ts';
import { cycled } from '../reference/cells.ts';
import { compileDiagram } from '../support/simulate.ts';

const near = (value, digits = 9) =>
  Array.isArray(value) ? value.map((each) => near(each, digits)) : expect.closeTo(value, digits);
const pairs = (poles) => poles.map(({ real, imaginary }) => [real, imaginary]);

/** An `equations` block with the output `y`, whose input `u` comes from a constant. */
const driven = (states, equations, { u = 0, unknowns = {}, params = {} } = {}) =>
  compileDiagram({
    params,
    blocks: {
      source: { type: 'constant', params: { value: u } },
      plant: { type: 'equations', params: { inputs: ['u'], states, unknowns, equations } },
    },
    wires: [['source.out', 'plant.u']],
    record: { y: 'plant.y' },
    solver: { rtol: 1e-10, atol: 1e-10 },
  });

const PENDULUM = ['der(angle) = speed', 'der(speed) = u - g * sin(angle) - 0.4 * speed', 'y = angle'];

describe('linearize', () => {
  it("gives a pendulum's matrices, poles and response", () => {
    const simulation = driven({ angle: 0.5, speed: 0 }, PENDULUM, { params: { g: 9 } });
    const model = linearize(simulation, { inputs: ['source.out', 'g'], frequencies: [1] });
    const stiffness = 9 * Math.cos(0.5);
    expect([model.A, model.B, model.C, model.D]).toEqual(
      near([
        [
          [0, 1],
          [-stiffness, -0.4],
        ],
        [
          [0, 0],
          [1, -Math.sin(0.5)],
        ],
        [[1, 0]],
        [[0, 0]],
      ]),
    );
    expect(model.states[1]).toMatchObject({ name: 'plant.speed', value: 0, rate: near(-9 * Math.sin(0.5)) });
    expect(model.inputs).toMatchObject([
      { name: 'source.out', value: 0 },
      { name: 'g', value: 9 },
    ]);
    const ringing = Math.sqrt(stiffness - 0.04);
    expect(pairs(model.poles)).toEqual(
      near([
        [-0.2, ringing],
        [-0.2, -ringing],
      ]),
    );
    const [a, b] = [stiffness - 4 * Math.PI ** 2, 0.8 * Math.PI];
    expect(model.responses[0]).toMatchObject({
      real: near([a / (a * a + b * b)]),
      imaginary: near([-b / (a * a + b * b)]),
    });
  });

  it('eliminates algebraic unknowns', () => {
    // z = 1, and dz = (du + dx) / 4.
    const equations = ['der(x) = -x + z', '0 = z^3 + z - u - x', 'y = 2 * z'];
    const { A, B, C, D, responses } = linearize(driven({ x: 0.5 }, equations, { u: 1.5, unknowns: { z: 0 } }), {
      frequencies: [1e-9, 1e9],
    });
    expect([A, B, C, D].flat(2)).toEqual(near([-0.75, 0.25, 0.5, 0.5]));
    expect(responses[0].real).toEqual(near([2 / 3, 0.5]));
  });

  it('works at any time of a run, with other values, and refuses one past its end', () => {
    // x = 1 / (1 + k t)
    const simulation = driven({ x: 1 }, ['der(x) = u - k * x^2', 'y = x'], { params: { k: 1 } });
    expect(linearize(simulation, { at: 3 }).A).toEqual(near([[-0.5]], 7));
    expect(linearize(simulation, { at: 'end', solver: { stop: '1 min' }, set: { k: 2 } }).A).toEqual(
      near([[-4 / 121]], 7),
    );
    expect(() => linearize(simulation, { at: 9, solver: { stop: 5 } })).toThrow('The run ends at 5 s');
    expect(() => linearize(simulation, { at: 'end' })).toThrow('Nothing ends this run');
  });

  it('keeps a loop closed, or opens it at the input', () => {
    const simulation = compileDiagram({
      blocks: {
        target: { type: 'step' },
        error: { type: 'sum', params: { signs: '+-' } },
        gain: { type: 'gain', params: { gain: 5 } },
        plant: { type: 'integrator' },
      },
      wires: [
        ['target.out', 'error.in1'],
        ['plant.out', 'error.in2'],
        ['error.out', 'gain.in'],
        ['gain.out', 'plant.in'],
      ],
      record: { y: 'plant.out' },
    });
    expect(linearize(simulation)).toMatchObject({ A: [[-5]], B: [[5]], inputs: [{ name: 'target.out' }] });
    expect(linearize(simulation, { inputs: ['error.in2'] })).toMatchObject({ A: [[0]], B: [[-5]] });
    expect(linearize(simulation, { inputs: ['gain.out'], outputs: ['gain.out', 'y'] }).D).toEqual([[1], [0]]);
    expect(linearize(simulation, { inputs: [] })).toMatchObject({ A: [[-5]], ranks: { controllability: 0 } });
    expect(() => linearize(simulation, { inputs: ['gain.ot'] })).toThrow('gain.out');
    expect(() => linearize(simulation, { outputs: ['plant.ot'] })).toThrow('plant.out');
  });

  it('takes a cell away from a cycler that holds its voltage, at the current of that moment', () => {
    const simulation = compileDiagram({
      ...cycled('ecm', ['Hold at 3.9 V for 100 seconds'], { soc: 0.5, resistance: 0.02 }),
      record: { current: 'cycler.current', voltage: 'cell.voltage' },
    });
    const { inputs, outputs, D } = linearize(simulation, { at: 'end' });
    expect(inputs).toMatchObject([{ name: 'cell.current', value: near(simulation.solve().final.current, 5) }]);
    expect([outputs[0], D[0][0]]).toMatchObject([{ name: 'voltage', value: near(3.9, 6) }, near(-0.02)]);
  });

  it('holds the outputs of sampled blocks, and says so', () => {
    const simulation = compileDiagram({
      blocks: {
        time: { type: 'clock' },
        hold: { type: 'hold', params: { sampleTime: 2 } },
        plant: { type: 'equations', params: { inputs: ['u'], states: { x: 1 }, equations: ['der(x) = -u * x'] } },
      },
      wires: [
        ['time.out', 'hold.in'],
        ['hold.out', 'plant.u'],
      ],
      record: { x: 'plant.x' },
    });
    expect(linearize(simulation, { at: 5 })).toMatchObject({
      A: [[-4]],
      B: [[0]],
      notes: [expect.stringContaining('hold')],
    });
  });
});

describe('a steady state', () => {
  it('is the nearest one, stable or not, under the inputs that are held', () => {
    const steady = (angle) =>
      linearize(driven({ angle, speed: 0 }, PENDULUM, { params: { g: 9 } }), {
        steady: true,
        hold: { 'source.out': 4.5 },
      });
    const [low, high] = [steady(0), steady(3)];
    expect([low.outputs[0].value, high.outputs[0].value]).toEqual(near([Math.PI / 6, (5 * Math.PI) / 6]));
    expect([low, high].map(({ poles }) => poles.some(({ real }) => real > 0))).toEqual([false, true]);
  });

  it('of a cell is at the open-circuit voltage of the charge that it has, and needs no current', () => {
    const simulation = compileDiagram(cycled('dfn', ['Discharge at 1C for 20 minutes'], { nx: 3, nr: 4 }));
    const { final } = simulation.solve();
    const options = { at: 'end', steady: true, outputs: ['voltage', 'soc'], frequencies: [1] };
    const { outputs } = linearize(simulation, { ...options, hold: { 'cell.current': '0 A' } });
    expect(outputs.map(({ value }) => value)).toEqual(near([final.openCircuitVoltage, final.soc], 6));
    expect(() => linearize(simulation, options)).toThrow('No steady state');
  });
});

describe('ranks', () => {
  const chain = (count, own) => [
    Object.fromEntries(Array.from({ length: count }, (_, i) => [`x${i}`, 0])),
    [
      ...Array.from({ length: count }, (_, i) => `der(x${i}) = ${own(i)} * x${i} + ${i ? `x${i - 1}` : 'u'}`),
      `y = x${count - 1}`,
    ],
  ];
  const three = { a: 0, b: 0, c: 0 };

  it.each([
    ['six integrators', ...chain(6, () => 0), [6, 6]],
    ['eight equal lags', ...chain(8, () => -1), [8, 8]],
    ['twins', three, ['der(a) = u - a', 'der(b) = 3 * u - b', 'der(c) = u - 2 * c', 'y = a + b + c'], [2, 2]],
    ['a hidden mode', three, ['der(a) = b', 'der(b) = u - 2 * a - 3 * b', 'der(c) = a - 5 * c', 'y = a + b'], [3, 1]],
    [
      'modes nine decades apart',
      three,
      ['der(a) = u - 1e-4 * a', 'der(b) = u - b', 'der(c) = u - 1e5 * c', 'y = a + b + c'],
      [3, 3],
    ],
    [
      'a state in other units',
      three,
      ['der(a) = u - a', 'der(b) = 1e-9 * u - 2 * b', 'der(c) = -c', 'y = a + 1e9 * b'],
      [2, 2],
    ],
  ])('are those of the textbook for %s', (_, states, equations, expected) => {
    expect(Object.values(linearize(driven(states, equations)).ranks)).toEqual(expected);
  });

  it("show that an SPM's voltage hides one total of lithium, and its poles are a sphere's", () => {
    const simulation = compileDiagram(cycled('spm', ['Rest for 1 second'], { soc: 0.5 }));
    const { ranks, poles } = linearize(simulation, { outputs: ['voltage'] });
    expect(ranks).toEqual({ controllability: 39, observability: 39 });
    // The positive particle: 4.4934^2 D / R^2, where tan 4.4934 = 4.4934.
    expect(poles.slice(0, 3).map(({ real }) => real / ((4.4934 ** 2 * 4e-15) / 5.22e-6 ** 2))).toEqual([
      0,
      0,
      near(-1, 1.7),
    ]);
  });
});

it("finds the poles that ml-matrix does, whatever the states' units", () => {
  const random = createRandom(1);
  for (const size of [1, 2, 3, 4, 5, 8, 13, 30]) {
    for (const density of [0.3, 1]) {
      const entry = (i, j) => (i === j || random.uniform() < density ? random.normal() : 0);
      const matrix = Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)));
      const units = matrix.map(() => 10 ** (4 * random.normal()));
      const work = findPoles(matrix.map((row, i) => row.map((value, j) => (value * units[i]) / units[j])));
      let step = work.next();
      while (!step.done) step = work.next();
      const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
      const expected = realEigenvalues.map((real, i) => [real, imaginaryEigenvalues[i]]);
      expect(pairs(step.value)).toEqual(
        near(expected.sort((a, b) => Math.hypot(...a) - Math.hypot(...b) || b[1] - a[1])),
      );
    }
  }
});
