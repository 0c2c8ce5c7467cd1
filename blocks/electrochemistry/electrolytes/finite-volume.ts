import { defineBlock, differences, math, mean, midpoints } from '../../../core/index.ts';
import { atFirstFace, atLastFace, sandwichMesh } from '../mesh.ts';
import { finishSalt, SALT_EQUATION, saltDiffusivity, saltParams, saltPorts, saltState } from './salt.ts';

export const finiteVolumeElectrolyte = defineBlock({
  type: 'electrolyte/finite-volume',
  family: 'electrochemistry',
  doc: `Electrolyte diffusion: salt across both electrodes and the separator.

Finite volumes conserve the salt exactly. As with every electrolyte, the run ends on a named limit when a mesh cell
has none left.`,
  equations: [SALT_EQUATION],
  params: saltParams,
  ports: saltPorts,
  continuous(context) {
    const { params, inputs, system } = context;
    const { nx } = params;
    const mesh = sandwichMesh(params);
    const porosity = mesh.join(params.negativePorosity, params.separatorPorosity, params.positivePorosity);
    const c = saltState(context, mesh.widths.length);

    const diffusivity = saltDiffusivity(context, midpoints(c));
    const backflow = math`(${mesh.openings} * ${diffusivity.factor}) * ${diffusivity.value} * ${differences(c)}`;
    const reaction = mesh.join(inputs.negativeReaction, 0, inputs.positiveReaction);
    const source = math`((1 - ${params.transferenceNumber}) / (faraday * ${porosity})) * ${reaction}`;
    system.derivative(c, math`${differences([0, ...backflow, 0])} * (1 / (${porosity} * ${mesh.widths})) + ${source}`);

    const means = [c.slice(0, nx), c.slice(nx, -nx), c.slice(-nx)].flatMap(mean);
    return finishSalt(context, { concentration: c, collectors: [...atFirstFace(c), ...atLastFace(c)], means });
  },
});
