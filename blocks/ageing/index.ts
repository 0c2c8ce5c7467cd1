import type { BlockType } from '../../core/index.ts';
import { MATERIAL_LOSS_BLOCKS } from './material-loss.ts';
import { PLATING_BLOCKS } from './plating.ts';
import { SEI_BLOCKS } from './sei-laws.ts';
import { ageingTotals } from './totals.ts';

export const AGEING_BLOCKS: readonly BlockType[] = [
  ...SEI_BLOCKS,
  ...PLATING_BLOCKS,
  ...MATERIAL_LOSS_BLOCKS,
  ageingTotals,
];
