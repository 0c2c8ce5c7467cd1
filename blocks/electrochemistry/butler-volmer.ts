import { defineBlock, math } from '../../core/index.ts';
import {
  EXCHANGE_EQUATION,
  interfaceInputs,
  interfaceOutputs,
  kineticsParams,
  ReactingSurface,
  TOTAL_DOC,
  TOTAL_EQUATION,
} from './kinetics.ts';
import { atFirstFace, atLastFace } from './mesh.ts';

/** The potentials fix the current through a double layer only by their differences, so it gets a loose tolerance. */
const TOTAL_SCALE = 1e9;

export const butlerVolmer = defineBlock({
  type: 'butler-volmer',
  family: 'electrochemistry',
  doc: `The reaction current that the potentials drive across the particles' surface.

The reaction is symmetric. It fades out within 0.0001 of a full or empty surface, and below 0.1% of the salt. Wire
\`reaction\` to the particles, and \`total\` to the charge balances and the electrolyte.`,
  equations: [
    String.raw`J = 2 a j_0 \sinh\frac{F\eta}{2RT}`,
    String.raw`\eta = \phi_s - \phi_e - V_\mathrm{film} - U`,
    EXCHANGE_EQUATION,
    TOTAL_EQUATION,
  ],
  params: kineticsParams,
  ports: () => ({
    inputs: {
      solidPotential: { unit: 'V', width: 'shared', doc: 'Across the electrode.' },
      electrolytePotential: { unit: 'V', width: 'shared', optional: true, doc: 'The same; 0 V while it is unwired.' },
      ...interfaceInputs,
    },
    outputs: {
      ...interfaceOutputs,
      total: { unit: 'A/m3', width: 'shared', doc: TOTAL_DOC },
      separatorPotential: {
        unit: 'V',
        doc: 'Solid less electrolyte potential, where the electrode meets the separator.',
      },
    },
  }),
  continuous({ params, inputs, system }) {
    const surface = new ReactingSurface(params, inputs);
    const potential = math`${inputs.solidPotential} - ${inputs.electrolytePotential ?? 0}`;
    const separatorPotential = params.electrode.startsWith('negative') ? atLastFace(potential) : atFirstFace(potential);
    if (!params.doubleLayer) {
      const flows = surface.at(potential);
      return { ...flows, total: flows.faradaic, separatorPotential };
    }
    const total = system.unknown('total', { width: potential.length, unit: 'A/m3', guess: 0, scale: TOTAL_SCALE });
    const flows = surface.chargedBy(total, system);
    system.constrain(math`${potential} - ${flows.potential}`);
    return { ...flows, total, separatorPotential };
  },
});

export const inverseButlerVolmer = defineBlock({
  type: 'inverse-butler-volmer',
  family: 'electrochemistry',
  doc: `The potential that a known current needs: Butler-Volmer solved for the overpotential.

Single-particle models use it, since their reaction follows from the cell current. Where side reactions, other materials
or a double layer share that current, the output \`reaction\` is the part that is left for these particles.`,
  equations: [
    String.raw`\eta = \frac{2RT}{F}\operatorname{asinh}\frac{J}{2 a j_0}`,
    String.raw`\phi_s - \phi_e = U + \eta + V_\mathrm{film}`,
    EXCHANGE_EQUATION,
    TOTAL_EQUATION,
  ],
  params: kineticsParams,
  ports: () => ({
    inputs: { reaction: { unit: 'A/m3', width: 'shared', doc: TOTAL_DOC }, ...interfaceInputs },
    outputs: interfaceOutputs,
  }),
  continuous({ params, inputs, system }) {
    const surface = new ReactingSurface(params, inputs);
    const { reaction } = inputs;
    if (params.doubleLayer) return surface.chargedBy(reaction, system);
    const overpotential = surface.overpotentialFor(reaction);
    const alone = math`${inputs.ocp} + ${overpotential}`;
    if (!surface.isShared) return { reaction, potential: math`${alone} + ${inputs.filmDrop ?? 0}`, overpotential };
    const flows = surface.at(system.unknown('potential', { unit: 'V', guess: inputs.blend ? inputs.ocp : alone }));
    system.constrain(math`${flows.faradaic} - ${reaction}`);
    return flows;
  },
});
