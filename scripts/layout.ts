// npm run layout -- [--effort N] [FILE...]: lays the files out afresh. With none, it saves each shipped diagram as the
// editor draws it: blocks with no place get one, crowded ones make room, and the rest stay where they are.
import { readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { parseArgs } from 'node:util';
import { produce } from 'immer';
import { onSheet, restyled, setField } from '../core/edits/index.ts';
import { InputError } from '../core/problems.ts';
import { arrange, arrangeMissing, arrangeNotes } from '../editor/layout/arrange.ts';
import { type Layout, sceneOf } from '../editor/layout/scene.ts';
import { readDiagram, writeDiagram } from '../formats/diagram.ts';
import { type DrawnSheet, sheetsOf, shippedDiagrams } from './sheets.ts';

const { values, positionals: named } = parseArgs({
  allowPositionals: true,
  options: { effort: { type: 'string', default: '1' } },
});

async function asDrawn({ diagram, shapes }: DrawnSheet): Promise<Layout> {
  const layout = { ...(await arrangeMissing(diagram, shapes)), ...diagram.layout };
  const { blocks } = sceneOf(diagram, shapes, layout);
  return Object.fromEntries([...blocks].map(([id, { x, y }]) => [id, restyled([x, y], layout[id][2] ?? {})]));
}

async function layOut(file: string, isForced: boolean): Promise<void> {
  const original = readFileSync(file, 'utf8');
  let root = readDiagram(original, file);
  for (const sheet of await sheetsOf(file)) {
    const { address, shapes, diagram } = sheet;
    const layout = await (isForced ? arrange(diagram, shapes, Number(values.effort)) : asDrawn(sheet));
    const notes =
      isForced && diagram.notes ? arrangeNotes(diagram.notes, shapes, diagram.wires, layout) : diagram.notes;
    const write = onSheet(address, (it) => {
      setField(it.diagram, 'layout', layout);
      setField(it.diagram, 'notes', notes);
    });
    root = produce(root, write);
  }
  const text = writeDiagram(root, original);
  if (text === original) return;
  writeFileSync(file, text);
  console.log(relative('.', file));
}

for (const file of named.length > 0 ? named : shippedDiagrams()) {
  try {
    await layOut(file, named.length > 0);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`${file}: ${error.message}`);
    process.exitCode = 2;
  }
}
