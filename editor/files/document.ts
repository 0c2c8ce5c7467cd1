// Opening, saving and recovering the document.
import { STATUS } from '../../cli/edit/protocol.ts';
import type { Diagram } from '../../core/diagram.ts';
import { readDiagram, writeDiagram } from '../../formats/diagram.ts';
import { decodeText } from '../../formats/text.ts';
import { addressFile } from '../host/address.ts';
import { hasStatus, host } from '../host/client.ts';
import { desktop } from '../host/desktop.ts';
import { EMPTY_DIAGRAM, edit, loadDiagram, useDocument } from '../state/document.ts';
import { notify } from '../state/notices.ts';
import { pickFile } from './choose.ts';
import { abandonedDrafts, type Draft, discardDraft, flushDraft, keepDraft } from './drafts.ts';
import { gatherFiles } from './gather.ts';
import { loadUserLibrary } from './library.ts';
import { folderOf, isExample, isOurs, nameOf, slug } from './paths.ts';
import { ask } from './questions.ts';
import { rememberIn } from './settings.ts';
import { forgetSources, LIBRARY_FOLDER, sources, useSurroundings } from './sources.ts';
import { baseFolder, type Origin, titleOf, useFile } from './state.ts';

export const RECENT = 'recent.json';
const MOST_RECENT = 50;

/** Brings the unsaved mark and the draft into line with the document. */
export function noteChange(): void {
  const text = writeDiagram(useDocument.getState().diagram);
  const dirty = text !== useFile.getState().savedText;
  useFile.setState({ dirty });
  keepDraft(dirty ? text : undefined);
}

function setOrigin({ path, version, original, savedText, borrowed }: Origin): void {
  useFile.setState({ path, version, original, savedText, borrowed, changedOutside: false });
  addressFile(path);
  if (path && version && !isOurs(path)) rememberIn(RECENT, path, MOST_RECENT);
}

function begin(diagram: Diagram, origin: Partial<Origin> = {}): void {
  setOrigin({ savedText: writeDiagram(diagram), borrowed: {}, ...origin });
  sources.clear();
  loadDiagram(diagram);
  // No code outlasts the diagram that was trusted with it.
  useSurroundings.setState({ modules: undefined });
  forgetSources();
}

/** Puts another diagram in the document's place, as a step that can be undone. */
function replaceDocument(label: string, diagram: Diagram): void {
  edit(label, (draft) => {
    for (const key of Object.keys(draft)) Reflect.deleteProperty(draft, key);
    Object.assign(draft, diagram);
  });
}

/** Whether the document may go: it has no unsaved work, or the user saves it or gives it up. */
export async function mayLeave(): Promise<boolean> {
  const { dirty, path } = useFile.getState();
  if (!dirty) return true;
  const answer = await ask({
    title: `Save the changes to ${titleOf(path)}?`,
    text: 'They will be lost if you do not.',
    choices: [
      { answer: 'discard', label: "Don't save" },
      { answer: 'save', label: 'Save', primary: true },
    ],
  });
  return answer === 'discard' || (answer === 'save' && save());
}

/** Starts an empty diagram, which will be saved at `path` if there is one. */
export async function newDiagram(path?: string): Promise<void> {
  if (await mayLeave()) begin(EMPTY_DIAGRAM, { path });
}

export async function recover(draft: Draft): Promise<void> {
  begin(readDiagram(draft.text), draft);
  notify('Your unsaved work is back.');
  await flushDraft();
  await discardDraft(draft);
}

export async function resume(draft: Draft): Promise<void> {
  if (await mayLeave()) await recover(draft);
}

async function offerDraftOf(path: string): Promise<void> {
  const draft = (await abandonedDrafts()).find((each) => each.path === path);
  if (!draft) return;
  const answer = await ask({
    title: `Recover unsaved work on ${nameOf(path)}?`,
    text: `The editor closed with changes that were made on ${new Date(draft.time).toLocaleString()}.`,
    choices: [
      { answer: 'discard', label: 'Discard them' },
      { answer: 'recover', label: 'Recover', primary: true },
    ],
    refusal: 'Later',
  });
  if (answer) await (answer === 'recover' ? recover(draft) : discardDraft(draft));
}

