import type { BlockType } from '../../core/index.ts';
import { ccCv } from './cc-cv.ts';
import { governor } from './governor/governor.ts';
import { lqr } from './lqr.ts';
import { mpc } from './mpc/mpc.ts';

export const CONTROL_BLOCKS: readonly BlockType[] = [ccCv, governor, lqr, mpc];
