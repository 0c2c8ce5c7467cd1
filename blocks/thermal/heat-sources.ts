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

const mixing = { unit: 'W', optional: true, doc: "That electrode's heat of mixing; 0 if unwired." } as const;

export const heatSources = defineBlock({
  type: 'heat-sources',
  family: 'thermal',
  doc: `The heat that a cell makes, from its energy balance.

Whatever the reactions release and the terminals do not deliver is irreversible heat: the sum of the ohmic, reaction
and contact heat. The reversible heat is that of the reactions' entropy. The particles give the heat of mixing.`,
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
      negativeMixing: mixing,
      positiveReaction: reaction,
      positiveOcp: ocp,
      positiveEntropic: entropic,
      positiveMixing: mixing,
    },
    outputs: {
      heat: { unit: 'W', doc: 'All the heat.' },
      irreversible: { unit: 'W', doc: 'Ohmic, reaction and contact heat.' },
      reversible: { unit: 'W', doc: 'Entropic heat, which changes sign with the current.' },
      mixing: { unit: 'W', doc: 'The heat of mixing in both electrodes, which goes on at rest.' },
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
    const mixing = math`${inputs.negativeMixing ?? 0} + ${inputs.positiveMixing ?? 0}`;
    return { heat: math`${irreversible} + ${reversible} + ${mixing}`, irreversible, reversible, mixing };
  },
});
