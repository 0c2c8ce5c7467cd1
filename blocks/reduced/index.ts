import type { BlockType } from '../../core/index.ts';
import { constantElectrolyte } from './constant-electrolyte.ts';
import { integratedCharge } from './integrated-charge.ts';
import { ladder } from './ladder.ts';
import { linearisedKinetics } from './linearised-kinetics.ts';

export const REDUCED_BLOCKS: readonly BlockType[] = [constantElectrolyte, linearisedKinetics, ladder, integratedCharge];
