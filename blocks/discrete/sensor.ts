import { createRandom, defineBlock, param } from '../../core/index.ts';
import { BOUNDS, clampElement, clockOf, elementOf, SAMPLING, seedParam } from '../shared/params.ts';
import { elementPort, unitOf, widthOf } from '../shared/ports.ts';
import { createDelayLine, fillLine, readOldest, replaceOldest } from './delay-line.ts';
import { fillWith } from './holds.ts';

export const sensor = defineBlock({
  type: 'sensor',
  family: 'discrete',
  doc: `Samples a signal as an instrument would: with noise, bias, a range, finite resolution, delay and drop-outs.

By default it reads the signal as it was just before the sample, so a controller that acts at the same instant makes no loop.`,
  equations: ['y_k = q \\operatorname{round}\\left(\\frac{g u_{k-n} + b + \\sigma w_k}{q}\\right)'],
  params: {
    ...SAMPLING,
    noise: param.vector({ doc: 'The standard deviation of the noise, such as "2 mV".', default: 0, min: 0 }),
    bias: param.vector({ doc: 'A constant error.', default: 0 }),
    gain: param.vector({ doc: 'The scale: 1.01 reads 1% high.', unit: '1', default: 1 }),
    ...BOUNDS,
    resolution: param.vector({ doc: 'Readings are rounded to multiples of this; 0 for none.', default: 0, min: 0 }),
    delay: param.number({
      doc: 'Rounded up to whole samples. Until it has passed, the first reading is repeated.',
      unit: 's',
      default: 0,
      min: 0,
    }),
    dropout: param.number({ doc: 'The chance that a reading is lost.', unit: '1', default: 0, min: 0, max: 1 }),
    whenLost: param.choice({
      doc: 'A lost reading is NaN, which observers skip; or the last one is held, which continuous blocks need.',
      options: ['nan', 'hold'],
      default: 'nan',
    }),
    timing: param.choice({
      doc: 'Read just before the sample, or after all else that changes then. Use "now" to pair a voltage with the current that caused it.',
      options: ['before', 'now'],
      default: 'before',
    }),
    initial: param.vector({ doc: 'The output until the first reading.', default: 0 }),
    seed: seedParam,
  },
  ports({ noise, bias, gain, min, max, resolution, initial, timing }, units) {
    const width = widthOf(noise, bias, gain, min, max, resolution, initial);
    const unit = unitOf(units, 'noise', 'bias', 'min', 'max', 'resolution', 'initial');
    return {
      inputs: { in: { ...elementPort('The true signal.', width, unit), read: timing } },
      outputs: { out: elementPort('The reading.', width, unit) },
    };
  },
  sampled({ params, widths, path }) {
    const random = createRandom(params.seed, path);
    const lag = Math.max(0, Math.ceil(params.delay / params.sampleTime - 1e-9));
    const reading = new Float64Array(widths.in);
    const state = { random: random.state, line: createDelayLine(lag + 1, widths.in), hasRead: 0 };
    const measure = (value: number, i: number): number => {
      const { gain, bias, noise, resolution } = params;
      const analogue = elementOf(gain, i) * value + elementOf(bias, i) + elementOf(noise, i) * random.normal();
      const step = elementOf(resolution, i);
      return clampElement(step > 0 ? step * Math.round(analogue / step) : analogue, params, i);
    };
    return {
      ...clockOf(params),
      state,
      start: ({ outputs }) => fillWith(outputs.out, params.initial),
      output({ inputs, outputs: { out } }) {
        for (let i = 0; i < out.length; i++) reading[i] = measure(inputs.in[i], i);
        if (!state.hasRead) fillLine(state.line, reading);
        state.hasRead = 1;
        replaceOldest(state.line, reading);
        readOldest(state.line, reading);
        // Both draws are made whatever the settings, so that changing one leaves the other's numbers alone.
        for (let i = 0; i < out.length; i++) {
          if (random.uniform() >= params.dropout) out[i] = reading[i];
          else if (params.whenLost === 'nan') out[i] = Number.NaN;
        }
      },
    };
  },
});
