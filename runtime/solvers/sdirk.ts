import type { Vector } from '../kernels/vectors.ts';
import type { Dae } from './dae.ts';
import type { Newton } from './newton.ts';

/**
 * A stiffly accurate, L-stable implicit method of one or two stages with one diagonal coefficient. Each stage solves
 * `M (Y - base) = gamma h f(Y)`, where `base` is `y + reach * (previous stage - y)`.
 */
export interface ImplicitMethod {
  readonly gamma: number;
  readonly stages: readonly { readonly time: number; readonly reach: number }[];
}

export const BACKWARD_EULER: ImplicitMethod = { gamma: 1, stages: [{ time: 1, reach: 0 }] };

const GAMMA = 1 - Math.SQRT1_2;

/** Alexander (1977), of order 2. */
export const SDIRK2: ImplicitMethod = {
  gamma: GAMMA,
  stages: [
    { time: GAMMA, reach: 0 },
    { time: 1, reach: (1 - GAMMA) / GAMMA },
  ],
};

/** Follows a step stage by stage, as its derivatives must. */
export interface StageListener {
  afterStage(shift: number, reach: number): boolean;
}

/** One step from the present time and `y`, of which `start` is a copy. */
export function implicitStep(
  { gamma, stages }: ImplicitMethod,
  { dae, newton }: { readonly dae: Dae; readonly newton: Newton },
  start: Vector,
  history: Vector,
  end: number,
  listener?: StageListener,
): boolean {
  const from = dae.time;
  const shift = 1 / (gamma * (end - from));
  for (let i = 0; i < stages.length; i++) {
    const { time, reach } = stages[i];
    dae.vectors
      .term(shift * (reach - 1), start)
      .term(-shift * reach, dae.at.y)
      .into(history);
    dae.time = time === 1 ? end : from + time * (end - from);
    if (!newton.solveStage(shift, history) || (listener && !listener.afterStage(shift, reach))) return false;
  }
  return true;
}
