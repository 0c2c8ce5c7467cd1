import { constant } from './constant.ts';
import { profile } from './profile.ts';

export const SOURCE_BLOCKS = [constant, profile];
