import type { BlockType } from '../../core/index.ts';
import { arrhenius } from './arrhenius.ts';
import { butlerVolmer, inverseButlerVolmer } from './butler-volmer.ts';
import { electrolyteCharge } from './electrolyte-charge.ts';
import { finiteVolumeElectrolyte } from './electrolyte-finite-volume.ts';
import { openCircuitPotential } from './open-circuit-potential.ts';
import { finiteVolumeParticle } from './particle-finite-volume.ts';
import { solidCharge } from './solid-charge.ts';
import { terminals } from './terminals.ts';
import { uniformCharge } from './uniform-charge.ts';
import { uniformReaction } from './uniform-reaction.ts';

export const ELECTROCHEMISTRY_BLOCKS: readonly BlockType[] = [
  finiteVolumeParticle,
  finiteVolumeElectrolyte,
  solidCharge,
  electrolyteCharge,
  openCircuitPotential,
  butlerVolmer,
  inverseButlerVolmer,
  uniformReaction,
  uniformCharge,
  terminals,
  arrhenius,
];
