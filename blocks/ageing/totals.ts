import { defineBlock, math, sum } from '../../core/index.ts';

const reaction = {
  unit: 'A/m3',
  width: 'shared',
  optional: true,
  doc: 'Its current per volume of electrode.',
} as const;
const heat = { unit: 'W', optional: true, doc: 'Its heat.' } as const;
const lost = { unit: 'C', optional: true, doc: 'The charge of the lithium that it has taken.' } as const;

export const ageingTotals = defineBlock({
  type: 'ageing-totals',
  family: 'ageing',
  doc: 'Adds up whichever ways of ageing a cell has. An unwired input counts as 0.',
  ports: () => ({
    inputs: {
      sei: reaction,
      plating: reaction,
      seiHeat: heat,
      platingHeat: heat,
      seiLost: lost,
      platingLost: lost,
      negativeLost: lost,
      positiveLost: lost,
    },
    outputs: {
      reaction: { unit: 'A/m3', width: 'shared', doc: 'The side reactions together.' },
      heat: { unit: 'W', doc: 'Their heat.' },
      capacityLost: { unit: 'C', doc: 'The charge of all the lithium that no longer cycles.' },
    },
  }),
  continuous: ({ inputs }) => ({
    reaction: math`${inputs.sei ?? 0} + ${inputs.plating ?? 0}`,
    heat: math`${inputs.seiHeat ?? 0} + ${inputs.platingHeat ?? 0}`,
    capacityLost: sum(
      [inputs.seiLost, inputs.platingLost, inputs.negativeLost, inputs.positiveLost].flatMap((part) => part ?? []),
    ),
  }),
});
