import { constant } from './constant.ts';
import { noise } from './noise.ts';
import { profile } from './profile.ts';
import { chirp, clock, pulse, ramp, sine, step } from './waveforms.ts';

export const SOURCE_BLOCKS = [constant, step, ramp, sine, chirp, pulse, clock, noise, profile];
