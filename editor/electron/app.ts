// The desktop app: one window around the page, whose files are served as `cellwire edit` serves them.
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createHandler, createToken } from '../../cli/edit/handler.ts';
import { followLinks, packageRoot, toPagePath, userFolder } from '../../cli/edit/places.ts';
import { CHANNELS, type DesktopEvent, type DocumentStatus, type FileQuestion, type MenuEntry } from './bridge.ts';
import { askToRead, chooseFile } from './dialogs.ts';
import { Grants } from './grants.ts';
import { menuTemplate } from './menus.ts';
import { createWindow, type ElectronApi, lockDown, PAGE, SCHEME } from './window.ts';

type Launch = Pick<NodeJS.Process, 'argv' | 'cwd' | 'env' | 'platform'>;

/** Among the program, its script and Chromium's switches, the diagram that was double-clicked. */
function diagramIn(argv: readonly string[], folder: string): string | undefined {
  const named = argv.slice(1).filter((arg) => !arg.startsWith('-') && /\.(json|cellwire)$/i.test(arg));
  return named
    .map((arg) => resolve(folder, arg))
    .findLast((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

/** Opens the window. The result opens a diagram in it, as soon as the page listens. */
function openWindow(electron: ElectronApi, launch: Launch): (path?: string) => Promise<void> {
  const { app, dialog, ipcMain, Menu, protocol } = electron;
  const [root, token, isMac] = [packageRoot(), createToken(), launch.platform === 'darwin'];
  const window = createWindow(electron, root);
  const grants = new Grants(join(app.getPath('userData'), 'folders.json'), (path) => askToRead(dialog, window, path));
  const send = (event: DesktopEvent): void => window.webContents.send(CHANNELS.event, event);
  const admit = async (path: string | undefined) => path && toPagePath(await grants.admit(path));
  let entries: readonly MenuEntry[] = [];

  /** Answers the page, and no other frame. */
  function answer<Input>(channel: string, handle: (input: Input) => unknown): void {
    ipcMain.handle(channel, ({ senderFrame }, input: Input) => {
      if (senderFrame === window.webContents.mainFrame && senderFrame?.url.startsWith(PAGE)) return handle(input);
      throw new Error('Only the editor may ask this.');
    });
  }
  const listening = new Promise((resolve) => answer(CHANNELS.listening, resolve));

  async function open(file?: string): Promise<void> {
    const path = await admit(file);
    await listening;
    if (window.isMinimized()) window.restore();
    window.focus();
    if (path) send({ type: 'open', path });
  }

  function showMenus(): void {
    const run = (id: string): void => send({ type: 'command', id });
    Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(entries, { isMac, recent: grants.recent, run, open })));
  }

  answer(CHANNELS.chooseFile, async (question: FileQuestion) => admit(await chooseFile(dialog, window, question)));
  // A drop is the page's word alone, so it opens up nothing: elsewhere, the page works on a copy.
  answer(CHANNELS.dropped, async (path: string) => {
    const real = path && (await followLinks(path));
    return real && grants.covers(real) ? toPagePath(real) : undefined;
  });
  answer(CHANNELS.setMenus, (given: readonly MenuEntry[]) => {
    entries = given;
    showMenus();
  });
  answer(CHANNELS.setDocument, async ({ path, dirty }: DocumentStatus) => {
    const file = path && (await followLinks(resolve(path)));
    if (isMac) window.setDocumentEdited(dirty);
    if (isMac) window.setRepresentedFilename(file ?? '');
    if (!file || !grants.covers(file) || grants.recent[0] === file) return;
    grants.noteRecent(file);
    app.addRecentDocument(file);
    showMenus();
  });
  window.webContents.on('will-prevent-unload', () => send({ type: 'close' }));

  const places = { examples: join(root, 'diagrams'), user: userFolder(launch), permits: grants.permits.bind(grants) };
  protocol.handle(
    SCHEME,
    createHandler({ page: join(root, 'dist', 'editor'), folder: app.getPath('documents'), places, token }),
  );
  showMenus();
  window.loadURL(`${PAGE}#${new URLSearchParams({ token })}`);
  return open;
}

export async function startApp(electron: ElectronApi, launch: Launch): Promise<void> {
  const { app } = electron;
  // Started from a checkout, it would otherwise share its settings and its lock with every bare Electron.
  app.setName('Cellwire');
  app.setPath('userData', join(app.getPath('appData'), 'Cellwire'));
  if (!app.requestSingleInstanceLock()) return app.quit();
  lockDown(electron);
  const opened = app.whenReady().then(() => openWindow(electron, launch));
  const open = async (path?: string): Promise<void> => (await opened)(path);
  // On macOS a double-click arrives as an event, which may come before the app is ready.
  app.on('open-file', (event, path) => {
    event.preventDefault();
    open(path);
  });
  app.on('second-instance', (_event, argv, folder) => open(diagramIn(argv, folder)));
  app.on('window-all-closed', () => app.quit());
  await open(diagramIn(launch.argv, launch.cwd()));
}
