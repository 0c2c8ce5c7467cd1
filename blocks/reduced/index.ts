import type { BlockType } from '../../core/index.ts';
import { constantElectrolyte } from './constant-electrolyte.ts';
import { groupedParticle } from './grouped-particle.ts';
import { integratedCharge } from './integrated-charge.ts';
import { ladder } from './ladder.ts';
import { linearisedKinetics } from './linearised-kinetics.ts';
import { scheduledGain } from './scheduled-gain.ts';

export const REDUCED_BLOCKS: readonly BlockType[] = [
  groupedParticle,
  constantElectrolyte,
  linearisedKinetics,
  ladder,
  integratedCharge,
  scheduledGain,
];
