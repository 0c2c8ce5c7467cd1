import { Matrix, solve } from 'ml-matrix';
import { defineBlock, dense, InputError } from '../../core/index.ts';
import { ControlledModel } from './controlled-model.ts';
import { trackParam } from './goals.ts';
import { controllerPorts, MODEL_PARAMS } from './interface.ts';
import { limitsParam } from './limits.ts';
import { type AffineMap, Linearisation } from './linearisation.ts';

/** What no input can change, such as a target or a cell's total lithium, would cost without end if it did not fade. */
const DISCOUNT = 1 - 1e-11;
const MOST_STATES = 300;

const flat = (matrix: Matrix): Float64Array => Float64Array.from(matrix.to1DArray());

/**
 * The gain on the extended state: the states and disturbances as changes from the point of linearisation, then the
 * targets, then the number 1. All but the states stay constant, so tracking is regulation of that one vector.
 */
function designGain({ layout, goals, model }: ControlledModel, { next, outputs, about }: Linearisation): Float64Array {
  const [n, m, controls] = [model.states.length, model.inputs.length, layout.controls];
  const firstTarget = n + m - controls;
  const size = firstTarget + goals.length + 1;
  const [a, b] = [Matrix.eye(size), Matrix.zeros(size, controls)];
  const [c, d] = [Matrix.zeros(goals.length, size), Matrix.zeros(goals.length, controls)];
  const copyRow = (map: AffineMap, from: number, byState: Matrix, byControl: Matrix, to: number): void => {
    for (let j = 0; j < n; j++) byState.set(to, j, map.byState[from * n + j]);
    for (let j = 0; j < controls; j++) byControl.set(to, j, map.byInput[from * m + j]);
    for (let j = controls; j < m; j++) byState.set(to, n + j - controls, map.byInput[from * m + j]);
  };
  for (let i = 0; i < n; i++) {
    copyRow(next, i, a, b, i);
    a.set(i, size - 1, next.value[i] - about.states[i]);
  }
  for (const [i, { kind, index, weight }] of goals.entries()) {
    if (kind === 'output') copyRow(outputs, index, c, d, i);
    else d.set(i, index, 1);
    c.set(i, firstTarget + i, -1).set(i, size - 1, (kind === 'output' ? outputs.value : about.inputs)[index]);
    c.mulRow(i, Math.sqrt(weight));
    d.mulRow(i, Math.sqrt(weight));
  }
  const r = d.transpose().mmul(d);
  if (!dense.cholesky(flat(r), controls)) {
    const hint = `Add "${layout.controlled[0]}": { "weight": ... } and the like.`;
    throw new InputError({ param: 'track', message: 'Every input needs a weight above 0.', hint });
  }
  // This part of the feedback removes the cross term between states and inputs from the cost.
  const direct = solve(r, d.transpose().mmul(c));
  a.sub(b.mmul(direct)).mul(DISCOUNT);
  c.sub(d.mmul(direct));
  const solution = dense.solveRiccati(flat(a), flat(b), flat(c.transpose().mmul(c)), flat(r), size, controls);
  if (!solution) {
    throw new InputError({ param: 'model', message: 'The model has an unstable mode that its inputs cannot reach.' });
  }
  dense.addScaled(solution.gain, flat(direct), 1, solution.gain.length);
  return solution.gain;
}

const { model, ...commonParams } = MODEL_PARAMS;

export const lqr = defineBlock({
  type: 'lqr',
  family: 'control',
  doc: `A linear-quadratic regulator, designed on any block or subsystem.

The model is linearised once, at its initial state and the initial inputs. The gain minimises the cost over an endless
horizon, with feedforward from the targets and disturbances. The inputs are then clipped to their limits.`,
  equations: [String.raw`\min \sum_{k=0}^{\infty} \lVert y_k - r \rVert_W^2, \qquad u_k = -K x_k + K_r r + u_0`],
  params: { model, track: trackParam, limits: limitsParam([], 'Only inputs can be limited.'), ...commonParams },
  ports: (params) =>
    controllerPorts(params, (layout) => {
      const other = params.limits.find(({ signal }) => !layout.controlled.includes(signal));
      if (other) {
        const hint = 'Use "mpc", or put a "governor" after it.';
        throw new InputError({ param: 'limits', message: `Only inputs can be limited, not "${other.signal}".`, hint });
      }
      const states = layout.shape.states.length;
      if (states > MOST_STATES) {
        throw new InputError({
          param: 'model',
          message: `The model has ${states} states, but may have ${MOST_STATES}.`,
        });
      }
      return { inputs: {}, outputs: {} };
    }),
  sampled({ params }) {
    const controlled = new ControlledModel(params);
    const { point, inputs, goals } = controlled;
    const linearisation = new Linearisation(controlled.model, params.sampleTime);
    if (!linearisation.take(point, inputs)) {
      throw new InputError({ param: 'model', message: 'The model has no solution at its initial state and inputs.' });
    }
    const gain = designGain(controlled, linearisation);
    const { about } = linearisation;
    const extended = new Float64Array(gain.length / controlled.layout.controls).fill(1);
    return controlled.behaviour({
      decide(decision) {
        let size = 0;
        for (let i = 0; i < point.states.length; i++) extended[size++] = point.states[i] - about.states[i];
        for (let i = decision.length; i < inputs.length; i++) extended[size++] = inputs[i] - about.inputs[i];
        for (const { target } of goals) extended[size++] = target;
        size++;
        for (let i = 0; i < decision.length; i++)
          decision[i] = about.inputs[i] - dense.dot(gain, extended, size, i * size);
        controlled.activeLimit = controlled.clip(decision);
        return 'ok';
      },
    });
  },
});
