import { defineBlock, differences, InputError, math, midpoints, type Signal } from '../../core/index.ts';
import { elasticParams, swellingStiffness } from './elasticity.ts';
import { runningSum } from './mesh.ts';
import { maxConcentration } from './particle.ts';
import { electrode } from './properties.ts';

const profile = (name: string) =>
  ({
    unit: 'Pa',
    width: (widths: Readonly<Record<string, number>>) => widths.shells + widths.surface,
    doc: `The ${name} stress at the centre and at each of \`radii\`, particle after particle.`,
  }) as const;

/** The stoichiometry at the centre and at each shell's outer face, and its mean inside each of those. */
function atFaces(shells: Signal, surface: Signal, radii: Signal): { local: Signal; enclosed: Signal } {
  const cubes = math`${radii} ^ 3`;
  const amounts = runningSum(math`${differences([0, ...cubes])} * ${shells}`).slice(1);
  const centres = midpoints([0, ...radii]);
  const slopes = math`${differences(shells)} / ${differences(centres)}`;
  const inner = math`${shells.slice(0, -1)} + ${slopes} * (${radii.slice(0, -1)} - ${centres.slice(0, -1)})`;
  return { local: [shells[0], ...inner, ...surface], enclosed: [shells[0], ...math`${amounts} / ${cubes}`] };
}

export const particleStress = defineBlock({
  type: 'particle-stress',
  family: 'electrochemistry',
  doc: `The stresses that uneven swelling sets up in spherical particles. Tension is positive.

Wire it to the ports of the same names on any particle. For their effect on diffusion, set that particle's \`stress\`.`,
  equations: [
    String.raw`\sigma_r = \tfrac{2}{3}G\,(\bar c(R) - \bar c(r)), \quad \sigma_t = \tfrac{1}{3}G\,(2\bar c(R) + \bar c(r) - 3c)`,
    String.raw`G = \frac{\Omega E}{3(1 - \nu)}, \quad \bar c(r) = \frac{3}{r^3}\int_0^r c\,\rho^2\,d\rho`,
  ],
  params: { electrode, maxConcentration, ...elasticParams },
  ports: () => ({
    inputs: {
      shells: { unit: '1', width: 'any', doc: 'The stoichiometry of every shell, particle after particle.' },
      radii: { unit: '1', width: 'any', doc: "Each shell's outer radius, over that of the particle." },
      surface: { unit: '1', width: 'any', doc: "The stoichiometry at each particle's surface." },
    },
    outputs: {
      radial: profile('radial'),
      tangential: profile('tangential'),
      hydrostatic: profile('mean normal'),
      surfaceTangential: {
        unit: 'Pa',
        width: (widths) => widths.surface,
        doc: "The tangential stress at each particle's surface, which opens cracks.",
      },
    },
  }),
  continuous({ params, inputs: { shells, radii, surface } }) {
    const nr = radii.length;
    if (shells.length !== nr * surface.length) {
      const message = `${surface.length} particles with ${nr} radii need ${nr * surface.length} shells, not ${shells.length}.`;
      throw new InputError({ port: 'shells', message, hint: 'Wire all three inputs to one particle block.' });
    }
    const stiffness = math`${swellingStiffness(params)} * ${params.maxConcentration} / 3`;
    const particles = surface.map((value, i) => {
      const { local, enclosed } = atFaces(shells.slice(i * nr, (i + 1) * nr), [value], radii);
      return {
        radial: math`2 * ${stiffness} * (${enclosed[nr]} - ${enclosed})`,
        tangential: math`${stiffness} * (2 * ${enclosed[nr]} + ${enclosed} - 3 * ${local})`,
      };
    });
    const radial = particles.flatMap((particle) => particle.radial);
    const tangential = particles.flatMap((particle) => particle.tangential);
    return {
      radial,
      tangential,
      hydrostatic: math`(${radial} + 2 * ${tangential}) / 3`,
      surfaceTangential: particles.map((particle) => particle.tangential[nr]),
    };
  },
});
