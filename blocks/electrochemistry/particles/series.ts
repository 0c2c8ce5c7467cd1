import { param } from '../../../core/index.ts';
import { defineModalParticle } from './modal.ts';
import { eigenModes, type Modes, padeModes, STEADY_LAG } from './modes.ts';

/** Particles with no mesh, from series in the radius or in the frequency. */

const MEAN_EQUATION = String.raw`\frac{d\bar x}{dt} = -\frac{3N}{R}, \quad N = \frac{J}{a F c_\mathrm{max}}`;

export const eigenfunctionParticle = defineModalParticle({
  type: 'particle/eigenfunction',
  doc: `Solid diffusion as the slowest modes of a sphere.

The faster modes follow the flux at once, so the surface jumps with the current, and is exact soon after.`,
  equations: [
    MEAN_EQUATION,
    String.raw`\frac{dz_k}{dt} = -\frac{D\lambda_k^2}{R^2}z_k - \frac{2N}{R}, \quad \tan\lambda_k = \lambda_k`,
    String.raw`x_s = \bar x + \sum_k z_k - \frac{NR}{D}\left(\frac{1}{5} - \sum_k\frac{2}{\lambda_k^2}\right)`,
  ],
  params: { modes: param.integer({ min: 0, max: 200, default: 5, doc: 'States in each particle, beside its mean.' }) },
  modes: ({ modes }) => eigenModes(modes),
});

export const padeParticle = defineModalParticle({
  type: 'particle/pade',
  doc: `Solid diffusion as a Padé approximant of the surface's response to the flux.

It is the most accurate particle for its number of states, and its surface does not jump. Order 3 is within 3% up to
a frequency of 50 D/R².`,
  equations: [
    MEAN_EQUATION,
    String.raw`\frac{x_s - \bar x}{N} = -\frac{R}{D}\cfrac{1}{5 + \cfrac{u}{7 + \cfrac{u}{9 + \dots}}}, \quad u = \frac{sR^2}{D}`,
  ],
  params: { order: param.integer({ min: 2, max: 30, default: 4, doc: 'States in each particle, with its mean.' }) },
  modes: ({ order }) => padeModes(order - 1),
});

const PARABOLA: Modes = { rates: [], weights: [], direct: STEADY_LAG };

/** Its one mode is the quartic that has no mean, and no slope at the surface. */
const QUARTIC: Modes = {
  rates: [30],
  weights: [6 / 35],
  direct: 1 / 35,
  enclosed: (r) => [(-27 * r ** 3 + 42 * r ** 5 - 15 * r ** 7) / 8],
};

export const polynomialParticle = defineModalParticle({
  type: 'particle/polynomial',
  doc: `Solid diffusion with a parabolic or quartic profile.

Both are exact once a constant flux has settled. Only the quartic relaxes after the current stops.`,
  equations: [
    MEAN_EQUATION,
    String.raw`\text{2 terms:}\quad x_s = \bar x - \frac{NR}{5D}`,
    String.raw`\text{3 terms:}\quad x_s = \bar x + \frac{8R}{35}q - \frac{NR}{35D}, \quad \frac{dq}{dt} = -\frac{30D}{R^2}q - \frac{45N}{2R^2}`,
  ],
  params: {
    terms: param.integer({
      min: 2,
      max: 3,
      default: 3,
      doc: '2 for a parabola, with one state; 3 for a quartic, with two.',
    }),
    feedthrough: param.boolean({
      default: true,
      doc: 'Whether the surface jumps with the flux. Without that term the steady lag is 6/7 of the true one, or with 2 terms nil.',
    }),
  },
  modes: ({ terms, feedthrough }) => ({ ...(terms === 2 ? PARABOLA : QUARTIC), ...(!feedthrough && { direct: 0 }) }),
});
