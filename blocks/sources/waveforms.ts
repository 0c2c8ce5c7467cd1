import { defineBlock, math, multiplyUnits, param, type Signal } from '../../core/index.ts';
import { unitOf, unitParam, widthOf } from '../shared/ports.ts';
import { fromTime } from '../shared/switching.ts';

/** With this many solver steps to a period, none can span both a crest and a trough. */
const STEPS_PER_PERIOD = 10;

/** Pulses with a shorter period than this, in seconds, favour a solver that restarts cheaply. */
const SHORT_PERIOD = 60;

const bias = param.vector({ doc: 'Added to the output.', default: 0 });

export const clock = defineBlock({
  type: 'clock',
  family: 'sources',
  doc: 'The time.',
  equations: ['y = t'],
  ports: () => ({ outputs: { out: { doc: 'The time since the start.', unit: 's' } } }),
  continuous: ({ t }) => ({ out: t }),
});

export const step = defineBlock({
  type: 'step',
  family: 'sources',
  doc: 'Jumps from one value to another at a given time.',
  equations: ['y = \\begin{cases} y_0 & t < t_s \\\\ y_1 & t \\ge t_s \\end{cases}'],
  params: {
    time: param.number({ doc: 'When it jumps.', unit: 's', default: 1 }),
    initial: param.vector({ doc: 'The value before.', default: 0 }),
    final: param.vector({ doc: 'The value from then on.', default: 1 }),
    unit: unitParam(),
  },
  ports: ({ initial, final, unit }, units) => ({
    outputs: {
      out: { doc: 'The step.', unit: unit ?? unitOf(units, 'initial', 'final'), width: widthOf(initial, final) },
    },
  }),
  continuous: ({ params, system }) => ({
    out: math`${fromTime(system, params.time)} ? ${params.final} : ${params.initial}`,
  }),
});

export const ramp = defineBlock({
  type: 'ramp',
  family: 'sources',
  doc: 'Rises or falls at a steady rate from a given time.',
  equations: ['y = y_0 + k \\max(t - t_s, 0)'],
  params: {
    slope: param.vector({ doc: 'The change per second.', default: 1 }),
    time: param.number({ doc: 'When it starts.', unit: 's', default: 0 }),
    initial: param.vector({ doc: 'The value until then.', default: 0 }),
    unit: unitParam(),
  },
  ports({ slope, initial, unit }, units) {
    const found = unitOf({ ...units, slope: multiplyUnits(units.slope, 's') }, 'initial', 'slope');
    return { outputs: { out: { doc: 'The ramp.', unit: unit ?? found, width: widthOf(slope, initial) } } };
  },
  continuous: ({ params: { slope, time, initial }, system, t }) => ({
    out: math`${initial} + ${fromTime(system, time)} * ${slope} * (${t} - ${time})`,
  }),
});

export const sine = defineBlock({
  type: 'sine',
  family: 'sources',
  doc: 'A sine wave.',
  equations: ['y = b + a \\sin(2 \\pi f t + \\varphi)'],
  params: {
    amplitude: param.vector({ doc: 'Half the swing from trough to crest.', default: 1 }),
    frequency: param.vector({ doc: 'In cycles per second, not radians.', unit: 'Hz', default: 1, min: 0 }),
    phase: param.vector({ doc: 'In radians, or such as "90 deg".', unit: '1', default: 0 }),
    bias,
    unit: unitParam(),
  },
  ports({ amplitude, frequency, phase, bias, unit }, units) {
    const width = widthOf(amplitude, frequency, phase, bias);
    return { outputs: { out: { doc: 'The wave.', unit: unit ?? unitOf(units, 'amplitude', 'bias'), width } } };
  },
  continuous({ params: { amplitude, frequency, phase, bias }, system, t }) {
    system.limitStep(math`1 / (${STEPS_PER_PERIOD} * max(${frequency}))`);
    return { out: math`${bias} + ${amplitude} * sin(2 * pi * ${frequency} * ${t} + ${phase})` };
  },
});

export const chirp = defineBlock({
  type: 'chirp',
  family: 'sources',
  doc: 'A sine wave whose frequency moves steadily from one value to another, and then stays.',
  equations: ['y = b + a \\sin\\left(2 \\pi \\int_0^t f \\, dt\\right)'],
  params: {
    amplitude: param.vector({ doc: 'Half the swing from trough to crest.', default: 1 }),
    initialFrequency: param.number({ doc: 'At the start.', unit: 'Hz', default: 0.1, min: 0 }),
    finalFrequency: param.number({ doc: 'At the end of the sweep.', unit: 'Hz', default: 1, min: 0 }),
    duration: param.number({ doc: 'How long the sweep takes.', unit: 's', default: 100, positive: true }),
    bias,
    unit: unitParam(),
  },
  ports: ({ amplitude, bias, unit }, units) => ({
    outputs: {
      out: { doc: 'The wave.', unit: unit ?? unitOf(units, 'amplitude', 'bias'), width: widthOf(amplitude, bias) },
    },
  }),
  continuous({ params: { amplitude, initialFrequency: from, finalFrequency: to, duration, bias }, system, t }) {
    system.limitStep(math`1 / (${STEPS_PER_PERIOD} * max(${from}, ${to}))`);
    const left = math`max(${duration} - ${t}, 0)`;
    const cycles = math`${to} * ${t} + (${from} - ${to}) * (${duration}^2 - ${left}^2) / (2 * ${duration})`;
    return { out: math`${bias} + ${amplitude} * sin(2 * pi * ${cycles})` };
  },
});

export const pulse = defineBlock({
  type: 'pulse',
  family: 'sources',
  doc: 'A train of rectangular pulses. The solver stops exactly on every edge.',
  params: {
    amplitude: param.vector({ doc: 'The height of a pulse.', default: 1 }),
    period: param.fixed({ doc: 'From the start of one pulse to the next.', unit: 's', default: 1, positive: true }),
    duty: param.number({ doc: 'The part of each period that a pulse lasts.', unit: '1', default: 0.5, min: 0, max: 1 }),
    delay: param.number({ doc: 'When the first pulse starts.', unit: 's', default: 0, min: 0 }),
    count: param.number({ doc: 'How many pulses; by default they never end.', optional: true, min: 0 }),
    bias,
    unit: unitParam(),
  },
  ports: ({ amplitude, bias, unit }, units) => ({
    outputs: {
      out: { doc: 'The pulses.', unit: unit ?? unitOf(units, 'amplitude', 'bias'), width: widthOf(amplitude, bias) },
    },
  }),
  continuous({ params: { amplitude, period, duty, delay, count = [Infinity], bias }, system }) {
    const isDue = (index: Signal): Signal => math`${duty} > 0 && ${index} + 1 <= ${count}`;
    const isHigh = system.memory('high', { initial: math`${delay} <= 0 && ${isDue([0])}` });
    // Edges are worked out from a count, so that they do not drift. Pulses that touch are one long pulse.
    const finished = system.memory('finished', { initial: 0 });
    const fall = math`${duty} < 1 ? ${finished} + ${duty} : floor(${count})`;
    const nextEdge = math`${isHigh} ? ${fall} : ${isDue(finished)} ? ${finished} : inf`;
    system.at(math`${delay} + ${period} * ${nextEdge}`, {
      set: [
        [isHigh, math`!${isHigh}`],
        [finished, math`!${isHigh} ? ${finished} : ${duty} < 1 ? ${finished} + 1 : ${fall}`],
      ],
      frequent: period < SHORT_PERIOD,
    });
    return { out: math`${bias} + ${isHigh} * ${amplitude}` };
  },
});
