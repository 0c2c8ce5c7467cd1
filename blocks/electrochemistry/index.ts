import type { BlockType } from '../../core/index.ts';
import { arrhenius } from './arrhenius.ts';
import { blendTotals } from './blend.ts';
import { butlerVolmer, inverseButlerVolmer } from './butler-volmer.ts';
import { collocationCharge } from './collocation-charge.ts';
import { electrolyteCharge } from './electrolyte-charge.ts';
import { electrolyteDrop } from './electrolyte-drop.ts';
import { collocationElectrolyte, polynomialElectrolyte } from './electrolytes/collocation.ts';
import { finiteVolumeElectrolyte } from './electrolytes/finite-volume.ts';
import { closedFormElectrolyte, firstOrderElectrolyte } from './electrolytes/lags.ts';
import { openCircuitPotential } from './open-circuit-potential.ts';
import { particleStress } from './particle-stress.ts';
import { chebyshevParticle } from './particles/chebyshev.ts';
import { crankNicolsonParticle, finiteDifferenceParticle } from './particles/finite-difference.ts';
import { finiteVolumeParticle } from './particles/finite-volume.ts';
import { eigenfunctionParticle, padeParticle, polynomialParticle } from './particles/series.ts';
import { solidCharge } from './solid-charge.ts';
import { sweptCharge } from './swept-charge.ts';
import { terminals } from './terminals.ts';
import { uniformCharge } from './uniform-charge.ts';
import { uniformReaction } from './uniform-reaction.ts';

export const ELECTROCHEMISTRY_BLOCKS: readonly BlockType[] = [
  finiteVolumeParticle,
  finiteDifferenceParticle,
  crankNicolsonParticle,
  chebyshevParticle,
  eigenfunctionParticle,
  padeParticle,
  polynomialParticle,
  particleStress,
  finiteVolumeElectrolyte,
  collocationElectrolyte,
  polynomialElectrolyte,
  closedFormElectrolyte,
  firstOrderElectrolyte,
  solidCharge,
  electrolyteCharge,
  sweptCharge,
  openCircuitPotential,
  butlerVolmer,
  inverseButlerVolmer,
  blendTotals,
  uniformReaction,
  uniformCharge,
  collocationCharge,
  electrolyteDrop,
  terminals,
  arrhenius,
];
