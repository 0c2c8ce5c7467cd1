import { defineBlock, param } from '../../../core/index.ts';
import { ControlledModel } from '../controlled-model.ts';
import { trackParam } from '../goals.ts';
import { controllerPorts, FEEDBACK_PARAMS, MODEL_PARAMS } from '../interface.ts';
import { limitsParam } from '../limits.ts';
import { Planner } from './planner.ts';

const { model, ...commonParams } = MODEL_PARAMS;

export const mpc = defineBlock({
  type: 'mpc',
  family: 'control',
  doc: `Model predictive control of any block or subsystem, within limits on its inputs, moves and outputs.

At each sample it plans the inputs over a horizon and applies the first. Errors are counted at the end of each step.
Limits on outputs hold at both ends of each step, so a jump that the input causes is limited too.`,
  equations: [
    String.raw`\min_{u_0 \dots u_{N-1}} \sum_{k=0}^{N-1} \lVert y_{k+1} - r \rVert_W^2 + \lVert u_k - u_{k-1} \rVert_S^2`,
    String.raw`x_{k+1} = F(x_k, u_k), \quad y_{\min} \le h(x_k, u_k),\ h(x_{k+1}, u_k) \le y_{\max}`,
  ],
  params: {
    model,
    mode: param.choice({
      options: ['nonlinear', 'relinearised', 'linear'],
      default: 'nonlinear',
      doc: 'Predict with the model itself, with its linearisation at each sample, or with that at its initial state.',
    }),
    track: trackParam,
    limits: limitsParam(
      ['margin', 'deviations', 'timeConstant', 'penalty'],
      'A signal is an input, `move(INPUT)` or any output. `margin` backs off by a fixed amount, and `deviations` by ' +
        'that many of the standard deviations on a port. `timeConstant` makes the approach exponential. `penalty` ' +
        'makes the limit soft, at that cost for each squared violation.',
    ),
    horizon: param.integer({ default: 10, min: 1, max: 2000, doc: 'The number of steps to predict.' }),
    predictionStep: param.number({
      unit: 's',
      optional: true,
      positive: true,
      doc: 'The length of a step of the horizon. By default, the sample time.',
    }),
    controlHorizon: param.integer({ optional: true, min: 1, doc: 'The number of free moves. By default, one a step.' }),
    blocking: param.vector({
      optional: true,
      min: 1,
      doc: 'In its place: the steps that each move lasts, as [1, 3, 6].',
    }),
    tail: param.choice({
      options: ['hold', 'zero', 'exponential'],
      default: 'hold',
      doc: 'What the inputs are taken to do after the last move. `zero` is the split future of Xavier et al. (2020).',
    }),
    tailTime: param.number({
      unit: 's',
      default: 10,
      positive: true,
      doc: 'The time constant of an exponential tail.',
    }),
    moveWeight: param.vector({ default: 0, min: 0, doc: 'The cost of each squared change of an input.' }),
    delay: param.boolean({ default: false, doc: 'Apply each move one sample after it is planned, and plan for that.' }),
    ...commonParams,
    ...FEEDBACK_PARAMS,
    iterations: param.integer({
      default: 10,
      min: 1,
      max: 1000,
      doc: 'The most quadratic programs in a sample of the nonlinear mode. 1 is the real-time iteration.',
    }),
    tolerance: param.number({ default: 1e-3, positive: true, doc: 'The relative change of plan at which they stop.' }),
    solver: param.choice({
      options: ['active-set', 'hildreth'],
      default: 'active-set',
      doc: "The method for each quadratic program: exact, or Hildreth's sweeps.",
    }),
    solverIterations: param.integer({
      optional: true,
      min: 1,
      max: 1e6,
      doc: 'The most steps or sweeps that it takes.',
    }),
  },
  ports: (params) => controllerPorts(params),
  sampled({ params }) {
    const controlled = new ControlledModel(params);
    return controlled.behaviour(new Planner(controlled, params));
  },
});
