import { type Draft, produce } from 'immer';
import type { Diagram } from '../diagram.ts';

/** A change to a diagram, as an immer recipe. One that cannot be made throws an `InputError`, and changes nothing. */
export type Edit = (diagram: Draft<Diagram>) => void;

export interface Step {
  readonly label: string;
  /** The diagram on the far side of the step. It shares with its neighbours all that the step left alone. */
  readonly diagram: Diagram;
}

export interface History {
  readonly diagram: Diagram;
  readonly past: readonly Step[];
  readonly future: readonly Step[];
}

const LONGEST_HISTORY = 1000;

/** Applies an edit as one step. An edit that changes nothing is no step. */
export function perform(history: History, label: string, edit: Edit): History {
  const { diagram: before, past } = history;
  const diagram = produce(before, (draft) => void edit(draft));
  if (JSON.stringify(diagram) === JSON.stringify(before)) return history;
  return { diagram, past: [...past.slice(1 - LONGEST_HISTORY), { label, diagram: before }], future: [] };
}

export function stepBack(history: History): History {
  const { diagram, past, future } = history;
  const step = past.at(-1);
  return step ? { diagram: step.diagram, past: past.slice(0, -1), future: [...future, { ...step, diagram }] } : history;
}

export function stepForward(history: History): History {
  const { diagram, past, future } = history;
  const step = future.at(-1);
  return step ? { diagram: step.diagram, past: [...past, { ...step, diagram }], future: future.slice(0, -1) } : history;
}
