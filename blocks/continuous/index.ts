import { algebraicConstraint, derivative, integrator } from './integrator.ts';
import { padeDelay, stateSpace, transferFunction } from './linear.ts';
import { pid } from './pid.ts';
import { transportDelay } from './transport-delay.ts';

export const CONTINUOUS_BLOCKS = [
  integrator,
  derivative,
  stateSpace,
  transferFunction,
  pid,
  transportDelay,
  padeDelay,
  algebraicConstraint,
];
