import { discreteRateLimit, hold, unitDelay } from './holds.ts';
import { discreteFilter, discreteIntegrator, discreteStateSpace } from './linear.ts';
import { discretePid } from './pid.ts';
import { sensor } from './sensor.ts';

export const DISCRETE_BLOCKS = [
  unitDelay,
  hold,
  discreteFilter,
  discreteStateSpace,
  discreteIntegrator,
  discretePid,
  discreteRateLimit,
  sensor,
];
