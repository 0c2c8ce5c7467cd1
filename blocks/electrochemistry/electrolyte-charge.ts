import { defineBlock, differences, math, midpoints, param } from '../../core/index.ts';
import {
  aboveEmpty,
  conductionParams,
  diffusionVoltage,
  electrolyteParams,
  PROFILE_DOC,
  reactionInputs,
  transport,
} from './electrolyte.ts';
import { sandwichMesh } from './mesh.ts';
import { temperatureInput } from './properties.ts';

export const electrolyteCharge = defineBlock({
  type: 'electrolyte-charge',
  family: 'electrochemistry',
  doc: `The charge balance of the electrolyte, which gives its potential.

No ionic current crosses a collector. The potential's level is set through the kinetics, so the reactions must depend
on it.`,
  equations: [
    String.raw`\frac{\partial i_e}{\partial x} = J`,
    String.raw`i_e = -B\,\kappa(c, T)\left(\frac{\partial\phi_e}{\partial x} - \frac{2RT}{F}(1 - t_+)\,\chi\frac{\partial\ln c}{\partial x}\right)`,
  ],
  params: {
    ...conductionParams,
    ...electrolyteParams,
    guess: param.number({ unit: 'V', default: -0.1, doc: 'Where the search for the first potential starts.' }),
  },
  ports: ({ nx }) => ({
    inputs: {
      ...reactionInputs(nx),
      concentration: { unit: 'mol/m3', width: 3 * nx, broadcast: true, doc: PROFILE_DOC },
      temperature: temperatureInput,
    },
    outputs: {
      potential: { unit: 'V', width: 3 * nx, doc: PROFILE_DOC },
      negative: { unit: 'V', width: nx, doc: 'The potential across the negative electrode.' },
      positive: { unit: 'V', width: nx, doc: 'The potential across the positive electrode.' },
    },
  }),
  continuous({ params, inputs, system }) {
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const mesh = sandwichMesh(params);
    const potential = system.unknown('potential', { width: 3 * params.nx, unit: 'V', guess: params.guess });

    const atFaces = midpoints(inputs.concentration);
    const conductivity = transport(params, params.conductivity, atFaces, temperature);
    const logSteps = differences(math`log(${aboveEmpty(params, inputs.concentration)})`);
    const drive = math`${diffusionVoltage(params, atFaces, temperature)} * ${logSteps} - ${differences(potential)}`;
    const current = math`(${mesh.openings} * ${conductivity.factor}) * ${conductivity.value} * ${drive}`;
    const reaction = mesh.join(inputs.negativeReaction, 0, inputs.positiveReaction);
    system.constrain(math`${differences([0, ...current, 0])} - ${mesh.widths} * ${reaction}`);
    return { potential, ...mesh.split(potential) };
  },
});
