import { EventEmitter } from 'node:events';
import { vi } from 'vitest';

const withSpies = (target, names, more = {}) =>
  Object.assign(target, Object.fromEntries(names.split(' ').map((name) => [name, vi.fn()])), more);

/** The parts of Electron that the shell uses. The type checker holds the shell to the real ones. */
export function standInForElectron(folder) {
  let becomeReady: (value?: unknown) => void;
  const ready = new Promise((resolve) => (becomeReady = resolve));
  const paths = { appData: `${folder}/settings`, documents: `${folder}/documents` };
  const handlers = new Map();
  const windows = [];
  const app = withSpies(new EventEmitter(), 'setName enableSandbox quit addRecentDocument', {
    requestSingleInstanceLock: vi.fn(() => true),
    whenReady: () => ready,
    getPath: (name) => paths[name],
    setPath: (name, path) => (paths[name] = path),
  });

  class BrowserWindow extends EventEmitter {
    webContents = withSpies(new EventEmitter(), 'send setWindowOpenHandler', { mainFrame: { url: '' } });

    constructor(options) {
      super();
      withSpies(this, 'show focus restore reload isMinimized setDocumentEdited setRepresentedFilename', { options });
      windows.push(this);
      app.emit('web-contents-created', {}, this.webContents);
    }

    loadURL(url) {
      this.webContents.mainFrame.url = url;
    }
  }

  return {
    app,
    BrowserWindow,
    dialog: withSpies({}, 'showOpenDialog showSaveDialog showMessageBox'),
    ipcMain: { handle: (channel, handler) => handlers.set(channel, handler) },
    Menu: { buildFromTemplate: (template) => template, setApplicationMenu: vi.fn() },
    protocol: withSpies({}, 'registerSchemesAsPrivileged handle'),
    session: {
      defaultSession: withSpies({}, 'setPermissionCheckHandler setPermissionRequestHandler setSpellCheckerEnabled'),
    },

    windows,
    handlers,
    becomeReady,
  };
}
