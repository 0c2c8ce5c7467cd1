import { defineBlock, type Model, param } from '../../../core/index.ts';
import { Observer } from '../observer.ts';
import { setUp } from '../setup/index.ts';
import { ITERATIONS, OBSERVER_PARAMS } from '../setup/params.ts';
import { observerPorts } from '../setup/signals.ts';
import { SemiSeparableFilter } from './filter.ts';

export const semiSeparableEkf = defineBlock({
  type: 'semi-separable-ekf',
  family: 'observers',
  doc: `An extended Kalman filter with a covariance of full rank, at a cost in proportion to the model's size (Corno 2015).

It orders the model's variables into a chain of slices, and keeps its matrices as what passes between neighbours. Use it
where every state has noise of its own, and list what the model conserves under \`conserved\`, since that noise does
not. Where only a few directions are uncertain, \`ekf\` gives the same estimate for less.`,
  equations: [
    String.raw`\Phi = (I - \tfrac{h}{2}A)^{-1}(I + \tfrac{h}{2}A), \quad P \leftarrow \Phi P \Phi^\top + Q`,
    String.raw`P_{ij} = U_i W_{i-1} \cdots W_{j+1} V_j \quad (i > j)`,
  ],
  params: {
    ...OBSERVER_PARAMS,
    model: {
      ...OBSERVER_PARAMS.model,
      default: { type: 'cell/ladder', params: { direct: false } },
      options: ['cell/ladder', 'cell/dfn'],
    },
    iterations: ITERATIONS,
    order: param.integer({
      doc: 'The most signals that the covariance keeps between two slices.',
      default: 24,
      min: 1,
      max: 200,
    }),
    tolerance: param.number({
      doc: "Covariances between slices are dropped below this part of the product of their states' scales.",
      default: 1e-12,
      min: 0,
      max: 1e-3,
    }),
  },
  ports: (params) => observerPorts(params),
  sampled({ params }) {
    const setup = setUp(params);
    // Nothing stands in for the model, so it is a whole one.
    return new Observer(new SemiSeparableFilter(setup.process.model as Model, setup.process, params), setup);
  },
});
