import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { describe, expect, it, vi } from 'vitest';
import { TOKEN_HEADER } from '../../cli/edit/protocol.ts';
import { startApp } from '../../editor/electron/app.ts';
import { CHANNELS } from '../../editor/electron/bridge.ts';
import { menuTemplate } from '../../editor/electron/menus.ts';
import { buildShell } from '../../scripts/build-editor.js';
import { scratch } from '../support/command.ts';
import { standInForElectron } from './electron-stand-in.ts';

const FILES = { 'work/a.json': 'a', 'work/data/b.csv': 'b', 'other/c.json': 'c', 'other/d.csv': 'd' };

async function launch({ files = scratch(FILES), args = [], platform = 'linux', beforeReady = undefined } = {}) {
  const electron = standInForElectron(files.folder);
  const env = { CELLWIRE_HOME: files.path('user') };
  startApp(electron, { argv: ['electron', 'main.js', ...args], cwd: () => files.folder, env, platform });
  beforeReady?.(electron, files);
  electron.becomeReady();
  await vi.waitFor(() => expect(electron.windows).toHaveLength(1));
  const [window] = electron.windows;
  const { mainFrame, send } = window.webContents;
  const token = new URLSearchParams(new URL(mainFrame.url).hash.slice(1)).get('token');
  const serve = electron.protocol.handle.mock.calls[0][1];
  return {
    ...electron,
    files,
    window,
    sent: () => send.mock.calls.map(([, event]) => event),
    invoke: async (channel, input, senderFrame = mainFrame) => electron.handlers.get(channel)({ senderFrame }, input),
    async status(name, method = 'GET', key = token) {
      const url = `cellwire://app/api/file?path=${files.path(name)}`;
      const body = method === 'PUT' ? 'new' : undefined;
      return (await serve(new Request(url, { method, body, headers: { [TOKEN_HEADER]: key } }))).status;
    },
  };
}

const preventable = () => ({ preventDefault: vi.fn() });

