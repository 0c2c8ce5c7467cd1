import { create } from 'zustand';
import { useDocument } from './document.ts';

export interface Selection {
  /** Names in the open diagram. Its own ports count, as `inputs.NAME` and `outputs.NAME`. */
  readonly blocks: readonly string[];
  /** Each wire by the input that it ends at. */
  readonly wires: readonly string[];
  readonly notes: readonly number[];
}

export const NOTHING: Selection = { blocks: [], wires: [], notes: [] };

export type Theme = 'light' | 'dark';
export type DockTab = 'results' | 'problems';

export interface ViewState {
  /** The start page covers the editor. */
  readonly page: 'start' | 'editor';
  /** The blocks that lead from the top of the document to the open subsystem. */
  readonly path: readonly string[];
  readonly selection: Selection;
  readonly theme: Theme;
  /** The panel under the canvas; undefined while it is closed. */
  readonly dock?: DockTab;
}

export const useView = create<ViewState>(() => ({ page: 'start', path: [], selection: NOTHING, theme: 'light' }));

export const select = (selection: Partial<Selection>): void =>
  useView.setState({ selection: { ...NOTHING, ...selection } });

export const openPath = (path: readonly string[]): void => useView.setState({ path, selection: NOTHING });

export const showDock = (dock: DockTab | undefined): void => useView.setState({ dock });

useDocument.subscribe((now, before) => {
  if (now.generation !== before.generation) useView.setState({ page: 'editor', path: [], selection: NOTHING });
});
