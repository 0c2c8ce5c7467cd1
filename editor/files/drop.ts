import type { Draft } from 'immer';
import { type Diagram, isJsonObject, type Json } from '../../core/diagram.ts';
import { InputError } from '../../core/problems.ts';
import { parseJson } from '../../formats/json.ts';
import { decodeText } from '../../formats/text.ts';
import { desktop } from '../host/desktop.ts';
import { inspector } from '../host/engines.ts';
import { overlayFile } from '../results/measured.ts';
import { edit, useDocument } from '../state/document.ts';
import { notify } from '../state/notices.ts';
import { select, useView } from '../state/view.ts';
import { nameFromDocument } from './choose.ts';
import { openFile } from './document.ts';
import { ask } from './questions.ts';

/** The selected block, if it is a `profile` at the top of the document. */
function selectedProfile(): string | undefined {
  const { path, selection } = useView.getState();
  const { blocks } = useDocument.getState().diagram;
  return path.length === 0 ? selection.blocks.find((name) => blocks[name]?.type === 'profile') : undefined;
}

function playIn(name: string, file: string, diagram: Draft<Diagram>): void {
  diagram.blocks[name] ??= { type: 'profile' };
  const block = diagram.blocks[name] as { params?: Record<string, Json> };
  block.params = { ...block.params, file };
}

async function takeTable(file: string | File, title: string): Promise<void> {
  const selected = selectedProfile();
  const answer = await ask({
    title: `What is ${title} for?`,
    text: 'Measurements can be drawn over the results, or played into the diagram by a profile block.',
    choices: [
      { answer: 'play', label: selected ? `Play it in ${selected}` : 'Add a profile block' },
      { answer: 'overlay', label: 'Overlay on results', primary: true },
    ],
  });
  if (!answer) return;
  const path = await nameFromDocument(file);
  if (answer === 'overlay') return overlayFile(path);
  let name = selected ?? 'profile';
  for (let i = 2; !selected && name in useDocument.getState().diagram.blocks; i++) name = `profile${i}`;
  edit(`Play ${title}`, (diagram) => playIn(name, path, diagram));
  useView.setState({ path: [] });
  select({ blocks: [name] });
}

async function takeCell(file: string | File): Promise<void> {
  const path = await nameFromDocument(file);
  const cell = await inspector.ask('cell', path);
  edit('Change the cell', (diagram) => {
    diagram.cell = path;
  });
  notify(`The cell is now ${cell.name}.`);
}

async function kindOf(file: File): Promise<'diagram' | 'cell' | 'table'> {
  if (!/\.(json|bpx|cellwire)$/i.test(file.name)) return 'table';
  const json = parseJson(decodeText(new Uint8Array(await file.arrayBuffer())), file.name);
  return isJsonObject(json) && 'blocks' in json ? 'diagram' : 'cell';
}

/** Does with a dropped file what its contents call for. */
export async function takeDrop(dropped: File): Promise<void> {
  const kind = await kindOf(dropped);
  const file = (await desktop?.placeOf(dropped)) ?? dropped;
  if (kind === 'diagram') return openFile(file);
  if (useView.getState().page === 'start')
    throw new InputError(`Open a diagram first, then drop ${dropped.name} on it.`);
  return kind === 'cell' ? takeCell(file) : takeTable(file, dropped.name);
}