describe("the desktop shell, against Electron's security checklist", () => {
  it('isolates and sandboxes a page that comes from its own scheme', async () => {
    const { app, window, protocol } = await launch();
    expect(window.options.webPreferences).toEqual({
      preload: expect.stringMatching(/preload\.cjs$/),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    });
    expect(app.enableSandbox).toHaveBeenCalled();
    expect(window.webContents.mainFrame.url).toMatch(/^cellwire:\/\/app\/#token=/);
    const [[[{ privileges }]]] = protocol.registerSchemesAsPrivileged.mock.calls;
    expect(privileges).toEqual({ standard: true, secure: true, supportFetchAPI: true, codeCache: true });
  });

  it('allows no navigation, window, webview or permission but the clipboard', async () => {
    const { window, session } = await launch();
    for (const name of ['will-navigate', 'will-attach-webview']) {
      const event = preventable();
      window.webContents.emit(name, event);
      expect(event.preventDefault).toHaveBeenCalled();
    }
    expect(window.webContents.setWindowOpenHandler.mock.calls[0][0]()).toEqual({ action: 'deny' });
    const [[check]] = session.defaultSession.setPermissionCheckHandler.mock.calls;
    const [[request]] = session.defaultSession.setPermissionRequestHandler.mock.calls;
    const asked = ['media', 'openExternal', 'fileSystem', 'clipboard-read'];
    expect(asked.map((name) => check(null, name))).toEqual([false, false, false, true]);
    expect(asked.map((name) => request(null, name, (isGranted) => isGranted))).toEqual([false, false, false, true]);
  });

  it('answers no frame but its own page, on any channel', async () => {
    const { handlers, invoke } = await launch();
    expect(handlers.size).toBe(5);
    for (const channel of handlers.keys()) {
      for (const frame of [null, { url: 'cellwire://app/' }])
        await expect(invoke(channel, {}, frame)).rejects.toThrow('Only the editor');
    }
  });

  it('has a preload that needs only Electron, and hands the page none of its objects', async () => {
    const { path } = scratch();
    await buildShell(path('built'));
    const [exposeInMainWorld, on, listener] = [vi.fn(), vi.fn(), vi.fn()];
    const require = vi.fn(() => ({
      contextBridge: { exposeInMainWorld },
      ipcRenderer: { on, invoke: async () => {} },
    }));
    runInNewContext(readFileSync(path('built/preload.cjs'), 'utf8'), { require });
    expect(require.mock.calls).toEqual([['electron']]);
    const [[, bridge]] = exposeInMainWorld.mock.calls;
    expect(Object.keys(bridge)).toEqual(['chooseFile', 'placeOf', 'setMenus', 'setDocument', 'listen']);
    bridge.listen(listener);
    on.mock.calls[0][1]({ sender: 'ipcRenderer' }, { type: 'close' });
    expect(listener.mock.calls).toEqual([[{ type: 'close' }]]);
  });
});

describe('the desktop shell', () => {
  it("reaches a folder once the user has chosen a file in it, and at the app's next start too", async () => {
    const { files, dialog, invoke, status } = await launch();
    expect(await status('work/a.json', 'PUT')).toBe(403);
    dialog.showOpenDialog.mockResolvedValue({ filePaths: [files.path('work/a.json')] });
    expect(await invoke(CHANNELS.chooseFile, { title: 'Open', folder: '/', extensions: ['json'] })).toBe(
      files.path('work/a.json'),
    );
    expect([await status('work/data/b.csv'), await status('work/a.json', 'PUT')]).toEqual([200, 204]);
    expect(await status('work/a.json', 'GET', 'wrong token')).toBe(403);
    expect(await (await launch({ files })).status('work/a.json')).toBe(200);
  });

  it('gives nothing for a cancelled dialog, a drop or a claim of the page', async () => {
    const { files, dialog, invoke, status, app } = await launch();
    dialog.showSaveDialog.mockResolvedValue({ canceled: true, filePath: '' });
    expect(
      await invoke(CHANNELS.chooseFile, { title: 'Save', folder: '/', extensions: [], saveAs: 'a.json' }),
    ).toBeUndefined();
    expect(await invoke(CHANNELS.dropped, files.path('other/c.json'))).toBeUndefined();
    await invoke(CHANNELS.setDocument, { path: files.path('other/c.json'), dirty: false });
    expect(await status('other/c.json', 'PUT')).toBe(403);
    expect(app.addRecentDocument).not.toHaveBeenCalled();
  });

  it('asks once before it reads a file elsewhere, and never writes it', async () => {
    const { dialog, status } = await launch();
    dialog.showMessageBox.mockResolvedValueOnce({ response: 1 }).mockResolvedValueOnce({ response: 0 });
    const names = ['other/d.csv', 'other/d.csv', 'other/c.json', 'other/c.json'];
    const statuses = [];
    for (const name of names) statuses.push(await status(name));
    expect([...statuses, await status('other/d.csv', 'PUT')]).toEqual([200, 200, 403, 403, 403]);
    expect(dialog.showMessageBox).toHaveBeenCalledTimes(2);
  });

  it('opens a double-clicked file once the page listens, and later ones in the same window', async () => {
    const { files, app, invoke, sent, windows, status } = await launch({ args: ['--some-switch', 'work/a.json'] });
    expect(sent()).toEqual([]);
    await invoke(CHANNELS.listening);
    await vi.waitFor(() => expect(sent()).toEqual([{ type: 'open', path: files.path('work/a.json') }]));
    app.emit('second-instance', {}, ['cellwire', 'c.json'], files.path('other'));
    await vi.waitFor(() => expect(sent()[1]).toEqual({ type: 'open', path: files.path('other/c.json') }));
    expect([windows.length, await status('other/c.json', 'PUT')]).toEqual([1, 204]);
  });

  it('on macOS, keeps a file that arrives before it is ready, and marks unsaved work', async () => {
    const beforeReady = ({ app }, files) => app.emit('open-file', preventable(), files.path('work/a.json'));
    const { files, invoke, sent, window } = await launch({ platform: 'darwin', beforeReady });
    await invoke(CHANNELS.listening);
    await vi.waitFor(() => expect(sent()).toEqual([{ type: 'open', path: files.path('work/a.json') }]));
    await invoke(CHANNELS.setDocument, { dirty: true });
    expect(window.setDocumentEdited).toHaveBeenCalledWith(true);
  });

  it('leaves a second start to the first', async () => {
    const electron = standInForElectron(scratch().folder);
    electron.app.requestSingleInstanceLock.mockReturnValue(false);
    await startApp(electron, process);
    expect([electron.app.quit.mock.calls.length, electron.windows.length]).toEqual([1, 0]);
  });

  it("builds its menus from the page's commands and recent files, and lets the page ask before closing", async () => {
    const { files, Menu, invoke, sent, window, app } = await launch({ args: ['work/a.json'] });
    await invoke(CHANNELS.listening);
    await vi.waitFor(() => expect(sent()).toHaveLength(1));
    await invoke(CHANNELS.setMenus, [{ id: 'file.save', title: 'Save', menu: 'File', key: 'Mod+S' }]);
    await invoke(CHANNELS.setDocument, { path: files.path('work/a.json'), dirty: false });
    const [save, , recent] = Menu.setApplicationMenu.mock.lastCall[0][0].submenu;
    expect(save).toMatchObject({ label: 'Save', accelerator: 'CmdOrCtrl+S', registerAccelerator: false });
    expect(recent.submenu.map(({ label }) => label)).toEqual([files.path('work/a.json')]);
    expect(app.addRecentDocument).toHaveBeenCalledWith(files.path('work/a.json'));
    save.click();
    window.webContents.emit('will-prevent-unload', preventable());
    expect(sent().slice(1)).toEqual([{ type: 'command', id: 'file.save' }, { type: 'close' }]);
  });

  it('keeps bare keys free for typing, and the clipboard with the system', () => {
    const entries = [
      { id: 'copy', title: 'Copy', menu: 'Edit', group: 'a', key: 'Mod+C' },
      { id: 'flip', title: 'Flip & turn', menu: 'Edit', group: 'b', key: 'F' },
    ];
    const menus = menuTemplate(entries, { isMac: true, recent: [], run() {}, open() {} });
    expect(menus.map(({ role, label }) => role ?? label)).toEqual(['appMenu', 'File', 'Edit', 'View', 'windowMenu']);
    expect(menus[2].submenu).toMatchObject([
      { role: 'copy' },
      { type: 'separator' },
      { label: 'Flip && turn', accelerator: undefined },
    ]);
  });
});
