import { defineBlock, math, param, type Signal } from '../../core/index.ts';
import { BOUNDS, clockOf, SAMPLING } from '../shared/params.ts';
import { elementPort, SHARED, unitOf, widthOf } from '../shared/ports.ts';
import { fromTime } from '../shared/switching.ts';

export const stop = defineBlock({
  type: 'stop',
  family: 'sinks',
  doc: 'Ends the run as soon as any element of its input is above 0.',
  params: {
    reason: param.text({ doc: 'What the summary says.', default: 'stop condition met' }),
    limit: param.boolean({ doc: 'The stop is a limit that cuts the run short, not its planned end.', default: false }),
  },
  ports: () => ({ inputs: { in: { doc: 'True above 0.', width: 'any' } } }),
  continuous({ params, inputs, system }) {
    system.whenever(math`max(${inputs.in}) > 0`, { stop: params.reason, isLimit: params.limit });
    return {};
  },
});

export const assert = defineBlock({
  type: 'assert',
  family: 'sinks',
  doc: 'Checks that its input stays within limits or, with none given, that it stays true (above 0).',
  params: {
    ...BOUNDS,
    message: param.text({ doc: 'What to say when it does not.', optional: true }),
    action: param.choice({
      doc: 'Fail the run, end it on a limit, or warn once and go on.',
      options: ['fail', 'stop', 'warn'],
      default: 'fail',
    }),
    from: param.number({ doc: 'When the check starts.', unit: 's', default: 0 }),
  },
  ports: ({ min, max }, units) => ({
    inputs: { in: elementPort('The signal to check.', widthOf(min, max), unitOf(units, 'min', 'max')) },
  }),
  continuous({ params: { min, max, message, action, from }, inputs, system }) {
    const isChecking = math`${fromTime(system, from)} > 0.5`;
    const hasWarned = action === 'warn' ? system.memory('warned', { initial: 0 }) : undefined;
    const check = (breach: Signal, fault: string): void => {
      const [condition, text] = [math`${isChecking} && ${breach}`, message ?? `The input ${fault}.`];
      if (hasWarned) system.whenever(math`${condition} && ${hasWarned} < 0.5`, { warn: text, set: [[hasWarned, 1]] });
      else system.whenever(condition, action === 'fail' ? { fail: text } : { stop: text, isLimit: true });
    };
    if (min) check(math`min(${inputs.in} - ${min}) < 0`, 'fell below "min"');
    if (max) check(math`max(${inputs.in} - ${max}) > 0`, 'rose above "max"');
    if (!min && !max) check(math`min(${inputs.in}) <= 0`, 'is not true');
    return {};
  },
});

export const errorStatistics = defineBlock({
  type: 'error-statistics',
  family: 'sinks',
  doc: `The RMS, mean and largest difference of two signals so far. The last values go in the run's summary.

Samples start at "offset", which can leave out a transient. Those with a missing value (NaN) are skipped.`,
  equations: ['e_k = u_k - r_k', '\\mathrm{rms} = \\sqrt{\\tfrac{1}{n} \\sum e_k^2}'],
  params: SAMPLING,
  ports: () => ({
    inputs: {
      in: { ...SHARED, doc: 'The signal. The elements of a vector are pooled.' },
      reference: { ...SHARED, doc: 'What it should be; by default 0.', optional: true },
    },
    outputs: {
      rms: { doc: 'The root mean square of the error.', unit: 'shared' },
      mean: { doc: 'The mean error.', unit: 'shared' },
      largest: { doc: 'The largest magnitude of the error.', unit: 'shared' },
    },
  }),
  continuous({ held, system }) {
    for (const name of ['rms', 'mean', 'largest'] as const) system.report(name, held[name]);
    return {};
  },
  sampled({ params, widths }) {
    const state = { count: 0, sum: 0, squares: 0 };
    return {
      ...clockOf(params),
      state,
      output({ inputs, outputs: { rms, mean, largest } }) {
        for (let i = 0; i < widths.in; i++) {
          const error = inputs.in[i] - (widths.reference ? inputs.reference[i] : 0);
          if (Number.isNaN(error)) continue;
          state.count++;
          state.sum += error;
          state.squares += error * error;
          rms[0] = Math.sqrt(state.squares / state.count);
          mean[0] = state.sum / state.count;
          largest[0] = Math.max(largest[0], Math.abs(error));
        }
      },
    };
  },
});
