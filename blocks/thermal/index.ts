import type { BlockType } from '../../core/index.ts';
import { isothermal, lumped } from './cell-temperature.ts';
import { heatProfile } from './heat-profile.ts';
import { heatSources } from './heat-sources.ts';
import { layered } from './layered.ts';
import { thermalLink, thermalNode } from './network.ts';

export const THERMAL_BLOCKS: readonly BlockType[] = [
  heatSources,
  heatProfile,
  isothermal,
  lumped,
  layered,
  thermalNode,
  thermalLink,
];
