import { InputError } from '../../../core/index.ts';

export interface ScheduleSettings {
  readonly horizon: number;
  readonly controlHorizon?: number;
  readonly blocking?: readonly number[];
  readonly tail: 'hold' | 'zero' | 'exponential';
  readonly tailTime: number;
}

/** At one step of the horizon, the inputs are `share` times those of one of the plan's moves. */
export interface Stage {
  readonly move: number;
  readonly share: number;
  /** The move is made at this step. */
  readonly isFirst: boolean;
}

/** Spreads the plan's moves over the horizon. Moves that would begin past its end are left out. */
export function scheduleMoves(settings: ScheduleSettings, stepLength: number): Stage[] {
  const { horizon, controlHorizon, blocking, tail, tailTime } = settings;
  if (blocking && controlHorizon !== undefined) {
    throw new InputError({ param: 'blocking', message: 'Give "blocking" or "controlHorizon", not both.' });
  }
  if (blocking && !(blocking.length > 0 && blocking.every(Number.isInteger))) {
    throw new InputError({ param: 'blocking', message: 'Expected a whole number of steps for each move.' });
  }
  const lengths = blocking ?? new Array<number>(Math.min(controlHorizon ?? horizon, horizon)).fill(1);
  const stages: Stage[] = [];
  for (const [move, length] of lengths.entries()) {
    for (let i = 0; i < length && stages.length < horizon; i++) stages.push({ move, share: 1, isFirst: i === 0 });
  }
  const decay = { hold: 1, zero: 0, exponential: Math.exp(-stepLength / tailTime) }[tail];
  for (let share = decay; stages.length < horizon; share *= decay) {
    stages.push({ move: lengths.length - 1, share, isFirst: false });
  }
  return stages;
}
