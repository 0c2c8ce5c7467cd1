import { assert, errorStatistics, stop } from './checks.ts';
import { scope, xy } from './displays.ts';

export const SINK_BLOCKS = [scope, xy, stop, assert, errorStatistics];
