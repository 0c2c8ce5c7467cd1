import { defineBlock, math, mean, type Operand, type Signal } from '../../core/index.ts';
import { area, currentInput, REACTION_DOC, thicknessOf } from '../electrochemistry/properties.ts';

const reaction = { unit: 'A/m3', width: 'any', doc: REACTION_DOC } as const;
const ocp = { unit: 'V', width: 'any', doc: 'The open-circuit potential at the surface.' } as const;
const entropic = {
  unit: 'V/K',
  width: 'any',
  optional: true,
  doc: 'Its slope with temperature; 0 if unwired.',
} as const;

export const heatSources = defineBlock({
  type: 'heat-sources',
  family: 'thermal',
  doc: `The heat that a cell makes, from its energy balance.

Whatever the reactions release and the terminals do not deliver is irreversible heat: the sum of the ohmic, reaction
and contact heat. The reversible heat is that of the reactions' entropy. The heat of mixing is left out.`,
  equations: [
    String.raw`Q_\mathrm{irr} = -A\int J U\,dx - I V`,
    String.raw`Q_\mathrm{rev} = A\int J\,T\frac{\partial U}{\partial T}\,dx`,
  ],
  params: { negativeThickness: thicknessOf('negative'), positiveThickness: thicknessOf('positive'), area },
  ports: () => ({
    inputs: {
      current: currentInput,
      voltage: { unit: 'V', doc: 'The terminal voltage.' },
      temperature: { unit: 'K', doc: "The cell's temperature." },
      negativeReaction: reaction,
      negativeOcp: ocp,
      negativeEntropic: entropic,
      positiveReaction: reaction,
      positiveOcp: ocp,
      positiveEntropic: entropic,
    },
    outputs: {
      heat: { unit: 'W', doc: 'All the heat.' },
      irreversible: { unit: 'W', doc: 'Ohmic, reaction and contact heat.' },
      reversible: { unit: 'W', doc: 'Entropic heat, which changes sign with the current.' },
    },
  }),
  continuous({ params, inputs }) {
    const overReactions = (negative: Operand, positive: Operand): Signal =>
      math`(${params.area} * ${params.negativeThickness}) * ${mean(math`${inputs.negativeReaction} * ${negative}`)}
         + (${params.area} * ${params.positiveThickness}) * ${mean(math`${inputs.positiveReaction} * ${positive}`)}`;
    const released = math`-${overReactions(inputs.negativeOcp, inputs.positiveOcp)}`;
    const irreversible = math`${released} - ${inputs.current} * ${inputs.voltage}`;
    const entropy = overReactions(inputs.negativeEntropic ?? 0, inputs.positiveEntropic ?? 0);
    const reversible = math`${inputs.temperature} * ${entropy}`;
    return { heat: math`${irreversible} + ${reversible}`, irreversible, reversible };
  },
});
