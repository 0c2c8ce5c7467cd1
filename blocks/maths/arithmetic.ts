import {
  defineBlock,
  defineParam,
  math,
  multiplyMatrix,
  multiplyUnits,
  param,
  refuseValue,
  sum,
} from '../../core/index.ts';
import { MAX_PORTS, numberedInputs, SHARED, unitParam } from '../shared/ports.ts';

/** One of two operators for each input, written as one text. A count stands for so many of the first. */
const operatorsParam = (doc: string, [first, second]: string) =>
  defineParam(
    { doc, default: first + first },
    {
      kind: 'text',
      read(value): string[] {
        const text = String(value)
          .replace(/[\s|,]/g, '')
          .replaceAll('−', '-');
        const operators = [...(/^\d{1,4}$/.test(text) ? first.repeat(Number(text)) : text)];
        const fits = operators.length > 0 && operators.length <= MAX_PORTS;
        if (fits && operators.every((operator) => operator === first || operator === second)) return operators;
        return refuseValue(`"${first}" or "${second}" for each of 1 to ${MAX_PORTS} inputs`, value);
      },
    },
  );

export const gain = defineBlock({
  type: 'gain',
  family: 'maths',
  doc: `Multiplies by a number, or each element by a number of its own.

A gain with a unit, such as "2 A/V", gives the output's unit. A plain number may hide one, so the output then fits any port.`,
  equations: ['y = k u'],
  params: { gain: param.vector({ doc: 'The factor, or one for each element.', default: 1 }), unit: unitParam() },
  ports({ gain, unit }, units) {
    const width = gain.length > 1 ? gain.length : 'shared';
    return {
      inputs: { in: { doc: 'The signal.', width, broadcast: true } },
      outputs: { out: { doc: 'The scaled signal.', width, unit: unit ?? ((of) => multiplyUnits(of.in, units.gain)) } },
    };
  },
  continuous: ({ params, inputs }) => ({ out: math`${params.gain} * ${inputs.in}` }),
});

export const matrixGain = defineBlock({
  type: 'matrix-gain',
  family: 'maths',
  doc: 'Multiplies a vector by a matrix, as state feedback does.',
  equations: ['y = K u'],
  params: { gain: param.matrix({ doc: 'A row for each output element.', default: [[1]] }), unit: unitParam() },
  ports: ({ gain, unit }) => ({
    inputs: { in: { doc: 'An element for each column.', width: gain[0]?.length } },
    outputs: { out: { doc: 'An element for each row.', width: gain.length, unit } },
  }),
  continuous: ({ params, inputs }) => ({ out: multiplyMatrix(params.gain, inputs.in) }),
});

export const sumBlock = defineBlock({
  type: 'sum',
  family: 'maths',
  doc: 'Adds and subtracts its inputs. With one input, it adds up the elements.',
  equations: ['y = \\pm u_1 \\pm u_2 \\pm \\dots'],
  params: { signs: operatorsParam('A sign for each input, such as "+-".', '+-') },
  ports: ({ signs }) => ({
    inputs: numberedInputs(signs.length, (i) => ({ ...SHARED, doc: signs[i] === '+' ? 'Added.' : 'Subtracted.' })),
    outputs: { out: { doc: 'The sum.', unit: 'shared', width: signs.length > 1 ? 'shared' : 1 } },
  }),
  continuous({ params: { signs }, inputs }) {
    const terms = signs.map((sign, i) => (sign === '+' ? inputs[`in${i + 1}`] : math`-${inputs[`in${i + 1}`]}`));
    return { out: terms.length > 1 ? terms[0].flatMap((_, j) => sum(terms.map((term) => term[j]))) : sum(terms[0]) };
  },
});

export const product = defineBlock({
  type: 'product',
  family: 'maths',
  doc: 'Multiplies and divides its inputs, element by element.',
  equations: ['y = u_1^{\\pm 1} u_2^{\\pm 1} \\cdots'],
  params: { operators: operatorsParam('An operator for each input, such as "*/".', '*/') },
  ports: ({ operators }) => ({
    inputs: numberedInputs(operators.length, (i) => ({
      doc: operators[i] === '*' ? 'A factor.' : 'A divisor.',
      width: 'shared',
    })),
    outputs: {
      out: {
        doc: 'The product.',
        width: 'shared',
        unit: (of) =>
          operators.reduce<string | undefined>(
            (unit, operator, i) => multiplyUnits(unit, of[`in${i + 1}`], operator === '*' ? 1 : -1),
            '1',
          ),
      },
    },
  }),
  continuous: ({ params, inputs }) => ({
    out: params.operators.reduce((result, operator, i) => {
      const factor = inputs[`in${i + 1}`];
      return operator === '*' ? math`${result} * ${factor}` : math`${result} / ${factor}`;
    }, math`1`),
  }),
});

export const minMax = defineBlock({
  type: 'min-max',
  family: 'maths',
  doc: 'The least or the greatest of its inputs. With one input, it is that of the elements.',
  equations: ['y = \\min(u_1, u_2, \\dots)'],
  params: {
    operation: param.choice({ doc: 'Which extreme to take.', options: ['min', 'max'], default: 'min' }),
    inputs: param.integer({ doc: 'How many inputs.', default: 2, min: 1, max: MAX_PORTS }),
  },
  ports: ({ inputs }) => ({
    inputs: numberedInputs(inputs, () => ({ ...SHARED, doc: 'A candidate.' })),
    outputs: { out: { doc: 'The extreme.', unit: 'shared', width: inputs > 1 ? 'shared' : 1 } },
  }),
  continuous({ params, inputs }) {
    const signals = Object.values(inputs);
    const candidates = signals.length > 1 ? signals[0].map((_, j) => signals.map((signal) => signal[j])) : signals;
    return {
      out: candidates.flatMap((list) => (params.operation === 'min' ? math`min(${list})` : math`max(${list})`)),
    };
  },
});
