import { create } from 'zustand';
import type { Selection } from '../../core/edits/index.ts';
import { useDocument } from './document.ts';

export const NOTHING: Selection = { blocks: [], wires: [], notes: [] };

export type Theme = 'light' | 'dark';
export type DockTab = 'results' | 'problems';
export type PanelTab = 'Inspector' | 'Parameters' | 'Cell' | 'Solver' | 'Record';

export interface ViewState {
  /** The start page covers the editor. */
  readonly page: 'start' | 'editor';
  /** The blocks that lead from the top of the document to the open subsystem; `block.param` opens a block's model. */
  readonly path: readonly string[];
  readonly selection: Selection;
  /** The blocks of the open diagram that show their unused ports too. */
  readonly unfolded: readonly string[];
  readonly theme: Theme;
  /** The panel under the canvas; undefined while it is closed. */
  readonly dock?: DockTab;
  readonly panel: PanelTab;
  readonly showsPalette: boolean;
  readonly showsPanels: boolean;
  readonly showsMinimap: boolean;
  /** The block, or the wire or note by its id, whose text is being typed on the canvas. */
  readonly renaming?: string;
}

export const useView = create<ViewState>(() => ({
  page: 'start',
  path: [],
  selection: NOTHING,
  unfolded: [],
  theme: 'light',
  panel: 'Inspector',
  showsPalette: true,
  showsPanels: true,
  showsMinimap: true,
}));

export function select(selection: Partial<Selection>): void {
  useView.setState({ selection: { ...NOTHING, ...selection } });
  if (selection.blocks?.length) useView.setState({ panel: 'Inspector' });
}

export const openPath = (path: readonly string[]): void => useView.setState({ path, selection: NOTHING, unfolded: [] });

export const toggleFold = (id: string): void =>
  useView.setState(({ unfolded }) => ({
    unfolded: unfolded.includes(id) ? unfolded.filter((other) => other !== id) : [...unfolded, id],
  }));

export const showDock = (dock: DockTab | undefined): void => useView.setState({ dock });

useDocument.subscribe((now, before) => {
  if (now.generation !== before.generation)
    useView.setState({ page: 'editor', path: [], selection: NOTHING, unfolded: [] });
});
