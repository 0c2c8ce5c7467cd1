import { defineBlock, InputError, multiplyUnits, param } from '../../core/index.ts';
import {
  BOUNDS,
  clampElement,
  clockOf,
  coefficientsParam,
  elementOf,
  requireOrder,
  SAMPLING,
} from '../shared/params.ts';
import { unitOf, unitParam, widthOf } from '../shared/ports.ts';
import { completeMatrices, STATE_SPACE, stateSpacePorts } from '../shared/state-space.ts';
import { fillWith } from './holds.ts';

const total = (values: readonly number[]): number => values.reduce((a, b) => a + b);

export const discreteFilter = defineBlock({
  type: 'discrete-filter',
  family: 'discrete',
  doc: 'A ratio of polynomials in 1/z, applied to each element. With a first numerator coefficient of 0 it breaks a loop.',
  equations: ['a_0 y_k + a_1 y_{k-1} + \\dots = b_0 u_k + b_1 u_{k-1} + \\dots'],
  params: {
    numerator: coefficientsParam({ doc: 'The weights of this input and of earlier ones.', default: [0.5] }),
    denominator: coefficientsParam({ doc: 'The weights of this output and of earlier ones.', default: [1] }),
    start: param.choice({
      doc: 'Whether it starts from zero, or settled at its first input.',
      options: ['zero', 'steady'],
      default: 'zero',
    }),
    ...SAMPLING,
    unit: unitParam(),
  },
  ports: ({ numerator, start, unit }) => ({
    inputs: {
      in: { doc: 'The signal.', width: 'shared', read: numerator[0] === 0 && start === 'zero' ? 'update' : 'now' },
    },
    outputs: { out: { doc: 'The filtered signal.', width: 'shared', unit } },
  }),
  sampled({ params, widths }) {
    const { numerator, denominator } = params;
    if (denominator[0] === 0) throw new InputError({ param: 'denominator', message: 'It cannot start with 0.' });
    if (params.start === 'steady' && total(denominator) === 0) {
      throw new InputError({ param: 'start', message: 'With a pole at 1 there is no steady state to start from.' });
    }
    const length = Math.max(numerator.length, denominator.length);
    const [b, a] = [numerator, denominator].map((list) =>
      Float64Array.from({ length }, (_, k) => (list[k] ?? 0) / denominator[0]),
    );
    // The transposed direct form II. Each element's last sum stays 0, which ends the chain.
    const state = { sums: new Float64Array(length * widths.in), isSettled: Number(params.start === 'zero') };
    const shiftIn = (element: number, u: number, y: number): void => {
      const first = element * length;
      for (let k = 1; k < length; k++) state.sums[first + k - 1] = state.sums[first + k] + b[k] * u - a[k] * y;
    };
    const settle = (inputs: Float64Array): void => {
      const gain = total(numerator) / total(denominator);
      for (const [i, u] of inputs.entries()) for (let k = 1; k < length; k++) shiftIn(i, u, gain * u);
      state.isSettled = 1;
    };
    return {
      ...clockOf(params),
      state,
      output({ inputs, outputs: { out } }) {
        if (!state.isSettled) settle(inputs.in);
        for (let i = 0; i < out.length; i++) out[i] = state.sums[i * length] + (b[0] === 0 ? 0 : b[0] * inputs.in[i]);
      },
      update({ inputs, outputs: { out } }) {
        for (let i = 0; i < out.length; i++) shiftIn(i, inputs.in[i], out[i]);
      },
    };
  },
});

function addProduct(into: Float64Array, rows: readonly (readonly number[])[], vector: Float64Array): void {
  for (let i = 0; i < into.length; i++) for (let j = 0; j < vector.length; j++) into[i] += rows[i][j] * vector[j];
}

export const discreteStateSpace = defineBlock({
  type: 'discrete-state-space',
  family: 'discrete',
  doc: 'A sampled linear system given by its matrices. With no D it breaks a loop.',
  equations: ['x_{k+1} = A x_k + B u_k', 'y_k = C x_k + D u_k'],
  params: { ...STATE_SPACE, ...SAMPLING },
  ports: stateSpacePorts,
  sampled({ params }) {
    const { A, B, C, D, states, hasFeedthrough } = completeMatrices(params);
    const x = Float64Array.from({ length: states }, (_, i) => elementOf(params.initial, i));
    const show = (outputs: Readonly<Record<'out' | 'state', Float64Array>>): void => {
      outputs.state.set(x);
      addProduct(outputs.out.fill(0), C, x);
    };
    return {
      ...clockOf(params),
      state: { x },
      start: ({ outputs }) => show(outputs),
      output({ inputs, outputs }) {
        show(outputs);
        if (hasFeedthrough) addProduct(outputs.out, D, inputs.in);
      },
      update({ inputs, outputs }) {
        addProduct(x.fill(0), A, outputs.state);
        addProduct(x, B, inputs.in);
      },
    };
  },
});

/** The weight of the newest input in each rule. */
const NEWEST_WEIGHT = { 'forward-euler': 0, 'backward-euler': 1, trapezoidal: 0.5 };

export const discreteIntegrator = defineBlock({
  type: 'discrete-integrator',
  family: 'discrete',
  doc: 'Adds up its samples, as a Coulomb counter does, with optional limits and reset. Forward Euler breaks a loop.',
  equations: ['y_k = y_{k-1} + T (\\theta u_k + (1 - \\theta) u_{k-1})'],
  params: {
    gain: param.number({ doc: 'Multiplies the input.', default: 1 }),
    initial: param.vector({ doc: 'The value at the start, and during a reset.', default: 0 }),
    ...BOUNDS,
    method: param.choice({
      doc: 'The rule of integration.',
      options: ['forward-euler', 'backward-euler', 'trapezoidal'],
      default: 'forward-euler',
    }),
    ...SAMPLING,
    unit: unitParam(),
  },
  ports({ initial, min, max, method, unit }, units) {
    const width = widthOf(initial, min, max) ?? 'shared';
    const stated = unit ?? unitOf(units, 'initial', 'min', 'max');
    return {
      inputs: {
        in: { doc: 'The rate of change.', width, broadcast: true, read: method === 'forward-euler' ? 'update' : 'now' },
        reset: { doc: 'Holds the output at "initial" while it is above 0.', optional: true },
      },
      outputs: {
        out: { doc: 'The sum.', width, unit: stated ?? ((of) => multiplyUnits(multiplyUnits(of.in, units.gain), 's')) },
      },
    };
  },
  continuous({ params, system }) {
    requireOrder(system, params);
    return {};
  },
  sampled({ params, widths }) {
    const weight = NEWEST_WEIGHT[params.method];
    const state = { previous: new Float64Array(widths.in), hasPrevious: 0 };
    return {
      ...clockOf(params),
      state,
      start: ({ outputs }) => fillWith(outputs.out, params.initial),
      output({ inputs, outputs: { out } }) {
        const restarts = !state.hasPrevious || inputs.reset[0] > 0;
        for (let i = 0; i < out.length; i++) {
          const rate = (1 - weight) * state.previous[i] + (weight === 0 ? 0 : weight * inputs.in[i]);
          const next = restarts ? elementOf(params.initial, i) : out[i] + params.gain * params.sampleTime * rate;
          out[i] = clampElement(next, params, i);
        }
      },
      update({ inputs }) {
        state.previous.set(inputs.in);
        state.hasPrevious = 1;
      },
    };
  },
});
