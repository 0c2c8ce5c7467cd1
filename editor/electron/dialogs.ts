import { join } from 'node:path';
import type { BrowserWindow, Dialog } from 'electron';
import type { FileQuestion } from './bridge.ts';

export async function chooseFile(
  dialog: Dialog,
  window: BrowserWindow,
  question: FileQuestion,
): Promise<string | undefined> {
  const { title, folder, extensions, saveAs } = question;
  const wanted = extensions.length > 0 ? [{ name: extensions.join(', '), extensions: [...extensions] }] : [];
  const options = {
    title,
    defaultPath: join(folder, saveAs ?? ''),
    filters: [...wanted, { name: 'All files', extensions: ['*'] }],
  };
  if (saveAs === undefined)
    return (await dialog.showOpenDialog(window, { ...options, properties: ['openFile'] })).filePaths[0];
  const properties = ['createDirectory', 'showOverwriteConfirmation'] as const;
  const { canceled, filePath } = await dialog.showSaveDialog(window, { ...options, properties: [...properties] });
  return canceled ? undefined : filePath;
}

export async function askToRead(dialog: Dialog, window: BrowserWindow, path: string): Promise<boolean> {
  const { response } = await dialog.showMessageBox(window, {
    type: 'question',
    message: 'Let the diagram read a file outside its folder?',
    detail: path,
    buttons: ['Refuse', 'Allow'],
    defaultId: 0,
    cancelId: 0,
  });
  return response === 1;
}
