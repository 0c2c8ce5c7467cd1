import { defineBlock, dot, math } from '../../core/index.ts';

const ofEachCell = (unit: string, doc: string) => ({ unit, width: 'shared', doc }) as const;

export const packTotals = defineBlock({
  type: 'pack-totals',
  family: 'pack',
  doc: "What a battery management system asks of a pack's cells taken together.",
  ports: () => ({
    inputs: {
      capacities: ofEachCell('1', "Each cell's size against its model's."),
      socs: ofEachCell('1', "The cells' states of charge."),
      heats: ofEachCell('W', "The heat of each cell's model."),
      temperatures: ofEachCell('K', "The cells' temperatures."),
      voltages: { unit: 'V', width: 'any', doc: "The groups' voltages." },
    },
    outputs: {
      soc: { unit: '1', doc: 'The mean, weighted by capacity.' },
      temperature: { unit: 'K', doc: 'The highest.' },
      heat: { unit: 'W', doc: 'The sum.' },
      lowestVoltage: { unit: 'V' },
      highestVoltage: { unit: 'V' },
    },
  }),
  continuous: ({ inputs }) => ({
    soc: math`${dot(inputs.capacities, inputs.socs)} / sum(${inputs.capacities})`,
    temperature: math`max(${inputs.temperatures})`,
    heat: dot(inputs.capacities, inputs.heats),
    lowestVoltage: math`min(${inputs.voltages})`,
    highestVoltage: math`max(${inputs.voltages})`,
  }),
});
