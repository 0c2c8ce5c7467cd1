import { defineBlock, math, param } from '../../core/index.ts';
import { elementOf } from '../shared/params.ts';
import { elementPort, widthOf } from '../shared/ports.ts';

/** A smaller relative change across an event is the solver's own, as it settles its unknowns again. */
const LEAST_JUMP = 1e-7;

/** Times that differ by less than this fraction are one time, reached by two sums. */
const SAME_TIME = 1e-13;

export const transportDelay = defineBlock({
  type: 'transport-delay',
  family: 'continuous',
  doc: `Its input as it was a fixed time ago. It breaks a loop.

Jumps come out exactly. Between them the input is stored at even intervals and joined by straight lines, so the error falls with the square of "segments".`,
  equations: ['y(t) = u(t - T)'],
  params: {
    delay: param.number({ doc: 'The delay.', unit: 's', default: 1, positive: true }),
    initial: param.vector({ doc: 'The output until the first input arrives.', default: 0 }),
    segments: param.integer({ doc: 'How many straight lines span one delay.', default: 20, min: 2, max: 10_000 }),
  },
  ports({ initial }, units) {
    const width = widthOf(initial) ?? 'shared';
    return {
      inputs: { in: { ...elementPort('The signal.', widthOf(initial), units.initial), read: 'update' } },
      outputs: {
        out: elementPort('The delayed signal.', widthOf(initial), units.initial),
        level: { width, internal: true },
        slope: { width, internal: true },
        since: { internal: true },
      },
    };
  },
  continuous: ({ held, t }) => ({ out: math`${held.level} + ${held.slope} * (${t} - ${held.since})` }),
  sampled({ params: { delay, initial, segments }, widths }) {
    const width = widths.in;
    const first = Array.from({ length: width }, (_, i) => elementOf(initial, i));
    // The knots of the line still to come out, by the time at which each is due. A jump is two knots at one time.
    const state = {
      due: [0, delay],
      values: [...first, ...first],
      stored: 0,
      seenAt: -1,
      seen: new Float64Array(width),
    };
    const nextStore = (): number => (state.stored * delay) / segments;
    const hasCome = (time: number, t: number): boolean => time <= t + SAME_TIME * (t + delay);
    const store = (t: number, values: Float64Array): void => {
      state.due.push(t + delay);
      for (const value of values) state.values.push(value);
    };
    const hasJumped = (now: Float64Array): boolean => {
      for (let i = 0; i < width; i++) if (Math.abs(now[i] - state.seen[i]) > LEAST_JUMP * Math.abs(now[i])) return true;
      return false;
    };
    return {
      state,
      nextHit: () => Math.min(nextStore(), state.due[1]),
      start: ({ outputs }) => outputs.level.set(first),
      output({ t, outputs: { level, slope, since } }) {
        const { due, values } = state;
        while (due.length > 2 && hasCome(due[1], t)) {
          due.shift();
          values.splice(0, width);
        }
        since[0] = due[0];
        for (let i = 0; i < width; i++) {
          level[i] = values[i];
          slope[i] = (values[width + i] - values[i]) / (due[1] - due[0]);
        }
      },
      update({ t, inputs }) {
        if (!hasCome(nextStore(), t)) return;
        // A jump at this same instant is stored from both sides, so a knot here must hold the value before it.
        store(t, state.seenAt === t ? state.seen : inputs.in);
        while (hasCome(nextStore(), t)) state.stored++;
      },
      observe({ t, inputs }) {
        if (t === 0 || (t === state.seenAt && hasJumped(inputs.in))) {
          if (t > 0) store(t, state.seen);
          store(t, inputs.in);
        }
        state.seenAt = t;
        state.seen.set(inputs.in);
      },
    };
  },
});
