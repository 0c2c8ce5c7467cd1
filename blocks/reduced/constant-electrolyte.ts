import { defineBlock } from '../../core/index.ts';
import { electrolyteParams, PROFILE_DOC, reactionInputs } from '../electrochemistry/electrolyte.ts';
import { sandwichMesh } from '../electrochemistry/mesh.ts';
import { temperatureInput } from '../electrochemistry/properties.ts';

export const constantElectrolyte = defineBlock({
  type: 'electrolyte/constant',
  family: 'electrochemistry',
  doc: `An electrolyte whose concentration stays as it is at rest, so that it only conducts.

It has no states. It suits pulses that are short beside the salt's time of diffusion, and low rates.`,
  params: electrolyteParams,
  ports: (params) => ({
    inputs: { ...reactionInputs(params.nx), temperature: temperatureInput },
    outputs: {
      concentration: { unit: 'mol/m3', width: sandwichMesh(params).widths.length, doc: PROFILE_DOC },
      negative: { unit: 'mol/m3', width: params.nx, doc: 'The concentration across the negative electrode.' },
      positive: { unit: 'mol/m3', width: params.nx, doc: 'The concentration across the positive electrode.' },
      collectors: { unit: 'mol/m3', width: 2, doc: 'The concentration at the negative and the positive collector.' },
    },
  }),
  continuous({ params }) {
    const [atRest] = params.initialConcentration;
    const mesh = sandwichMesh(params);
    const concentration = mesh.join(atRest, atRest, atRest);
    return { concentration, ...mesh.split(concentration), collectors: [atRest, atRest] };
  },
});
