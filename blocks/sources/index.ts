import { constant } from './constant.ts';

export const SOURCE_BLOCKS = [constant];
