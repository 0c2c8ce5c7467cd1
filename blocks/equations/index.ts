import { equations } from './equations.ts';
import { functionBlock } from './function.ts';

export const EQUATION_BLOCKS = [equations, functionBlock];
