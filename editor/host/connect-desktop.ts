import type { DesktopBridge, DesktopEvent } from '../electron/bridge.ts';
import { mayLeave, openFile } from '../files/document.ts';
import { flushDraft, keepDraft } from '../files/drafts.ts';
import { isOurs } from '../files/paths.ts';
import { useFile } from '../files/state.ts';
import { runCommand, useCommands } from '../state/commands.ts';
import { reporting } from './report.ts';

/** On macOS these keys reach a text field only by way of the menu. */
const TEXT_ACTIONS = new Map<string | undefined, string>([
  ['Mod+Z', 'undo'],
  ['Mod+Shift+Z', 'redo'],
  ['Mod+A', 'selectAll'],
]);

async function closeWindow(): Promise<void> {
  if (!(await mayLeave())) return;
  useFile.setState({ dirty: false });
  keepDraft(undefined);
  await flushDraft();
  window.close();
}

async function handle(event: DesktopEvent): Promise<void> {
  if (event.type === 'open') return openFile(event.path);
  const key = event.type === 'command' ? useCommands.getState().commands.get(event.id)?.keys?.[0] : undefined;
  const textAction = document.activeElement?.matches('input, textarea') && TEXT_ACTIONS.get(key);
  if (textAction) return void document.execCommand(textAction);
  if (document.querySelector('dialog:modal')) return;
  return event.type === 'close' ? closeWindow() : runCommand(event.id);
}

/** Feeds the desktop app's menus and title bar, and takes its orders. */
export function connectDesktop(desktop: DesktopBridge): void {
  const sendMenus = (): void => {
    const commands = [...useCommands.getState().commands.values()];
    desktop.setMenus(
      commands.flatMap(({ id, title, menu, group, keys }) =>
        menu ? [{ id, title, menu, group, key: keys?.[0] }] : [],
      ),
    );
  };
  const sendStatus = (): void => {
    const { path, version, dirty } = useFile.getState();
    desktop.setDocument({ path: path && version && !isOurs(path) ? path : undefined, dirty });
  };
  useCommands.subscribe(sendMenus);
  useFile.subscribe(sendStatus);
  sendMenus();
  sendStatus();
  desktop.listen(reporting(handle));
}
