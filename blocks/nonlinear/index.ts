import { deadZone, quantiser, rateLimit, relay, saturation } from './limits.ts';
import { compare, debounce, flipFlop, logic, multiportSwitch, switchBlock } from './logic.ts';

export const NONLINEAR_BLOCKS = [
  saturation,
  rateLimit,
  deadZone,
  relay,
  quantiser,
  compare,
  logic,
  switchBlock,
  multiportSwitch,
  flipFlop,
  debounce,
];
