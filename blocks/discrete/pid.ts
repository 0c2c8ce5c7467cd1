import { defineBlock, param } from '../../core/index.ts';
import { clampElement, clockOf, elementOf, requireOrder, SAMPLING } from '../shared/params.ts';
import { FASTEST_TRACKING, PID, pidPorts } from '../shared/pid.ts';

export const discretePid = defineBlock({
  type: 'discrete-pid',
  family: 'discrete',
  doc: `A sampled PID controller in parallel form, with output limits and anti-windup.

The integral is by forward Euler, and the derivative by backward Euler, which is stable at any sample time. While an \
input is missing (NaN) it keeps its output. Where the plant's output answers its input at once, as a cell's voltage \
does, read it through a sensor or a unit-delay.`,
  equations: [
    'v_k = k_p e_k + I_k + D_k, \\quad y_k = \\operatorname{sat}(v_k)',
    'D_k = \\frac{\\tau D_{k-1} + k_d (e_k - e_{k-1})}{\\tau + T}',
    'I_{k+1} = I_k + T (k_i e_k + (y_k - v_k) / T_t)',
  ],
  params: {
    ...PID,
    antiWindup: param.choice({
      doc: 'While the output is limited: unwind the integral, stop it from growing, or let it grow.',
      options: ['back-calculation', 'clamping', 'none'],
      default: 'back-calculation',
    }),
    ...SAMPLING,
  },
  ports: pidPorts,
  continuous({ params, system }) {
    requireOrder(system, params);
    return {};
  },
  sampled({ params, widths }) {
    const { kp, ki, kd, filterTime, trackingTime, sampleTime, antiWindup } = params;
    const length = widths.out;
    const rate = trackingTime ? 1 / trackingTime : kp === 0 ? FASTEST_TRACKING : Math.abs(ki / kp);
    // Unwinding more than the whole excess in one sample would overshoot.
    const unwinding = antiWindup === 'back-calculation' && ki !== 0 ? Math.min(rate * sampleTime, 1) : 0;
    const state = {
      integral: Float64Array.from({ length }, (_, i) => elementOf(params.initial, i)),
      derivative: new Float64Array(length),
      previous: new Float64Array(length),
      // Samples since the last good one; 0 until there has been one.
      gap: new Float64Array(length),
    };
    const [error, wanted] = [new Float64Array(length), new Float64Array(length)];
    return {
      ...clockOf(params),
      state,
      start({ outputs: { out } }) {
        for (let i = 0; i < length; i++) out[i] = clampElement(state.integral[i], params, i);
      },
      output({ inputs: { in: reference, measurement, feedforward }, outputs: { out } }) {
        const { integral, derivative, previous, gap } = state;
        for (let i = 0; i < length; i++) {
          error[i] = reference[i] - (widths.measurement ? measurement[i] : 0);
          const added = widths.feedforward ? feedforward[i] : 0;
          if (Number.isNaN(error[i] + added)) {
            wanted[i] = Number.NaN;
            gap[i] += Math.sign(gap[i]);
            continue;
          }
          const watched = widths.measurement ? -measurement[i] : error[i];
          if (gap[i] > 0) {
            derivative[i] =
              (filterTime * derivative[i] + kd * (watched - previous[i])) / (filterTime + gap[i] * sampleTime);
          }
          previous[i] = watched;
          gap[i] = 1;
          wanted[i] = kp * error[i] + integral[i] + derivative[i] + added;
          out[i] = clampElement(wanted[i], params, i);
        }
      },
      update({ inputs: { tracking }, outputs: { out } }) {
        for (let i = 0; i < length; i++) {
          const excess = wanted[i] - (widths.tracking ? tracking[i] : out[i]);
          const growth = ki * sampleTime * error[i];
          if (Number.isNaN(excess) || (antiWindup === 'clamping' && excess * growth > 0)) continue;
          state.integral[i] += growth - unwinding * excess;
        }
      },
    };
  },
});
