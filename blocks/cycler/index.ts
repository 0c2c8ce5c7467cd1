import { cycler } from './cycler.ts';

export const CYCLER_BLOCKS = [cycler];
