// Diagrams drawn at random from the general library, with feedback, on which the solvers must agree.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compileDiagram } from '../support/simulate.ts';

const SOURCES = [
  (x) => ['sine', { amplitude: x, frequency: 0.3 * x }],
  (x) => ['step', { time: x }],
  (x) => ['pulse', { period: 0.77 * x, duty: 0.31 }],
  (x) => ['ramp', { slope: -0.2, initial: x }],
  (x) => ['noise', { sampleTime: 0.53 * x }],
];

/** These may read any block, since what they give does not follow their input at once. */
const LAGGING = [
  (x) => ['transfer-function', { numerator: [x], denominator: [1, 1 + x, 4] }],
  (x) => ['integrator', { min: -x, max: x }],
  (x) => ['unit-delay', { sampleTime: 0.41 * x }],
  (x) => ['state-space', { A: [[-20 * x]], B: [[-10]], C: [[1]] }],
];

const DIRECT = [
  (x) => ['gain', { gain: x - 1.05 }],
  (x) => ['saturation', { min: -0.3 * x, max: 0.4 * x }],
  (x) => ['dead-zone', { min: -0.1 * x, max: 0.2 * x }],
  (x) => ['hold', { sampleTime: 0.29 * x }],
  (x) => ['pid', { kp: 0.3 * x, ki: 0.2 }],
  () => ['function', { expression: 'tanh(in) + 0.1 * sin(3 * in)' }],
  () => ['sum', { signs: '+-' }, ['in1', 'in2']],
  () => ['min-max', {}, ['in1', 'in2']],
];

const choice = fc.tuple(
  fc.noBias(fc.nat()),
  fc.noBias(fc.integer({ min: 5, max: 20 })),
  fc.noBias(fc.nat()),
  fc.noBias(fc.nat()),
);

const diagrams = fc.array(choice, { minLength: 8, maxLength: 16 }).map((choices) => {
  const diagram = { blocks: {}, wires: [], record: {} };
  for (const [i, [kind, tenths, ...from]] of choices.entries()) {
    const family = i < 2 ? SOURCES : i % 3 === 2 ? LAGGING : DIRECT;
    const [type, params, inputs = ['in']] = family[kind % family.length](tenths / 10);
    diagram.blocks[`b${i}`] = { type, params };
    diagram.record[`b${i}`] = `b${i}.out`;
    const reach = family === LAGGING ? choices.length : i;
    if (family !== SOURCES)
      diagram.wires.push(...inputs.map((port, k) => [`b${from[k] % reach}.out`, `b${i}.${port}`]));
  }
  return diagram;
});

it('gives random diagrams the same result under every kind of solver', () => {
  const property = fc.property(diagrams, (diagram) => {
    const simulation = compileDiagram(diagram);
    const solve = (solver) =>
      Object.values(
        simulation.solve({ solver: { stop: 4.987, rtol: 1e-9, atol: 1e-9, ...solver }, output: { times: [] } }).final,
      );
    const reference = solve({ method: 'rosenbrock' });
    const gapTo = (solver) =>
      Math.max(...solve(solver).map((value, i) => Math.abs(value - reference[i]) / (1 + Math.abs(reference[i]))));
    for (const method of ['bdf', 'dormand-prince']) expect(gapTo({ method }), method).toBeLessThan(1e-5);
    // A fixed step sees a limit up to one step late.
    for (const method of ['rk4', 'sdirk2']) expect(gapTo({ method, step: 0.001 }), method).toBeLessThan(1e-2);
  });
  fc.assert(property, {
    seed: Number(process.env.CELLWIRE_SEED ?? 3),
    numRuns: Number(process.env.CELLWIRE_RUNS ?? 20),
    endOnFailure: true,
  });
});