/** Opens a file of the host's or, as a new diagram, one from elsewhere. */
export async function openFile(file: string | File): Promise<void> {
  if (!(await mayLeave())) return;
  if (typeof file !== 'string') {
    const bytes = new Uint8Array(await file.arrayBuffer());
    return begin(readDiagram(bytes, file.name), { original: decodeText(bytes) });
  }
  const { bytes, version } = await host.read(file);
  begin(readDiagram(bytes, nameOf(file)), { path: file, version, original: decodeText(bytes) });
  if (!isOurs(file)) await offerDraftOf(file);
}

export async function chooseAndOpen(): Promise<void> {
  const file = await pickFile({ title: 'Open a diagram', extensions: ['json', 'cellwire'] });
  if (file) await openFile(file);
}

/** Takes the file as it now is on disk. Undo brings back what was there. */
export async function reloadFile(path: string): Promise<void> {
  const { bytes, version } = await host.read(path);
  const diagram = readDiagram(bytes, nameOf(path));
  useFile.setState({ version, original: decodeText(bytes), savedText: writeDiagram(diagram), changedOutside: false });
  replaceDocument('Reload the file', diagram);
  noteChange();
}

async function writeTo(path: string, expected: string | null | undefined): Promise<boolean> {
  const { diagram: drawn, generation } = useDocument.getState();
  const hasMoved = folderOf(path) !== baseFolder();
  const diagram = await gatherFiles(drawn, folderOf(path));
  const original = writeDiagram(diagram, useFile.getState().original);
  const version = await host.write(path, original, expected);
  if (generation !== useDocument.getState().generation) return true;
  const borrowed = hasMoved ? {} : useFile.getState().borrowed;
  setOrigin({ path, version, original, savedText: writeDiagram(diagram), borrowed });
  if (diagram !== drawn) replaceDocument('Follow moved files', diagram);
  if (hasMoved || diagram !== drawn) {
    sources.clear();
    forgetSources();
  }
  noteChange();
  if (path.startsWith(LIBRARY_FOLDER)) await loadUserLibrary();
  return true;
}

export async function saveAs(): Promise<boolean> {
  const { path } = useFile.getState();
  const suggested = path ? nameOf(path) : `${slug(useDocument.getState().diagram.name ?? '')}.json`;
  const target = await pickFile({ title: 'Save the diagram', extensions: ['json', 'cellwire'], saveAs: suggested });
  if (typeof target !== 'string') return false;
  // The system's dialog has asked already.
  if (desktop || !(await host.stamp(target))) return writeTo(target, desktop ? undefined : null);
  const answer = await ask({
    title: `Replace ${nameOf(target)}?`,
    text: 'A file of that name is there already.',
    choices: [{ answer: 'replace', label: 'Replace', primary: true }],
  });
  return answer ? writeTo(target, undefined) : saveAs();
}

/** Asks which to keep of the document and a file that was changed outside. True once the document is saved. */
export async function settleConflict(path: string): Promise<boolean> {
  const answer = await ask({
    title: `${nameOf(path)} was changed outside the editor`,
    text: 'Overwriting loses those changes. Reloading sets yours aside, and Undo brings them back.',
    choices: [
      { answer: 'overwrite', label: 'Overwrite' },
      { answer: 'reload', label: 'Reload' },
      { answer: 'copy', label: 'Save a copy…', primary: true },
    ],
  });
  if (answer === 'reload') await reloadFile(path);
  return answer === 'overwrite' ? writeTo(path, undefined) : answer === 'copy' && saveAs();
}

export async function save(): Promise<boolean> {
  const { path, version, dirty, changedOutside } = useFile.getState();
  if (!path || isExample(path)) return saveAs();
  // A file with nothing to save keeps its own formatting.
  if (!dirty && !changedOutside && version && (await host.stamp(path))) return true;
  try {
    return await writeTo(path, version ?? null);
  } catch (error) {
    if (hasStatus(error, STATUS.changed)) return settleConflict(path);
    throw error;
  }
}
