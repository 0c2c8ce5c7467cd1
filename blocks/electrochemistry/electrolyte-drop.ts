import { defineBlock, dot, math, mean } from '../../core/index.ts';
import { aboveEmpty, conductionParams, diffusionVoltage, electrolyteParams, transport } from './electrolyte.ts';
import { area, currentInput, temperatureInput } from './properties.ts';

const { nx: _, ...geometry } = electrolyteParams;

export const electrolyteDrop = defineBlock({
  type: 'electrolyte-drop',
  family: 'electrochemistry',
  doc: `The fall in the electrolyte's potential from the negative collector to the positive one, for an even reaction.

Many enhanced single-particle models take this from the voltage. The conductivity is that of the electrolyte at rest.
\`uniform-charge\` averages over the electrodes instead, which is nearer to the DFN.`,
  equations: [
    String.raw`\Delta\phi_e = \frac{I}{A} r_e + \frac{2RT}{F}(1 - t_+)\,\chi\ln\frac{c(0)}{c(L)}`,
    String.raw`r_e = \frac{1}{2\kappa}\left(\frac{L_n}{B_n} + \frac{2L_s}{B_s} + \frac{L_p}{B_p}\right)`,
  ],
  params: { ...conductionParams, ...geometry, area },
  ports: () => ({
    inputs: {
      current: currentInput,
      collectors: {
        unit: 'mol/m3',
        width: 2,
        optional: true,
        doc: 'The concentration at the negative and the positive collector; even while it is unwired.',
      },
      temperature: temperatureInput,
    },
    outputs: {
      drop: { unit: 'V', doc: 'The whole fall, which is positive on discharge.' },
      ohmic: { unit: 'V', doc: 'Its part that follows the current at once.' },
    },
  }),
  continuous({ params, inputs }) {
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const conductivity = transport(params, params.conductivity, params.initialConcentration, temperature);
    const path = math`${params.negativeThickness} / (2 * ${params.negativeTransportEfficiency})
      + ${params.separatorThickness} / ${params.separatorTransportEfficiency}
      + ${params.positiveThickness} / (2 * ${params.positiveTransportEfficiency})`;
    const ohmic = math`${inputs.current} * (${path} / (${params.area} * ${conductivity.value} * ${conductivity.factor}))`;
    if (!inputs.collectors) return { drop: ohmic, ohmic };
    const logRatio = dot([1, -1], math`log(${aboveEmpty(params, inputs.collectors)})`);
    return {
      drop: math`${ohmic} + ${diffusionVoltage(params, mean(inputs.collectors), temperature)} * ${logRatio}`,
      ohmic,
    };
  },
});
