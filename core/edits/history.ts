import { applyPatches, type Draft, enablePatches, type Patch, produceWithPatches } from 'immer';
import { type Diagram, isJsonObject } from '../diagram.ts';

enablePatches();

/** A change to a diagram, as an immer recipe. One that cannot be made throws an `InputError`, and changes nothing. */
export type Edit = (diagram: Draft<Diagram>) => void;

export interface Step {
  readonly label: string;
  readonly forward: readonly Patch[];
  readonly back: readonly Patch[];
}

export interface History {
  readonly diagram: Diagram;
  readonly past: readonly Step[];
  readonly future: readonly Step[];
}

const LONGEST_HISTORY = 1000;

const valueAt = (root: unknown, path: Patch['path']): unknown =>
  path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], root);

/** A patch that adds a key puts it last, which would reorder the saved file. So it replaces the whole record. */
function keepingOrder(patches: readonly Patch[], target: Diagram): Patch[] {
  return patches.map((patch) => {
    const path = patch.path.slice(0, -1);
    const parent = valueAt(target, path);
    return patch.op === 'add' && isJsonObject(parent) ? { op: 'replace', path, value: parent } : patch;
  });
}

/** Applies an edit as one step or, to `amend`, as more of the last step. An edit that changes nothing is no step. */
export function perform(history: History, label: string, edit: Edit, amend = false): History {
  const [diagram, patches, inverse] = produceWithPatches(history.diagram, (draft) => void edit(draft));
  if (JSON.stringify(diagram) === JSON.stringify(history.diagram)) return history;
  const last = amend ? history.past.at(-1) : undefined;
  const step = {
    label: last?.label ?? label,
    forward: [...(last?.forward ?? []), ...keepingOrder(patches, diagram)],
    back: [...keepingOrder(inverse, history.diagram), ...(last?.back ?? [])],
  };
  return { diagram, past: [...history.past.slice(-LONGEST_HISTORY, last ? -1 : undefined), step], future: [] };
}

// One at a time, since immer would skip whatever comes before a patch of the root.
const replay = (diagram: Diagram, patches: readonly Patch[]): Diagram =>
  patches.reduce((current, patch) => applyPatches(current, [patch]), diagram);

export function stepBack(history: History): History {
  const { diagram, past, future } = history;
  const step = past.at(-1);
  return step ? { diagram: replay(diagram, step.back), past: past.slice(0, -1), future: [...future, step] } : history;
}

export function stepForward(history: History): History {
  const { diagram, past, future } = history;
  const step = future.at(-1);
  if (!step) return history;
  return { diagram: replay(diagram, step.forward), past: [...past, step], future: future.slice(0, -1) };
}
