import { join } from 'node:path';
import type * as Electron from 'electron';

export type ElectronApi = Pick<
  typeof Electron,
  'app' | 'BrowserWindow' | 'dialog' | 'ipcMain' | 'Menu' | 'protocol' | 'session'
>;

export const SCHEME = 'cellwire';
export const PAGE = `${SCHEME}://app/`;

/** Copying and pasting blocks is all that the page needs leave for. */
const PERMISSIONS = new Set(['clipboard-read', 'clipboard-sanitized-write']);

/** The page comes from a scheme of its own, so that it has an origin and none of the powers of `file:`. */
export function lockDown({ app, protocol }: ElectronApi): void {
  app.enableSandbox();
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, codeCache: true } },
  ]);
  app.on('web-contents-created', (_event, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });
}

export function createWindow({ BrowserWindow, session }: ElectronApi, root: string): Electron.BrowserWindow {
  const { defaultSession } = session;
  defaultSession.setPermissionCheckHandler((_contents, permission) => PERMISSIONS.has(permission));
  defaultSession.setPermissionRequestHandler((_contents, permission, answer) => answer(PERMISSIONS.has(permission)));
  // The checker would download its dictionaries, and the app uses no network.
  defaultSession.setSpellCheckerEnabled(false);
  const window = new BrowserWindow({
    width: 1440,
    height: 900,
    minWidth: 900,
    minHeight: 560,
    show: false,
    webPreferences: {
      preload: join(root, 'dist', 'electron', 'preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  window.once('ready-to-show', () => window.show());
  // The page comes back with its draft.
  window.webContents.once('render-process-gone', () => window.reload());
  return window;
}
