import type { ReactNode } from 'react';
import { create } from 'zustand';
import type { Point } from '../../core/edits/index.ts';

export interface MenuItem {
  readonly title: string;
  readonly shortcut?: string;
  readonly isDisabled?: boolean;
  readonly isChecked?: boolean;
  /** A line is drawn where this changes. */
  readonly group?: string;
  readonly items?: readonly MenuItem[];
  run?(): unknown;
}

export interface Choice {
  readonly title: string;
  readonly detail?: string;
  /** Shown at the right. */
  readonly aside?: string;
  readonly icon?: ReactNode;
  run(): unknown;
}

export interface MenuPopup {
  readonly at: Point;
  readonly items: readonly MenuItem[];
  /** The title in the menu bar that it hangs from. */
  readonly owner?: string;
}

export interface PickerPopup {
  /** Without one, it is at the top of the window. */
  readonly at?: Point;
  readonly prompt: string;
  readonly query?: string;
  readonly choices: readonly Choice[];
}

/** The one menu or searchable list that is open. Places are in the window's pixels. */
export const usePopup = create<{ readonly popup?: MenuPopup | PickerPopup }>(() => ({}));

export const showPopup = (popup: MenuPopup | PickerPopup): void => usePopup.setState({ popup });
export const closePopup = (): void => usePopup.setState({ popup: undefined });
