import { create } from 'zustand';
import { type Diagram, FORMAT_VERSION } from '../../core/diagram.ts';
import { type Edit, type History, perform, stepBack, stepForward } from '../../core/edits/history.ts';
import { InputError } from '../../core/problems.ts';
import { notify } from './notices.ts';

export interface DocumentState extends History {
  /** Counts the diagrams loaded, so that a view can tell another document from an edit. */
  readonly generation: number;
}

export const EMPTY_DIAGRAM: Diagram = { format: FORMAT_VERSION, blocks: {} };

export const useDocument = create<DocumentState>(() => ({
  diagram: EMPTY_DIAGRAM,
  past: [],
  future: [],
  generation: 0,
}));

/** Starts on another diagram, with no history. */
export function loadDiagram(diagram: Diagram): void {
  useDocument.setState(({ generation }) => ({ diagram, past: [], future: [], generation: generation + 1 }));
}

/** Makes one undoable step. An edit that is refused tells the user why, and gives false. */
export function edit(label: string, change: Edit): boolean {
  try {
    useDocument.setState(perform(useDocument.getState(), label, change));
    return true;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    notify(error.message, 'error');
    return false;
  }
}

export const undo = (): void => useDocument.setState(stepBack);
export const redo = (): void => useDocument.setState(stepForward);
