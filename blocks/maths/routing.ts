import {
  defineBlock,
  defineParam,
  InputError,
  type OutputPort,
  type ParamOptions,
  param,
  readQuantity,
  refuseValue,
  unitsAgree,
} from '../../core/index.ts';
import { MAX_PORTS, numberedInputs } from '../shared/ports.ts';

const wholeNumbersParam = <const O extends ParamOptions>(options: O, least: number, most: number) =>
  defineParam<O, number[]>(options, {
    kind: 'vector',
    read(value, context) {
      const numbers = readQuantity(value, context.scope).signal.map((expr) => context.fixed(expr));
      const fits = numbers.length > 0 && numbers.length <= most;
      if (fits && numbers.every((number) => Number.isInteger(number) && number >= least)) return numbers;
      return refuseValue(`1 to ${most} whole numbers${least > 0 ? ' above 0' : ''}`, value);
    },
  });

function commonUnit(units: readonly (string | undefined)[]): string | undefined {
  const [first] = units;
  return first && units.every((unit) => unit && unitsAgree(unit, first)) ? first : undefined;
}

export const mux = defineBlock({
  type: 'mux',
  family: 'maths',
  doc: 'Joins signals into one vector. It keeps their unit if they all have the same.',
  params: { inputs: param.integer({ doc: 'How many inputs.', default: 2, min: 1, max: MAX_PORTS }) },
  ports: ({ inputs }) => ({
    inputs: numberedInputs(inputs, () => ({ doc: 'A scalar or a vector.', width: 'any' })),
    outputs: {
      out: {
        doc: "The inputs' elements, in order.",
        unit: (of) => commonUnit(Array.from({ length: inputs }, (_, i) => of[`in${i + 1}`])),
        width: (of) => Object.values(of).reduce((total, width) => total + width, 0),
      },
    },
  }),
  continuous: ({ params, inputs }) => ({
    out: Array.from({ length: params.inputs }, (_, i) => inputs[`in${i + 1}`]).flat(),
  }),
});

export const demux = defineBlock({
  type: 'demux',
  family: 'maths',
  doc: 'Splits a vector into scalars or shorter vectors.',
  params: {
    outputs: param.integer({ doc: 'How many scalar outputs.', default: 2, min: 1, max: MAX_PORTS }),
    widths: wholeNumbersParam(
      { doc: 'The width of each output, in place of "outputs".', optional: true },
      1,
      MAX_PORTS,
    ),
  },
  ports({ outputs, widths = new Array<number>(outputs).fill(1) }) {
    const port = (width: number): OutputPort => ({ doc: 'The next elements.', unit: 'shared', width });
    return {
      inputs: { in: { doc: 'The vector.', unit: 'shared', width: widths.reduce((a, b) => a + b) } },
      outputs: Object.fromEntries(widths.map((width, i) => [`out${i + 1}`, port(width)])),
    };
  },
  continuous({ params: { outputs, widths = new Array<number>(outputs).fill(1) }, inputs }) {
    const rest = [...inputs.in];
    return Object.fromEntries(widths.map((width, i) => [`out${i + 1}`, rest.splice(0, width)]));
  },
});

export const select = defineBlock({
  type: 'select',
  family: 'maths',
  doc: 'Picks elements of a vector, in any order.',
  params: { indices: wholeNumbersParam({ doc: 'Counted from 0; -1 is the last.', default: [0] }, -Infinity, 100_000) },
  ports: ({ indices }) => ({
    inputs: { in: { doc: 'The vector.', unit: 'shared', width: 'any' } },
    outputs: { out: { doc: 'The chosen elements.', unit: 'shared', width: indices.length } },
  }),
  continuous: ({ params, inputs }) => ({
    out: params.indices.map((index) => {
      const element = inputs.in.at(index);
      if (element !== undefined) return element;
      const message = `The input has ${inputs.in.length} elements, so there is no element ${index}.`;
      throw new InputError({ param: 'indices', message, hint: 'The first is 0.' });
    }),
  }),
});
