import { defineBlock, differences, dot, math, midpoints, param } from '../../core/index.ts';
import { EMPTY_SHARE, electrolyteParams, PROFILE_DOC, reactionInputs, transport } from './electrolyte.ts';
import { atFirstFace, atLastFace, sandwichMesh } from './mesh.ts';
import { activationEnergyFrom, area, porosityOf, temperatureInput } from './properties.ts';

export const finiteVolumeElectrolyte = defineBlock({
  type: 'electrolyte/finite-volume',
  family: 'electrochemistry',
  doc: `Electrolyte diffusion: salt across both electrodes and the separator.

Finite volumes conserve the salt exactly. The run ends on a named limit when a mesh cell has none left.`,
  equations: [
    String.raw`\varepsilon\frac{\partial c}{\partial t} = \frac{\partial}{\partial x}\left(B\,D(c, T)\frac{\partial c}{\partial x}\right) + \frac{1 - t_+}{F} J`,
  ],
  params: {
    diffusivity: param.function({
      args: ['c', 'T'],
      unit: 'm2/s',
      positive: true,
      default: 'cell.electrolyte.diffusivity(c)',
      doc: 'Of the bulk electrolyte, at concentration c and temperature T, before the Arrhenius factor.',
    }),
    activationEnergy: activationEnergyFrom('cell.electrolyte.diffusivityActivationEnergy', 'diffusivity'),
    ...electrolyteParams,
    negativePorosity: porosityOf('negative'),
    separatorPorosity: porosityOf('separator'),
    positivePorosity: porosityOf('positive'),
    area,
  },
  ports: ({ nx }) => ({
    inputs: { ...reactionInputs(nx), temperature: temperatureInput },
    outputs: {
      concentration: { unit: 'mol/m3', width: 3 * nx, doc: PROFILE_DOC },
      negative: { unit: 'mol/m3', width: nx, doc: 'The concentration across the negative electrode.' },
      positive: { unit: 'mol/m3', width: nx, doc: 'The concentration across the positive electrode.' },
      collectors: { unit: 'mol/m3', width: 2, doc: 'The concentration at the negative and the positive collector.' },
    },
  }),
  continuous({ params, inputs, system }) {
    const { initialConcentration: initial } = params;
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const mesh = sandwichMesh(params);
    const porosity = mesh.join(params.negativePorosity, params.separatorPorosity, params.positivePorosity);
    const volumes = math`${porosity} * ${mesh.widths}`;
    const c = system.state('concentration', { width: 3 * params.nx, unit: 'mol/m3', initial, scale: initial, min: 0 });

    const diffusivity = transport(params, params.diffusivity, midpoints(c), temperature);
    const backflow = math`(${mesh.openings} * ${diffusivity.factor}) * ${diffusivity.value} * ${differences(c)}`;
    const reaction = mesh.join(inputs.negativeReaction, 0, inputs.positiveReaction);
    const source = math`((1 - ${params.transferenceNumber}) / (faraday * ${porosity})) * ${reaction}`;
    system.derivative(c, math`${differences([0, ...backflow, 0])} * (1 / ${volumes}) + ${source}`);

    system.conserve('lithium', dot(math`${params.area} * ${volumes}`, c), 'mol');
    system.when(math`min(${c}) < ${EMPTY_SHARE} * ${initial}`, { stop: 'electrolyte empty', isLimit: true });
    system.when(diffusivity.isHeld, {
      warn: "The electrolyte's diffusivity is negative at the concentration reached, so it is held just above zero. Extend its table or fit.",
    });
    return { concentration: c, ...mesh.split(c), collectors: [...atFirstFace(c), ...atLastFace(c)] };
  },
});
