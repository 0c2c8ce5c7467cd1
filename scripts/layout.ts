// npm run layout -- [--effort N] [FILE...]: lays the files out afresh. With none, it mends the shipped diagrams that
// need it: those with a block that has no place, no room or a clash, or not in the stable format.
import { readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { parseArgs } from 'node:util';
import { produce } from 'immer';
import { onSheet, setField } from '../core/edits/index.ts';
import { InputError } from '../core/problems.ts';
import { arrange, arrangeNotes } from '../editor/layout/arrange.ts';
import { findClashes, sceneOf } from '../editor/layout/scene.ts';
import { readDiagram, writeDiagram } from '../formats/diagram.ts';
import { type DrawnSheet, sheetsOf, shippedDiagrams } from './sheets.ts';

const { values, positionals: named } = parseArgs({
  allowPositionals: true,
  options: { effort: { type: 'string', default: '1' } },
});

function isTidy({ diagram, shapes }: DrawnSheet): boolean {
  const { layout = {} } = diagram;
  const scene = sceneOf(diagram, shapes, layout);
  const areInPlace = [...scene.blocks].every(([id, { x, y }]) => x === layout[id][0] && y === layout[id][1]);
  return scene.blocks.size === shapes.size && areInPlace && findClashes(scene).length === 0;
}

async function layOut(file: string, isForced: boolean): Promise<void> {
  const original = readFileSync(file, 'utf8');
  let root = readDiagram(original, file);
  for (const sheet of await sheetsOf(file)) {
    if (!isForced && isTidy(sheet)) continue;
    const { address, shapes, diagram } = sheet;
    const layout = await arrange(diagram, shapes, Number(values.effort));
    const notes = diagram.notes && arrangeNotes(diagram.notes, shapes, diagram.wires, layout);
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
