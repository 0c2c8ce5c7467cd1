// All that crosses between the page and the desktop app, but for files, which go the same way as in a browser.

export interface MenuEntry {
  readonly id: string;
  readonly title: string;
  readonly menu: string;
  readonly group?: string;
  /** Such as `Mod+Shift+S`. */
  readonly key?: string;
}

export interface FileQuestion {
  readonly title: string;
  readonly folder: string;
  readonly extensions: readonly string[];
  /** A copy from elsewhere will not do, as the file may need its neighbours. */
  readonly inPlace?: boolean;
  /** To save, the name to suggest. */
  readonly saveAs?: string;
}

export interface DocumentStatus {
  readonly path?: string;
  readonly dirty: boolean;
}

export type DesktopEvent =
  | { readonly type: 'command'; readonly id: string }
  | { readonly type: 'open'; readonly path: string }
  /** The window was asked to close while it had unsaved work. */
  | { readonly type: 'close' };

export interface DesktopBridge {
  chooseFile(question: FileQuestion): Promise<string | undefined>;
  /** Where a dropped file is on disk, if the page may use it there. */
  placeOf(file: File): Promise<string | undefined>;
  setMenus(entries: readonly MenuEntry[]): void;
  setDocument(status: DocumentStatus): void;
  listen(listener: (event: DesktopEvent) => void): void;
}

export const CHANNELS = {
  chooseFile: 'choose-file',
  dropped: 'dropped',
  setMenus: 'set-menus',
  setDocument: 'set-document',
  listening: 'listening',
  event: 'event',
} as const;
