import { defineBlock, math, param, sum } from '../../core/index.ts';
import { temperatureParam, temperatureState } from './temperature.ts';

const numbered = (name: string, count: number): string[] =>
  Array.from({ length: count }, (_, i) => (i === 0 ? name : `${name}${i + 1}`));

export const thermalNode = defineBlock({
  type: 'thermal-node',
  family: 'thermal',
  doc: `A body with one temperature, which the heat flowing into it changes.

Join nodes with \`thermal-link\` blocks. The inputs \`heat\`, \`heat2\` and so on are added up.`,
  equations: [String.raw`C\frac{dT}{dt} = \sum_i Q_i`],
  params: {
    heatCapacity: param.number({ unit: 'J/K', positive: true, doc: 'Mass times specific heat.' }),
    initial: temperatureParam('25 degC', 'The temperature at the start.'),
    inputs: param.integer({ min: 1, max: 100, default: 2, doc: 'How many heat inputs it has.' }),
  },
  ports: ({ inputs }) => ({
    inputs: Object.fromEntries(
      numbered('heat', inputs).map((name) => [name, { unit: 'W', optional: true, doc: 'Heat flowing in.' } as const]),
    ),
    outputs: { temperature: { unit: 'K', doc: "The body's temperature." } },
  }),
  continuous({ params, inputs, system }) {
    const temperature = temperatureState(system, params.initial);
    const heat = sum(Object.values(inputs).flatMap((flow) => flow ?? []));
    system.derivative(temperature, math`${heat} / ${params.heatCapacity}`);
    return { temperature };
  },
});

export const thermalLink = defineBlock({
  type: 'thermal-link',
  family: 'thermal',
  doc: 'Conduction or convection between two temperatures.',
  equations: [String.raw`Q_b = -Q_a = G\,(T_a - T_b)`],
  params: {
    conductance: param.number({ unit: 'W/K', min: 0, doc: 'h A for convection, or k A / L for conduction.' }),
  },
  ports: () => ({
    inputs: {
      a: { unit: 'K', width: 'shared', doc: 'The temperature at one end.' },
      b: { unit: 'K', width: 'shared', doc: 'The temperature at the other end.' },
    },
    outputs: {
      intoA: { unit: 'W', width: 'shared', doc: 'The heat that flows into the body at `a`.' },
      intoB: { unit: 'W', width: 'shared', doc: 'The heat that flows into the body at `b`.' },
    },
  }),
  continuous({ params, inputs }) {
    const intoB = math`${params.conductance} * (${inputs.a} - ${inputs.b})`;
    return { intoA: math`-${intoB}`, intoB };
  },
});
