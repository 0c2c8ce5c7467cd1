import { describe, expect, it } from 'vitest';
import { modelOf } from '../support/model.ts';

describe('a DFN as a model', () => {
  const request = { outputs: ['voltage', 'soc'], parameters: ['cell.negative.diffusivity.scale'], maxStep: 5 };
  const model = modelOf({ type: 'cell/dfn', params: { nx: 2, nr: 3 } }, request);
  const count = model.states.length;
  const start = model.initial({ soc: 0.6 });
  model.step(start, Float64Array.of(5), 60);

  /** The states after a step and the outputs before it, with one of the states, inputs or parameters moved. */
  const outcome = (moved = 'states', j = 0, by = 0, ofStep = undefined, ofOutput = undefined) => {
    const point = model.initial();
    model.copy(start, point);
    const [inputs, outputs] = [Float64Array.of(8), new Float64Array(2)];
    ({ ...point, inputs })[moved][j] += by;
    expect(model.output(point, inputs, outputs, ofOutput) && model.step(point, inputs, 10, ofStep)).toBe(true);
    return [...point.states, ...outputs];
  };

  it('starts at the state of charge that is asked for, and counts charge', () => {
    const [point, outputs] = [model.initial({ soc: 0.6 }), new Float64Array(2)];
    model.step(point, Float64Array.of(2), 100);
    model.output(point, Float64Array.of(2), outputs);
    const window = model.value('cell.negative.maxStoichiometry') - model.value('cell.negative.minStoichiometry');
    // Active volume times greatest concentration, from Chen et al. (2020).
    const capacity = 96485.33212 * 0.75 * 85.2e-6 * 0.1027 * 33133 * window;
    expect(outputs[1]).toBeCloseTo(0.6 - 200 / capacity, 7);
  });

  it('names and bounds its states', () => {
    const state = model.states.find(({ name }) => name.startsWith('negativeParticle.'));
    expect([state.min, state.max / state.scale]).toEqual([0, 1]);
  });

  it.each([
    ['states', 'byState', count],
    ['inputs', 'byInput', 1],
    ['parameters', 'byParameter', 1],
  ])('has exact Jacobians by its %s, through the algebraic unknowns', (moved, key, columns) => {
    const [ofStep, ofOutput] = [count, 2].map((rows) => ({ [key]: new Float64Array(rows * columns) }));
    outcome(moved, 0, 0, ofStep, ofOutput);
    const exact = [...ofStep[key], ...ofOutput[key]];
    for (let j = 0; j < columns; j++) {
      const scale = moved === 'states' ? model.states[j].scale : 1;
      const [above, below] = [1e-4, -1e-4].map((by) => outcome(moved, j, by * scale));
      const errors = above.map(
        (value, i) =>
          Math.abs((value - below[i]) / 2e-4 - exact[i * columns + j] * scale) / (model.states[i]?.scale ?? 1),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-5);
    }
  });

  it('leaves a point as it was where there is no solution', () => {
    const point = model.initial({ soc: 0.5 });
    const before = structuredClone(point);
    expect(model.step(point, Float64Array.of(Number.NaN), 1)).toBe(false);
    expect(point).toEqual(before);
    expect(model.step(point, Float64Array.of(1), 1)).toBe(true);
  });
});
