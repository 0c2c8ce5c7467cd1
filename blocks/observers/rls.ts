import { defineBlock, dense, InputError, param } from '../../core/index.ts';
import { SAMPLING } from '../shared/params.ts';
import { Factor } from './factor.ts';
import { Readings } from './readings.ts';

const MOST_REGRESSORS = 200;

function perRegressor(name: string, values: readonly number[], count: number): Float64Array {
  if (values.length === 1 || values.length === count) {
    return Float64Array.from({ length: count }, (_, i) => values[i % values.length]);
  }
  throw new InputError({ param: name, message: `Give one value, or one for each of the ${count} regressors.` });
}

export const rls = defineBlock({
  type: 'rls',
  family: 'observers',
  doc: `Recursive least squares, with forgetting, in square-root form.

It fits a measurement as a weighted sum of regressors, such as a voltage by 1 and the current. While the regressors
say nothing new, no deviation grows past its first value. A sample with a NaN in it is skipped.`,
  equations: [String.raw`\hat\theta = \arg\min_\theta \sum_{i \le k} \lambda^{k - i} (y_i - \varphi_i^\top \theta)^2`],
  params: {
    ...SAMPLING,
    forgetting: param.number({ doc: 'The weight of a sample against the next.', default: 1, positive: true, max: 1 }),
    initial: param.vector({ doc: 'The first guess of the weights.', default: 0 }),
    initialDeviation: param.vector({ doc: 'How wrong it may be.', default: 1000, positive: true }),
    measurementNoise: param.number({
      doc: "The measurement's noise, which scales the deviations.",
      default: 1,
      positive: true,
    }),
  },
  ports: () => ({
    inputs: {
      regressors: { doc: 'What the measurement is made of.', width: 'any' },
      measurement: { doc: 'What is fitted.' },
    },
    outputs: {
      estimate: { doc: 'The weights, after this sample.', width: (widths) => widths.regressors },
      deviation: { doc: 'Their standard deviations.', width: (widths) => widths.regressors },
      innovation: {
        doc: 'The measurement less its prediction; 0 if it was skipped.',
        unit: (units) => units.measurement,
      },
    },
  }),
  sampled({ params, widths }) {
    const count = widths.regressors;
    if (count > MOST_REGRESSORS) throw new InputError(`There can be at most ${MOST_REGRESSORS} regressors.`);
    const first = perRegressor('initialDeviation', params.initialDeviation, count);
    // The weights, and after them the prediction.
    const mean = new Float64Array(count + 1);
    mean.set(perRegressor('initial', params.initial, count));
    const factor = new Factor(count, count + 1);
    for (let i = 0; i < count; i++) factor.rows[factor.addRow() + i] = first[i];
    const readings = new Readings(count, [params.measurementNoise]);
    const move = new Float64Array(count);

    const forget = (): void => {
      for (let i = 0; i < factor.rows.length; i++) factor.rows[i] /= Math.sqrt(params.forgetting);
      for (let i = 0; i < count; i++) {
        // A reading that agrees with the estimate, just good enough to bring this deviation back to its first value.
        const missing = 1 / first[i] ** 2 - 1 / factor.covariance(i, i);
        if (missing > 0) factor.condition(i, 1 / missing);
      }
    };
    const write = ({ estimate, deviation }: Readonly<Record<'estimate' | 'deviation', Float64Array>>): void => {
      dense.copy(estimate, mean, count);
      for (let i = 0; i < count; i++) deviation[i] = factor.deviation(i);
    };
    return {
      period: params.sampleTime,
      offset: params.offset,
      state: { mean, factor },
      start: ({ outputs }) => write(outputs),
      output({ inputs, outputs }) {
        const prediction = dense.dot(mean, inputs.regressors, count);
        outputs.innovation[0] = 0;
        if (!Number.isFinite(inputs.measurement[0] - prediction)) return;
        outputs.innovation[0] = inputs.measurement[0] - prediction;
        forget();
        mean[count] = prediction;
        for (let start = 0; start < factor.rows.length; start += factor.width) {
          factor.rows[start + count] = dense.dot(factor.rows, inputs.regressors, count, start);
        }
        readings.values[0] = inputs.measurement[0];
        if (!readings.expect(factor)) return;
        readings.weigh(factor, mean, move);
        factor.shift(mean, move);
        readings.condition(factor);
        write(outputs);
      },
    };
  },
});
