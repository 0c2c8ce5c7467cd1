import { STATUS } from '../../cli/edit/protocol.ts';
import { addressedFile } from '../host/address.ts';
import { hasStatus, host } from '../host/client.ts';
import { reporting } from '../host/report.ts';
import { registerCommands } from '../state/commands.ts';
import { useDocument } from '../state/document.ts';
import { useView } from '../state/view.ts';
import { chooseAndOpen, newDiagram, noteChange, openFile, recover, save, saveAs } from './document.ts';
import { claimDraft, draftOfTab, sweepDroppedFiles } from './drafts.ts';
import { loadUserLibrary } from './library.ts';
import { askForTrustAgain, useModules } from './modules.ts';
import { isOurs } from './paths.ts';
import { titleOf, useFile } from './state.ts';
import { watchFiles } from './watch.ts';

function addCommands(): void {
  const hasDocument = (): boolean => useDocument.getState().generation > 0;
  const opening = { menu: 'File', group: 'open', whileTyping: true } as const;
  const saving = { menu: 'File', group: 'save', whileTyping: true, enabled: hasDocument } as const;
  // A field that is being typed in makes its edit when it loses the focus.
  const afterTyping = (action: () => Promise<unknown>) => () => {
    (document.activeElement as HTMLElement | null)?.blur();
    return reporting(action)();
  };
  registerCommands([
    { ...opening, id: 'file.new', title: 'New diagram', keys: ['Mod+Alt+N'], run: afterTyping(() => newDiagram()) },
    { ...opening, id: 'file.open', title: 'Open…', keys: ['Mod+O'], run: afterTyping(chooseAndOpen) },
    {
      ...opening,
      id: 'file.start',
      title: 'Examples and recent files',
      run: () => useView.setState({ page: 'start' }),
    },
    { ...saving, id: 'file.save', title: 'Save', keys: ['Mod+S'], run: afterTyping(save) },
    { ...saving, id: 'file.saveAs', title: 'Save as…', keys: ['Mod+Shift+S'], run: afterTyping(saveAs) },
    {
      id: 'file.trust',
      title: 'Trust custom blocks…',
      menu: 'File',
      group: 'trust',
      enabled: () => useModules.getState().refused,
      run: askForTrustAgain,
    },
  ]);
}

async function openFirstDocument(): Promise<void> {
  const [draft, file] = [draftOfTab(), addressedFile()];
  useFile.setState({ home: (await host.session()).folder });
  if (draft && draft.path === file) return recover(draft);
  if (!file) return;
  await openFile(file).catch((error) => {
    if (hasStatus(error, STATUS.missing) && !isOurs(file)) return newDiagram(file);
    throw error;
  });
}

export async function startFiles(): Promise<void> {
  addCommands();
  claimDraft();
  useDocument.subscribe(noteChange);
  useFile.subscribe(({ path, dirty }) => {
    if (path || dirty) document.title = `${dirty ? '• ' : ''}${titleOf(path)} – Cellwire`;
    else document.title = 'Cellwire';
  });
  addEventListener('beforeunload', (event) => useFile.getState().dirty && event.preventDefault());
  await reporting(openFirstDocument)();
  useFile.setState({ started: true });
  watchFiles();
  await Promise.allSettled([loadUserLibrary(), sweepDroppedFiles()]);
}
