import { defineBlock, param } from '../../core/index.ts';
import { clockOf, elementOf, SAMPLING } from '../shared/params.ts';
import { elementPort, widthOf } from '../shared/ports.ts';
import { RATE_LIMITS, rateLimitPorts } from '../shared/rate-limit.ts';
import { createDelayLine, fillLine, readOldest, replaceOldest } from './delay-line.ts';

export function fillWith(out: Float64Array, values: readonly number[]): void {
  for (let i = 0; i < out.length; i++) out[i] = elementOf(values, i);
}

export const hold = defineBlock({
  type: 'hold',
  family: 'discrete',
  doc: 'A zero-order hold: samples its input, and keeps the value until the next sample.',
  equations: ['y(t) = u(t_k), \\quad t_k \\le t < t_{k+1}'],
  params: { ...SAMPLING, initial: param.vector({ doc: 'The output until the first sample.', default: 0 }) },
  ports({ initial }, units) {
    const port = (doc: string) => elementPort(doc, widthOf(initial), units.initial);
    return { inputs: { in: port('The signal.') }, outputs: { out: port('Its last sample.') } };
  },
  sampled: ({ params }) => ({
    ...clockOf(params),
    start: ({ outputs }) => fillWith(outputs.out, params.initial),
    output: ({ inputs, outputs }) => outputs.out.set(inputs.in),
  }),
});

export const unitDelay = defineBlock({
  type: 'unit-delay',
  family: 'discrete',
  doc: 'Its input as it was one sample ago, or several. It breaks a loop.',
  equations: ['y_k = u_{k-n}'],
  params: {
    ...SAMPLING,
    initial: param.vector({ doc: 'The output until the first input arrives.', default: 0 }),
    samples: param.integer({ doc: 'The delay, in samples.', default: 1, min: 1, max: 100_000 }),
  },
  ports({ initial }, units) {
    const port = (doc: string) => elementPort(doc, widthOf(initial), units.initial);
    return {
      inputs: { in: { ...port('The signal.'), read: 'update' } },
      outputs: { out: port('The delayed signal.') },
    };
  },
  sampled({ params, widths }) {
    const line = createDelayLine(params.samples, widths.in);
    fillLine(line, params.initial);
    return {
      ...clockOf(params),
      state: line,
      start: ({ outputs }) => readOldest(line, outputs.out),
      output: ({ outputs }) => readOldest(line, outputs.out),
      update: ({ inputs }) => replaceOldest(line, inputs.in),
    };
  },
});

export const discreteRateLimit = defineBlock({
  type: 'discrete-rate-limit',
  family: 'discrete',
  doc: 'At each sample, moves as far towards its input as the given rates allow.',
  equations: ['y_k = \\min(\\max(u_k, y_{k-1} - r_\\downarrow T), y_{k-1} + r_\\uparrow T)'],
  params: { ...RATE_LIMITS, ...SAMPLING },
  ports: rateLimitPorts,
  sampled({ params }) {
    const { rising, falling = rising, initial, sampleTime } = params;
    const state = { hasOutput: Number(initial !== undefined) };
    return {
      ...clockOf(params),
      state,
      start: ({ outputs }) => fillWith(outputs.out, initial ?? [0]),
      output({ inputs, outputs: { out } }) {
        if (!state.hasOutput) out.set(inputs.in);
        state.hasOutput = 1;
        for (let i = 0; i < out.length; i++) {
          const lowest = out[i] - Math.abs(elementOf(falling, i)) * sampleTime;
          out[i] = Math.min(Math.max(inputs.in[i], lowest), out[i] + elementOf(rising, i) * sampleTime);
        }
      },
    };
  },
});
