import { defineBlock, math, param, pick, type Signal } from '../../core/index.ts';
import { elementPort, MAX_PORTS, numberedInputs, SHARED, widthOf } from '../shared/ports.ts';
import { latchFloor } from '../shared/switching.ts';

const TRUTH = 'True above 0.';

export const compare = defineBlock({
  type: 'compare',
  family: 'logic',
  doc: 'Gives 1 while its input compares as stated with a threshold or a second signal, and otherwise 0.',
  params: {
    operator: param.choice({ doc: 'The comparison.', options: ['>', '>=', '<', '<=', '==', '!='], default: '>' }),
    threshold: param.vector({ doc: 'What to compare with, while "reference" is not wired.', default: 0 }),
  },
  ports({ threshold }, units) {
    const port = (doc: string) => elementPort(doc, widthOf(threshold), units.threshold);
    return {
      inputs: { in: port('The left side.'), reference: { ...port('The right side.'), optional: true } },
      outputs: { out: { doc: '1 or 0.', width: widthOf(threshold) ?? 'shared' } },
    };
  },
  continuous({ params, inputs, system }) {
    const [a, b] = [inputs.in, inputs.reference ?? params.threshold];
    const conditions = {
      '>': math`${a} > ${b}`,
      '>=': math`${a} >= ${b}`,
      '<': math`${a} < ${b}`,
      '<=': math`${a} <= ${b}`,
      '==': math`${a} >= ${b} && ${a} <= ${b}`,
      '!=': math`${a} < ${b} || ${a} > ${b}`,
    };
    return { out: system.latch(conditions[params.operator]) };
  },
});

export const logic = defineBlock({
  type: 'logic',
  family: 'logic',
  doc: 'A logic gate. An input is true above 0. With one input, it combines the elements.',
  params: {
    operation: param.choice({
      doc: '"xor" is true for an odd number of true inputs. "not" has one input, and acts on each element.',
      options: ['and', 'or', 'not', 'nand', 'nor', 'xor'],
      default: 'and',
    }),
    inputs: param.integer({ doc: 'How many inputs.', default: 2, min: 1, max: MAX_PORTS }),
  },
  ports: ({ operation, inputs }) => ({
    inputs: numberedInputs(operation === 'not' ? 1 : inputs, () => ({ doc: TRUTH, width: 'shared' })),
    outputs: { out: { doc: '1 or 0.', width: inputs > 1 || operation === 'not' ? 'shared' : 1 } },
  }),
  continuous({ params: { operation }, inputs, system }) {
    const truths = Object.values(inputs).map((input) => system.latch(math`${input} > 0`));
    if (operation === 'not') return { out: math`!${truths[0]}` };
    const terms: Signal[] = truths.length > 1 ? truths : truths[0].map((truth) => [truth]);
    const count = terms.reduce((a, b) => math`${a} + ${b}`);
    const [all, any] = [math`${count} == ${terms.length}`, math`${count} > 0`];
    return {
      out: { and: all, or: any, nand: math`!${all}`, nor: math`!${any}`, xor: math`mod(${count}, 2)` }[operation],
    };
  },
});

export const switchBlock = defineBlock({
  type: 'switch',
  family: 'logic',
  doc: 'Passes one input while its control is above a threshold, and otherwise the other.',
  params: { threshold: param.number({ doc: 'What the control is compared with.', default: 0 }) },
  ports: (_, units) => ({
    inputs: {
      whenTrue: { ...SHARED, doc: 'Passed while the control is above the threshold.' },
      control: { doc: 'Chooses the input.', width: 'shared', unit: units.threshold },
      whenFalse: { ...SHARED, doc: 'Passed otherwise.' },
    },
    outputs: { out: { ...SHARED, doc: 'The chosen input.' } },
  }),
  continuous: ({ params, inputs, system }) => ({
    out: math`${system.latch(math`${inputs.control} > ${params.threshold}`)} ? ${inputs.whenTrue} : ${inputs.whenFalse}`,
  }),
});

export const multiportSwitch = defineBlock({
  type: 'multiport-switch',
  family: 'logic',
  doc: 'Passes the input whose number its control gives.',
  params: { inputs: param.integer({ doc: 'How many inputs.', default: 3, min: 1, max: MAX_PORTS }) },
  ports: ({ inputs }) => ({
    inputs: {
      control: { doc: 'From 1. It is rounded, and held within the inputs.' },
      ...numberedInputs(inputs, (i) => ({ ...SHARED, doc: `Passed while the control is ${i + 1}.` })),
    },
    outputs: { out: { ...SHARED, doc: 'The chosen input.' } },
  }),
  continuous({ inputs: { control, ...choices }, system }) {
    const index = latchFloor(system, 'index', math`${control} - 0.5`);
    return { out: pick(index, Object.values(choices)) };
  },
});

export const flipFlop = defineBlock({
  type: 'flip-flop',
  family: 'logic',
  doc: 'Remembers that "set" was true until "reset" is, as a fault latch does. Reset wins.',
  params: { initial: param.boolean({ doc: 'Whether it starts set.', default: false }) },
  ports: () => ({
    inputs: { set: { doc: TRUTH }, reset: { doc: TRUTH, optional: true } },
    outputs: { out: { doc: '1 or 0.' } },
  }),
  continuous({ params, inputs: { set, reset = [0] }, system }) {
    const isSet = system.memory('set', { initial: Number(params.initial) });
    system.whenever(math`${isSet} < 0.5 && ${set} > 0 && ${reset} <= 0`, { set: [[isSet, 1]] });
    system.whenever(math`${isSet} > 0.5 && ${reset} > 0`, { set: [[isSet, 0]] });
    return { out: isSet };
  },
});

export const debounce = defineBlock({
  type: 'debounce',
  family: 'logic',
  doc: 'Follows a logical input once it has stayed the same for a time. It starts at 0.',
  params: {
    onDelay: param.number({ doc: 'How long the input must be true.', unit: 's', default: 1, min: 0 }),
    offDelay: param.number({ doc: 'How long it must be false.', unit: 's', default: 0, min: 0 }),
  },
  ports: () => ({ inputs: { in: { doc: TRUTH } }, outputs: { out: { doc: '1 or 0.' } } }),
  continuous({ params, inputs, system, t }) {
    const out = system.memory('out', { initial: 0 });
    const seen = system.memory('seen', { initial: 0 });
    const since = system.memory('since', { initial: 0, unit: 's' });
    const hasChanged = math`${seen} < 0.5 && ${inputs.in} > 0 || ${seen} > 0.5 && ${inputs.in} <= 0`;
    system.whenever(hasChanged, {
      set: [
        [seen, math`!${seen}`],
        [since, t],
      ],
    });
    const delay = math`${seen} ? ${params.onDelay} : ${params.offDelay}`;
    system.at(math`${seen} == ${out} ? inf : ${since} + ${delay}`, { set: [[out, seen]] });
    return { out };
  },
});
