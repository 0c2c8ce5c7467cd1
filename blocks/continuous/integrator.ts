import {
  broadcast,
  defineBlock,
  math,
  multiplyUnits,
  param,
  type Signal,
  type SystemBuilder,
} from '../../core/index.ts';
import { BOUNDS, type Bounds, clampTo, requireOrder } from '../shared/params.ts';
import { unitOf, unitParam, widthOf } from '../shared/ports.ts';

/** For each element, 1 while it rests on its upper limit, -1 on its lower, and otherwise 0. */
function watchLimits(system: SystemBuilder, x: Signal, rate: Signal, { min, max }: Bounds<Signal>): Signal {
  const side = system.memory('limit', { initial: broadcast(0, x.length) });
  for (const [bound, sign] of [
    [max, 1],
    [min, -1],
  ] as const) {
    if (!bound) continue;
    for (const [i, limit] of broadcast(bound, x.length).entries()) {
      const [isResting, push] = [math`${sign} * ${side[i]} > 0.5`, math`${sign} * ${rate[i]}`];
      const arrives = math`!${isResting} && ${sign} * (${x[i]} - ${limit}) >= 0 && ${push} > 0`;
      system.whenever(arrives, {
        set: [
          [side[i], sign],
          [x[i], limit],
        ],
      });
      system.whenever(math`${isResting} && ${push} < 0`, { set: [[side[i], 0]] });
    }
  }
  return side;
}

export const integrator = defineBlock({
  type: 'integrator',
  family: 'continuous',
  doc: `Integrates its input, with optional limits and reset.

On a limit it stops, and it leaves as soon as the input turns: it does not wind up.`,
  equations: ['\\dot y = u'],
  params: {
    initial: param.vector({ doc: 'The value at the start, and after a reset.', default: 0 }),
    ...BOUNDS,
    reset: param.choice({
      doc: 'Resets as the reset input rises above 0, falls back, or does either; or all the while that it is above 0.',
      options: ['none', 'rising', 'falling', 'either', 'level'],
      default: 'none',
    }),
    unit: unitParam(),
  },
  ports({ initial, min, max, reset, unit }, units) {
    const width = widthOf(initial, min, max) ?? 'shared';
    const stated = unit ?? unitOf(units, 'initial', 'min', 'max');
    const resetPorts = {
      reset: { doc: 'The trigger.' },
      resetValue: { doc: 'The value after a reset, in place of "initial".', width, broadcast: true, optional: true },
    } as const;
    return {
      inputs: {
        in: { doc: 'The rate of change.', width, broadcast: true },
        ...((reset === 'none' ? {} : resetPorts) as typeof resetPorts),
      },
      outputs: { out: { doc: 'The integral.', width, unit: stated ?? ((of) => multiplyUnits(of.in, 's')) } },
    };
  },
  continuous({ params, inputs, system }) {
    const { reset, min, max } = params;
    const width = inputs.in.length;
    requireOrder(system, params);
    const x = system.state('x', { initial: broadcast(clampTo(params.initial, params), width), min, max });
    const restart = broadcast(clampTo(inputs.resetValue ?? params.initial, params), width);
    const isHeld = reset === 'level' ? system.latch(math`${inputs.reset} > 0`) : [0];
    const rate = math`${isHeld} ? 0 : ${inputs.in}`;
    const side = min || max ? watchLimits(system, x, rate, params) : undefined;
    system.derivative(x, side ? math`${side} ? 0 : ${rate}` : rate);

    const set = [[x, restart] as const, ...(side ? [[side, broadcast(0, width)] as const] : [])];
    if (reset !== 'none' && reset !== 'falling') system.when(math`${inputs.reset} > 0`, { set });
    if (reset !== 'none' && reset !== 'rising') system.when(math`${inputs.reset} <= 0`, { set });
    return { out: reset === 'level' ? math`${isHeld} ? ${restart} : ${x}` : x };
  },
});

export const derivative = defineBlock({
  type: 'derivative',
  family: 'continuous',
  doc: 'The rate of change of its input, through a first-order filter. It starts at 0.',
  equations: ['Y = \\frac{s}{\\tau s + 1} U'],
  params: {
    filterTime: param.number({ doc: "The filter's time constant.", unit: 's', default: 0.01, positive: true }),
  },
  ports: () => ({
    inputs: { in: { doc: 'The signal.', width: 'shared' } },
    outputs: { out: { doc: 'Its rate of change.', width: 'shared', unit: (of) => multiplyUnits(of.in, 's', -1) } },
  }),
  continuous({ params, inputs, system }) {
    const filtered = system.state('filtered', { initial: inputs.in });
    const rate = math`(${inputs.in} - ${filtered}) / ${params.filterTime}`;
    system.derivative(filtered, rate);
    return { out: rate };
  },
});

export const algebraicConstraint = defineBlock({
  type: 'algebraic-constraint',
  family: 'continuous',
  doc: 'Puts out whatever makes its input zero. The input must depend on the output directly, not only through states.',
  equations: ['0 = u(y)'],
  params: {
    guess: param.vector({ doc: 'Where the search starts, which chooses among several solutions.', default: 0 }),
    unit: unitParam(),
  },
  ports: ({ guess, unit }, units) => ({
    inputs: { in: { doc: 'The residual.', width: widthOf(guess) ?? 'shared' } },
    outputs: { out: { doc: 'The solution.', width: widthOf(guess) ?? 'shared', unit: unit ?? units.guess } },
  }),
  continuous({ params, inputs, system }) {
    system.constrain(inputs.in);
    return { out: system.unknown('solution', { guess: broadcast(params.guess, inputs.in.length) }) };
  },
});
