import { create } from 'zustand';

/**
 * Values under a slider that is being dragged, in SI and named as in a run's `set`. They are not in the document:
 * letting go makes the edit, and then empties this.
 */
export const usePreview = create<{ readonly set: Readonly<Record<string, number>> }>(() => ({ set: {} }));
