import { defineBlock, math } from '../../core/index.ts';
import { area, currentInput, REACTION_DOC, thicknessOf } from './properties.ts';

export const uniformReaction = defineBlock({
  type: 'uniform-reaction',
  family: 'electrochemistry',
  doc: 'Spreads the cell current evenly through each electrode, as single-particle models assume.',
  equations: [String.raw`J_n = \frac{I}{A L_n}, \quad J_p = -\frac{I}{A L_p}`],
  params: { negativeThickness: thicknessOf('negative'), positiveThickness: thicknessOf('positive'), area },
  ports: () => ({
    inputs: { current: currentInput },
    outputs: { negative: { unit: 'A/m3', doc: REACTION_DOC }, positive: { unit: 'A/m3', doc: REACTION_DOC } },
  }),
  continuous: ({ params, inputs }) => ({
    negative: math`${inputs.current} * (1 / (${params.area} * ${params.negativeThickness}))`,
    positive: math`${inputs.current} * (-1 / (${params.area} * ${params.positiveThickness}))`,
  }),
});
