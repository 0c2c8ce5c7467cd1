import { defineBlock, math, mean, param, type Signal } from '../../core/index.ts';
import { electrode, ocp, referenceTemperature, temperatureInput } from './properties.ts';

export const openCircuitPotential = defineBlock({
  type: 'open-circuit-potential',
  family: 'electrochemistry',
  doc: "An electrode's potential against lithium at equilibrium.",
  equations: [String.raw`U = U_\mathrm{ref}(x) + (T - T_\mathrm{ref})\frac{\partial U}{\partial T}(x)`],
  params: {
    electrode,
    ocp,
    entropicCoefficient: param.function({
      args: ['x'],
      unit: 'V/K',
      default: 'cell.{electrode}.entropicCoefficient(x)',
      doc: "The potential's slope with temperature, at stoichiometry x.",
    }),
    referenceTemperature,
  },
  ports: () => ({
    inputs: {
      surface: { unit: '1', width: 'shared', doc: 'The surface stoichiometry.' },
      average: { unit: '1', optional: true, doc: 'The mean stoichiometry; that of `surface` while it is unwired.' },
      temperature: temperatureInput,
    },
    outputs: {
      ocp: { unit: 'V', width: 'shared', doc: 'At the surface stoichiometry.' },
      entropic: { unit: 'V/K', width: 'shared', doc: 'Its slope with temperature.' },
      rested: { unit: 'V', doc: 'At the mean stoichiometry: where a long rest would leave the electrode.' },
    },
  }),
  continuous({ params, inputs }) {
    const warming = inputs.temperature ? math`${inputs.temperature} - ${params.referenceTemperature}` : 0;
    const at = (x: Signal): Signal => math`${params.ocp(x)} + ${warming} * ${params.entropicCoefficient(x)}`;
    return {
      ocp: at(inputs.surface),
      entropic: params.entropicCoefficient(inputs.surface),
      rested: at(inputs.average ?? mean(inputs.surface)),
    };
  },
});
