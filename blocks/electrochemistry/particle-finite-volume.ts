import {
  broadcast,
  defineBlock,
  differences,
  dot,
  math,
  mean,
  midpoints,
  param,
  type Signal,
} from '../../core/index.ts';
import { arrheniusFactor } from './arrhenius.ts';
import { atLastFace } from './mesh.ts';
import { finishParticle, initialStoichiometry, particleParams, particlePorts, sites, surfaceFlux } from './particle.ts';

export const finiteVolumeParticle = defineBlock({
  type: 'particle/finite-volume',
  family: 'electrochemistry',
  doc: `Solid diffusion: lithium in the spherical particles of one electrode.

Shells of equal thickness conserve lithium exactly. The surface value is extrapolated from the outer two. The run
ends on a named limit when the electrode's surface is full or empty.`,
  equations: [
    String.raw`\frac{\partial x}{\partial t} = \frac{1}{r^2}\frac{\partial}{\partial r}\left(r^2 D(x, T)\frac{\partial x}{\partial r}\right)`,
    String.raw`-D\left.\frac{\partial x}{\partial r}\right|_{r=R} = \frac{J}{a F c_\mathrm{max}}`,
    String.raw`Q_\mathrm{mix} = -F c_\mathrm{max}\int D\,\frac{\partial x}{\partial r}\frac{\partial U}{\partial r}\,dV`,
  ],
  params: { ...particleParams, nr: param.integer({ min: 1, max: 1000, default: 20, doc: 'Shells in each particle.' }) },
  ports: ({ nr }) => ({
    inputs: particlePorts.inputs,
    outputs: {
      ...particlePorts.outputs,
      shells: {
        unit: '1',
        width: (widths) => widths.reaction * nr,
        doc: 'The stoichiometry of every shell, from centre to surface, particle after particle.',
      },
    },
  }),
  continuous({ params, inputs, system }) {
    const { nr, radius } = params;
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const initial = initialStoichiometry(params);
    const shells = system.state('stoichiometry', {
      width: inputs.reaction.length * nr,
      unit: '1',
      initial,
      min: 0,
      max: 1,
    });
    const particles = inputs.reaction.map((_, i) => shells.slice(i * nr, (i + 1) * nr));

    // On a sphere of radius 1: each shell's share of the volume, and each inner face's area over the spacing.
    const faces = Array.from({ length: nr + 1 }, (_, i) => i / nr);
    const volumes = differences(math`${faces} ^ 3`);
    const openings = math`3 * ${faces.slice(1, -1)} ^ 2 * ${nr}`;
    const conductances = math`${openings} * (${arrheniusFactor(params, temperature)} / ${radius} ^ 2)`;
    const surfaceInflow = math`${surfaceFlux(params, inputs.reaction)} * (-3 / ${radius})`;

    const inflows = particles.map((x, i) => {
      // A table's straight continuation may fall below zero.
      const diffusivity = math`max(${params.diffusivity(midpoints(x), temperature)}, 0)`;
      return [...math`(${conductances} * ${diffusivity}) * ${differences(x)}`, surfaceInflow[i]];
    });
    const inverseVolumes = math`1 / ${volumes}`;
    system.derivative(
      shells,
      inflows.flatMap((inflow) => math`${differences([0, ...inflow])} * ${inverseVolumes}`),
    );

    const surface = particles.flatMap(atLastFace);
    const average = mean(particles.flatMap((x) => dot(volumes, x)));
    const mixing = (x: Signal, i: number): Signal =>
      dot(inflows[i], differences(broadcast(params.ocp([...x, surface[i]]), nr + 1)));
    const heat = params.heatOfMixing ? math`(-faraday * ${sites(params)}) * ${mean(particles.flatMap(mixing))}` : 0;
    return { ...finishParticle(system, params, surface, average), heat, shells };
  },
});
