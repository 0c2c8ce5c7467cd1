import { defineBlock, math } from '../../core/index.ts';
import { thermalVoltage } from '../electrochemistry/arrhenius.ts';
import { doubleExchange, exchangeInputs, exchangeParams } from '../electrochemistry/kinetics.ts';

export const linearisedKinetics = defineBlock({
  type: 'linearised-butler-volmer',
  family: 'electrochemistry',
  doc: `The particles' surface as a source behind a resistance: the tangent of Butler-Volmer at a given reaction.

While \`reaction\` is unwired the tangent is taken at rest, which gives the usual charge-transfer resistance.`,
  equations: [
    String.raw`\phi_s - \phi_e \approx E + r J, \quad E = U + \eta(J_0) - r J_0`,
    String.raw`r = \eta'(J_0) = \frac{2RT}{F\sqrt{J_0^2 + (2 a j_0)^2}}`,
  ],
  params: exchangeParams,
  ports: () => ({
    inputs: {
      reaction: { unit: 'A/m3', width: 'shared', optional: true, doc: 'Where the tangent is taken; 0 if unwired.' },
      ...exchangeInputs,
    },
    outputs: {
      source: { unit: 'V', width: 'shared', doc: 'The potential that the tangent gives with no reaction.' },
      resistance: { unit: 'Ohm m3', width: 'shared', doc: "The tangent's slope." },
    },
  }),
  continuous({ params, inputs }) {
    const { reaction, ocp } = inputs;
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const exchange = doubleExchange(params, inputs.surface, inputs.concentration, temperature);
    const scale = math`2 * ${thermalVoltage(temperature)}`;
    if (!reaction) return { source: ocp, resistance: math`${scale} / ${exchange}` };
    const resistance = math`${scale} / sqrt(${reaction} * ${reaction} + ${exchange} * ${exchange})`;
    return {
      source: math`${ocp} + ${scale} * asinh(${reaction} / ${exchange}) - ${resistance} * ${reaction}`,
      resistance,
    };
  },
});
