import { param } from '../../core/index.ts';
import { defineModalParticle } from '../electrochemistry/particles/modal.ts';
import { groupedModes } from './grouping.ts';

export const groupedParticle = defineModalParticle({
  type: 'particle/residue-grouped',
  doc: `Solid diffusion as a sphere's modes, merged into a few groups (Smith 2006).

Its error is spread evenly from the slowest mode to the fastest, so five states follow pulses that are a ten-thousandth
of R²/D long. The steady lag is exact.`,
  equations: [
    String.raw`\frac{x_s - \bar x}{N} = -\frac{R}{D}\left(\frac{1}{5} - \sum_g \frac{w_g u}{u + \lambda_g}\right), \quad u = \frac{sR^2}{D}`,
    String.raw`w_g = \sum_{k \in g} \frac{2}{\xi_k^2}, \quad \lambda_g = \frac{2 n_g}{w_g}, \quad \tan\xi_k = \xi_k`,
  ],
  params: {
    modes: param.integer({ min: 1, max: 50, default: 5, doc: 'States in each particle, beside its mean.' }),
    fastest: param.fixed({
      min: 20,
      max: 1e10,
      default: 1e5,
      doc: 'The fastest rate that is grouped, in units of D/R². Faster modes follow the flux at once.',
    }),
  },
  modes: ({ modes, fastest }) => groupedModes(modes, fastest),
});
