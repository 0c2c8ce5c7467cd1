import { defineBlock, dense, InputError, param } from '../../core/index.ts';
import { clockOf, SAMPLING } from '../shared/params.ts';
import { LeastSquares } from './least-squares.ts';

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
    const fit = new LeastSquares(
      perRegressor('initial', params.initial, count),
      perRegressor('initialDeviation', params.initialDeviation, count),
    );
    const write = ({ estimate, deviation }: Readonly<Record<'estimate' | 'deviation', Float64Array>>): void => {
      estimate.set(fit.weights);
      for (let i = 0; i < count; i++) deviation[i] = fit.factor.deviation(i);
    };
    return {
      ...clockOf(params),
      state: fit.state,
      start: ({ outputs }) => write(outputs),
      output({ inputs, outputs }) {
        const innovation = inputs.measurement[0] - dense.dot(fit.weights, inputs.regressors, count);
        outputs.innovation[0] = 0;
        if (!Number.isFinite(innovation)) return;
        outputs.innovation[0] = innovation;
        fit.forget(params.forgetting);
        fit.correct(inputs.regressors, innovation, params.measurementNoise ** 2);
        write(outputs);
      },
    };
  },
});
