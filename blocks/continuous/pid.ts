import { broadcast, defineBlock, math, param } from '../../core/index.ts';
import { clampTo, requireOrder } from '../shared/params.ts';
import { FASTEST_TRACKING, PID, pidPorts } from '../shared/pid.ts';
import { markCorners } from '../shared/switching.ts';

export const pid = defineBlock({
  type: 'pid',
  family: 'continuous',
  doc: 'A PID controller in parallel form, with a filtered derivative, output limits and anti-windup.',
  equations: [
    'v = k_p e + I + \\frac{k_d s}{\\tau s + 1} e',
    'y = \\operatorname{sat}(v)',
    '\\dot I = k_i e + (y - v) / T_t',
  ],
  params: {
    ...PID,
    antiWindup: param.choice({
      doc: 'What keeps the integral from growing while the output is limited.',
      options: ['back-calculation', 'none'],
      default: 'back-calculation',
    }),
  },
  ports: pidPorts,
  continuous({ params, inputs, system }) {
    const { kp, ki, kd, filterTime, trackingTime } = params;
    const { measurement, feedforward = [0] } = inputs;
    const error = measurement ? math`${inputs.in} - ${measurement}` : inputs.in;
    const watched = measurement ? math`-${measurement}` : error;

    // With no derivative gain the filter stands still, so that its short time constant costs no steps.
    const filtered = system.state('filtered', { initial: watched });
    const slope = math`${kd} == 0 ? 0 : (${watched} - ${filtered}) / ${filterTime}`;
    system.derivative(filtered, slope);

    const integral = system.state('integral', { initial: broadcast(params.initial, error.length) });
    const wanted = math`${kp} * ${error} + ${integral} + ${kd} * ${slope} + ${feedforward}`;
    const out = clampTo(wanted, params);
    requireOrder(system, params);
    markCorners(system, wanted, params);

    const rate = trackingTime ? math`1 / ${trackingTime}` : math`${kp} == 0 ? ${FASTEST_TRACKING} : abs(${ki} / ${kp})`;
    const excess = params.antiWindup === 'none' ? [0] : math`${wanted} - ${inputs.tracking ?? out}`;
    system.derivative(integral, math`${ki} * ${error} - (${ki} == 0 ? 0 : ${rate}) * ${excess}`);
    return { out };
  },
});
