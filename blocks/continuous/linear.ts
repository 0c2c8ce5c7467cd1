import {
  broadcast,
  defineBlock,
  InputError,
  math,
  multiplyMatrix,
  param,
  type Signal,
  type SystemBuilder,
} from '../../core/index.ts';
import { coefficientsParam } from '../shared/params.ts';
import { SHARED, unitParam } from '../shared/ports.ts';
import { completeMatrices, STATE_SPACE, stateSpacePorts } from '../shared/state-space.ts';

export const stateSpace = defineBlock({
  type: 'state-space',
  family: 'continuous',
  doc: 'A linear system given by its matrices.',
  equations: ['\\dot x = A x + B u', 'y = C x + D u'],
  params: STATE_SPACE,
  ports: stateSpacePorts,
  continuous({ params, inputs, system }) {
    const { A, B, C, D, states, hasFeedthrough } = completeMatrices(params);
    const x = system.state('x', { initial: broadcast(params.initial, states) });
    system.derivative(x, math`${multiplyMatrix(A, x)} + ${multiplyMatrix(B, inputs.in)}`);
    const out = multiplyMatrix(C, x);
    return { out: hasFeedthrough ? math`${out} + ${multiplyMatrix(D, inputs.in)}` : out, state: x };
  },
});

interface Ratio {
  /** In falling powers of s, and no longer than the denominator. */
  readonly numerator: Signal;
  readonly denominator: Signal;
  /** The unit of time that s is measured in. */
  readonly timeScale?: Signal;
  readonly startsSteady: boolean;
}

/** The observable canonical form: its first state is the output, less any feedthrough, so tolerances apply to that. */
function realise(system: SystemBuilder, u: Signal, { numerator, denominator, timeScale = [1], startsSteady }: Ratio) {
  const order = denominator.length - 1;
  const padded = [...new Array<number>(order + 1 - numerator.length).fill(0), ...numerator];
  const [a, b] = [math`${denominator} / ${denominator[0]}`, math`${padded} / ${denominator[0]}`];
  const direct = padded[0] === 0 ? [0] : math`${b[0]} * ${u}`;
  const steady = math`${b[order]} / ${a[order]} * ${u}`;
  const states = a.slice(1).map((_, i) => {
    const initial = startsSteady ? math`${a[i]} * ${steady} - ${b[i]} * ${u}` : broadcast(0, u.length);
    return system.state(`x${i + 1}`, { initial });
  });
  const y = math`${states[0] ?? 0} + ${direct}`;
  for (const [i, state] of states.entries()) {
    system.derivative(state, math`(${states[i + 1] ?? 0} - ${a[i + 1]} * ${y} + ${b[i + 1]} * ${u}) / ${timeScale}`);
  }
  return broadcast(y, u.length);
}

function withoutLeadingZeros(coefficients: Signal): Signal {
  const first = coefficients.findIndex((coefficient) => coefficient !== 0);
  return first < 0 ? [] : coefficients.slice(first);
}

const startParam = param.choice({
  doc: 'Whether it starts from zero, or settled at its first input.',
  options: ['zero', 'steady'],
  default: 'zero',
});

export const transferFunction = defineBlock({
  type: 'transfer-function',
  family: 'continuous',
  doc: 'A ratio of polynomials in s, applied to each element.',
  equations: ['Y = \\frac{b_0 s^m + \\dots + b_m}{a_0 s^n + \\dots + a_n} U'],
  params: {
    numerator: coefficientsParam({ doc: 'In falling powers of s.', default: [1] }),
    denominator: coefficientsParam({ doc: 'In falling powers of s: [10, 1] is a lag of 10 s.', default: [1, 1] }),
    start: startParam,
    unit: unitParam(),
  },
  ports({ numerator, denominator, start, unit }) {
    const [above, below] = [withoutLeadingZeros(numerator), withoutLeadingZeros(denominator)];
    if (below.length === 0) throw new InputError({ param: 'denominator', message: 'It cannot be zero.' });
    if (above.length > below.length) {
      const hint = 'Add a fast pole to filter the derivative.';
      throw new InputError({ param: 'numerator', message: "Its degree is above the denominator's.", hint });
    }
    if (start === 'steady' && below.at(-1) === 0) {
      throw new InputError({ param: 'start', message: 'With a pole at 0 there is no steady state to start from.' });
    }
    return {
      inputs: { in: { doc: 'The signal.', width: 'shared' } },
      outputs: { out: { doc: 'The response.', width: 'shared', unit } },
    };
  },
  continuous: ({ params, inputs, system }) => ({
    out: realise(system, inputs.in, {
      numerator: withoutLeadingZeros(params.numerator),
      denominator: withoutLeadingZeros(params.denominator),
      startsSteady: params.start === 'steady',
    }),
  }),
});

export const padeDelay = defineBlock({
  type: 'pade-delay',
  family: 'continuous',
  doc: `A delay as a ratio of polynomials, which can be linearised and used in an observer's model.

It suits smooth signals. After a jump it rings, where transport-delay is exact.`,
  equations: ['e^{-s T} \\approx \\frac{p(-s T)}{p(s T)}'],
  params: {
    delay: param.number({ doc: 'The delay.', unit: 's', default: 1, positive: true }),
    order: param.integer({ doc: 'The degree of the polynomials.', default: 3, min: 1, max: 10 }),
    start: startParam,
  },
  ports: () => ({
    inputs: { in: { ...SHARED, doc: 'The signal.' } },
    outputs: { out: { ...SHARED, doc: 'The delayed signal.' } },
  }),
  continuous({ params: { delay, order, start }, inputs, system }) {
    // With time in units of delay / (2 order) the coefficients, and so the states, are all of one size.
    const rising = [1];
    for (let k = 1; k <= order; k++)
      rising.push((rising[k - 1] * 2 * order * (order - k + 1)) / (k * (2 * order - k + 1)));
    return {
      out: realise(system, inputs.in, {
        numerator: rising.map((coefficient, k) => (-1) ** k * coefficient).reverse(),
        denominator: rising.toReversed(),
        timeScale: math`${delay} / ${2 * order}`,
        startsSteady: start === 'steady',
      }),
    };
  },
});
