import type { BlockType } from '../core/index.ts';
import { AGEING_BLOCKS } from './ageing/index.ts';
import { CIRCUIT_BLOCKS } from './circuit/index.ts';
import { CONTINUOUS_BLOCKS } from './continuous/index.ts';
import { CONTROL_BLOCKS } from './control/index.ts';
import { CYCLER_BLOCKS } from './cycler/index.ts';
import { DISCRETE_BLOCKS } from './discrete/index.ts';
import { ELECTROCHEMISTRY_BLOCKS } from './electrochemistry/index.ts';
import { EQUATION_BLOCKS } from './equations/index.ts';
import { MATHS_BLOCKS } from './maths/index.ts';
import { NONLINEAR_BLOCKS } from './nonlinear/index.ts';
import { OBSERVER_BLOCKS } from './observers/index.ts';
import { PACK_BLOCKS } from './pack/index.ts';
import { REDUCED_BLOCKS } from './reduced/index.ts';
import { SINK_BLOCKS } from './sinks/index.ts';
import { SOURCE_BLOCKS } from './sources/index.ts';
import { THERMAL_BLOCKS } from './thermal/index.ts';
import { VEHICLE_BLOCKS } from './vehicle/index.ts';

/** Every built-in block type, folder by folder. */
// biome-ignore format: one folder to a line
export const BUILT_IN_BLOCKS: readonly BlockType[] = [
  ...SOURCE_BLOCKS,
  ...CYCLER_BLOCKS,
  ...MATHS_BLOCKS,
  ...EQUATION_BLOCKS,
  ...ELECTROCHEMISTRY_BLOCKS,
  ...REDUCED_BLOCKS,
  ...THERMAL_BLOCKS,
  ...AGEING_BLOCKS,
  ...CONTINUOUS_BLOCKS,
  ...NONLINEAR_BLOCKS,
  ...DISCRETE_BLOCKS,
  ...SINK_BLOCKS,
  ...VEHICLE_BLOCKS,
  ...PACK_BLOCKS,
  ...CIRCUIT_BLOCKS,
  ...CONTROL_BLOCKS,
  ...OBSERVER_BLOCKS,
];
