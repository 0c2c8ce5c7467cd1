import { powerLoad } from './power-load.ts';
import { roadLoad } from './road-load.ts';

export const VEHICLE_BLOCKS = [roadLoad, powerLoad];
