import { gain, matrixGain, minMax, product, sumBlock } from './arithmetic.ts';
import { lookup, lookup2d } from './lookup.ts';
import { demux, mux, select } from './routing.ts';

export const MATHS_BLOCKS = [gain, matrixGain, sumBlock, product, minMax, mux, demux, select, lookup, lookup2d];
