import { math, type Operand, type Signal, type SystemBuilder } from '../../core/index.ts';

/** `floor(x)`, kept steady within a step and changed at a located event. It cannot miss a level, however long the step. */
export function latchFloor(system: SystemBuilder, name: string, x: Signal): Signal {
  const level = system.memory(name, { initial: math`floor(${x})` });
  for (const [i, held] of level.entries()) {
    system.whenever(math`${x[i]} < ${held} || ${x[i]} >= ${held} + 1`, { set: [[held, math`floor(${x[i]})`]] });
  }
  return level;
}

/** A logical signal counts as true above one half, which leaves room for rounding on either side. */
export const isTrue = (x: Operand): Signal => math`${x} > 0.5`;
