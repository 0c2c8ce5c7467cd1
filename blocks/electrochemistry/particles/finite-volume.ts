import { defineBlock, differences, math, midpoints, param, type Signal } from '../../../core/index.ts';
import { DIFFUSION_EQUATION, particleParams, particlePorts, SURFACE_EQUATION } from '../particle.ts';
import { diffuseInShells, type ShellScheme } from './shells.ts';

/** The radius inside which a share `z` of the shells lies. */
const SPACINGS = {
  uniform: (z: number) => z,
  graded: (z: number, grading: number) => (grading === 1 ? z : (1 - grading ** -z) / (1 - 1 / grading)),
  'equal-volume': (z: number) => Math.cbrt(z),
};

function finiteVolumes(radii: readonly number[], isExtrapolated: boolean): ShellScheme {
  const last = radii.length - 1;
  const centres = radii.map((outer, i) => (outer + (radii[i - 1] ?? 0)) / 2);
  const gaps = centres.slice(1).map((centre, i) => centre - centres[i]);
  const reach = (1 - centres[last]) / gaps[last - 1];
  const extrapolate = (x: Signal): Signal => math`${1 + reach} * ${x[last]} - ${reach} * ${x[last - 1]}`;
  return {
    radii,
    openings: gaps.map((gap, i) => (3 * radii[i] ** 2) / gap),
    steps: differences,
    between: midpoints,
    surface: isExtrapolated && last > 0 ? extrapolate : (x) => x.slice(last),
  };
}

export const finiteVolumeParticle = defineBlock({
  type: 'particle/finite-volume',
  family: 'electrochemistry',
  doc: `Solid diffusion: lithium in the spherical particles of one electrode.

Shells pass lithium to their neighbours. Thin outer shells follow short pulses better. As with every particle, the
run ends on a named limit when the electrode's surface is full or empty.`,
  equations: [
    DIFFUSION_EQUATION,
    SURFACE_EQUATION,
    String.raw`Q_\mathrm{mix} = -F c_\mathrm{max}\int D\,\frac{\partial x}{\partial r}\frac{\partial U}{\partial r}\,dV`,
  ],
  params: {
    ...particleParams,
    nr: param.integer({ min: 1, max: 1000, default: 20, doc: 'Shells in each particle.' }),
    spacing: param.choice({
      options: ['uniform', 'graded', 'equal-volume'],
      default: 'uniform',
      doc: 'Shells of equal thickness, thinning towards the surface by a constant ratio, or of equal volume.',
    }),
    grading: param.fixed({
      min: 1,
      max: 1e4,
      default: 10,
      doc: 'How many times finer a graded mesh is at the surface than at the centre.',
    }),
    surface: param.choice({
      options: ['extrapolated', 'outer-shell'],
      default: 'extrapolated',
      doc: 'The surface value lies on the line through the outer two shells, or is that of the outer one.',
    }),
  },
  ports: particlePorts,
  continuous(context) {
    const { nr, spacing, grading, surface } = context.params;
    const radii = Array.from({ length: nr }, (_, i) => SPACINGS[spacing]((i + 1) / nr, grading));
    return diffuseInShells(context, finiteVolumes(radii, surface === 'extrapolated'));
  },
});
