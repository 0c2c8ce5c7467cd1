import { defineBlock, InputError, param, within } from '../../../core/index.ts';
import { portName } from '../../shared/ports.ts';
import { ControlledModel } from '../controlled-model.ts';
import { controllerPorts, FEEDBACK_PARAMS, MODEL_PARAMS } from '../interface.ts';
import { limitsParam } from '../limits.ts';
import { Selector } from './selector.ts';

const { model, ...commonParams } = MODEL_PARAMS;

export const governor = defineBlock({
  type: 'governor',
  family: 'control',
  doc: `Passes on as much of a requested input as keeps a model's outputs within their limits.

It inverts the model for the constant input that rides each limit over the horizon, and applies the gentlest, with no
optimiser. Asked for a full charging current it is the fast charger of Li et al. (2024); asked for more than the cell
can give, over a horizon of seconds, it gives the current and power limits of Smith (2006).`,
  equations: [
    String.raw`u = \min\left(u_{\text{request}},\ \min_j u_j\right), \qquad y_j(t + T;\ u_j) = y_{j,\max}`,
    String.raw`\text{with a time constant and } T = 0: \quad \tau_j\, \dot y_j(u_j) = y_{j,\max} - y_j`,
  ],
  params: {
    model,
    limits: limitsParam(
      ['margin', 'deviations', 'timeConstant', 'gain'],
      'A signal is the input, `move(INPUT)` or any output. `margin` backs off by a fixed amount, and `deviations` by ' +
        'that many of the standard deviations on a port. `timeConstant` makes the approach exponential. In the ' +
        'proportional method, `gain` times the distance from the limit bounds each step.',
    ),
    horizon: param.number({
      unit: 's',
      optional: true,
      min: 0,
      doc: 'How long the input must be able to last; by default the sample time. At 0, give each output that the input does not move at once a `timeConstant`.',
    }),
    method: param.choice({
      options: ['exact', 'proportional'],
      default: 'exact',
      doc: 'Solve for the input, or scale the last one once a sample, as Ringbeck et al. (2020) do.',
    }),
    minStep: param.number({ default: 0, min: 0, doc: "The step that a limit's `gain` always allows." }),
    predicted: param.texts({ default: [], doc: 'Outputs to give as they will be at the end of the horizon.' }),
    ...commonParams,
    ...FEEDBACK_PARAMS,
  },
  ports: (params) =>
    controllerPorts(params, (layout) => {
      if (layout.controls > 1) {
        const hint = 'Name one in "inputs" and the rest in "disturbances", or use "mpc".';
        throw new InputError({ param: 'inputs', message: `It sets one input, not ${layout.controls}.`, hint });
      }
      const predicted = params.predicted.map((name) => {
        const { unit, width } = within({ param: 'predicted' }, () => layout.find('output', name));
        return [portName(name), { unit, width, doc: `The model's ${name} at the end of the horizon.` }];
      });
      return {
        inputs: { request: { unit: layout.shape.inputs[0].unit, doc: 'The input that is asked for.' } },
        outputs: Object.fromEntries(predicted),
      };
    }),
  sampled({ params }) {
    const controlled = new ControlledModel(params);
    return controlled.behaviour(new Selector(controlled, params));
  },
});
