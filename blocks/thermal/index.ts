import type { BlockType } from '../../core/index.ts';
import { isothermal, lumped } from './cell-temperature.ts';
import { heatSources } from './heat-sources.ts';
import { thermalLink, thermalNode } from './network.ts';

export const THERMAL_BLOCKS: readonly BlockType[] = [heatSources, isothermal, lumped, thermalNode, thermalLink];
