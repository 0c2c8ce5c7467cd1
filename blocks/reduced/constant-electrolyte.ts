import { broadcast, defineBlock } from '../../core/index.ts';
import { initialConcentration } from '../electrochemistry/electrolyte.ts';
import { saltPorts } from '../electrochemistry/electrolytes/salt.ts';
import { nx } from '../electrochemistry/properties.ts';

export const constantElectrolyte = defineBlock({
  type: 'electrolyte/constant',
  family: 'electrochemistry',
  doc: `An electrolyte whose concentration stays as it is at rest, so that it only conducts.

It has no states. It suits pulses that are short beside the salt's time of diffusion, and low rates.`,
  params: { nx, initialConcentration },
  ports: saltPorts,
  continuous: ({ params: { nx, initialConcentration: atRest } }) => ({
    concentration: broadcast(atRest, 3 * nx),
    negative: broadcast(atRest, nx),
    positive: broadcast(atRest, nx),
    average: atRest,
    collectors: broadcast(atRest, 2),
  }),
});
