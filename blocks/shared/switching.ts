import { math, type Signal, type SystemBuilder } from '../../core/index.ts';
import type { Bounds } from './params.ts';

/** `floor(x)`, kept steady within a step and changed at a located event. It cannot miss a level, however long the step. */
export function latchFloor(system: SystemBuilder, name: string, x: Signal): Signal {
  const level = system.memory(name, { initial: math`floor(${x})` });
  for (const [i, held] of level.entries()) {
    system.whenever(math`${x[i]} < ${held} || ${x[i]} >= ${held} + 1`, { set: [[held, math`floor(${x[i]})`]] });
  }
  return level;
}

/** Stops the solver wherever `x` meets a bound, so that no step spans the corner of a clamp. */
export function markCorners(system: SystemBuilder, x: Signal, { min, max }: Bounds<Signal>): void {
  if (min) system.latch(math`${x} < ${min}`);
  if (max) system.latch(math`${x} > ${max}`);
}

/** 0 before `time` and 1 from then on, switched exactly. */
export function fromTime(system: SystemBuilder, time: Signal): Signal {
  const started = system.memory('started', { initial: math`${time} <= 0` });
  system.at(math`${started} ? inf : ${time}`, { set: [[started, 1]] });
  return started;
}
