import { broadcast, defineBlock, InputError, math, sum } from '../../core/index.ts';
import { conditionInputs, currentInput, propertiesParam, propertyParam } from './properties.ts';

const drop = { doc: 'The voltage lost; positive in a discharge.', unit: 'V' } as const;

export const resistor = defineBlock({
  type: 'circuit/resistor',
  family: 'circuit',
  doc: "A cell's series resistance.",
  equations: ['V = R(z, T) \\, I'],
  params: { resistance: propertyParam('The resistance.', 'Ohm', 0.02, 0) },
  ports: () => ({ inputs: { current: currentInput, ...conditionInputs }, outputs: { voltage: drop } }),
  continuous: ({ params, inputs }) => ({
    voltage: math`${params.resistance(inputs.soc, inputs.temperature)} * ${inputs.current}`,
  }),
});

export const rcPairs = defineBlock({
  type: 'circuit/rc-pairs',
  family: 'circuit',
  doc: `Any number of resistor and capacitor pairs in series, which start at rest.

Each item of a list is a number, an expression in soc and T, or a table.`,
  equations: ['\\tau_k \\dot v_k = R_k I - v_k', 'V = \\sum_k v_k'],
  params: {
    resistances: propertiesParam({ doc: 'One for each pair.', unit: 'Ohm', default: [0.01], min: 0 }),
    timeConstants: propertiesParam({ doc: 'One for each pair.', unit: 's', default: [30], positive: true }),
    capacitances: propertiesParam({ doc: 'In place of the time constants.', unit: 'F', default: [], positive: true }),
  },
  ports: () => ({ inputs: { current: currentInput, ...conditionInputs }, outputs: { voltage: drop } }),
  continuous({ params, inputs: { current, soc, temperature }, system }) {
    const resistances = params.resistances?.(soc, temperature);
    if (!resistances) return { voltage: 0 };
    const param = params.capacitances ? 'capacitances' : 'timeConstants';
    const given = params[param]?.(soc, temperature) ?? [];
    if (given.length !== resistances.length) {
      const message = `It has ${given.length} values, but "resistances" has ${resistances.length}.`;
      throw new InputError({ param, message, hint: 'Give one of each for every pair.' });
    }
    const timeConstants = params.capacitances ? math`${resistances} * ${given}` : given;
    const v = system.state('voltage', { initial: broadcast(0, given.length), unit: 'V', scale: 0.1 });
    system.derivative(v, math`(${resistances} * ${current} - ${v}) / ${timeConstants}`);
    return { voltage: sum(v) };
  },
});
