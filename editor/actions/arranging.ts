import type { Placement } from '../../core/diagram.ts';
import {
  flip,
  hasStubs,
  nameTypeAfter,
  place,
  removeParts,
  rename,
  type SheetEdit,
  setNote,
  setStubs,
} from '../../core/edits/index.ts';
import { holdCamera, showAll } from '../canvas/camera.ts';
import { arrange, arrangeNotes } from '../layout/arrange.ts';
import { type Alignment, align } from '../layout/geometry.ts';
import { findType } from '../layout/knowledge.ts';
import { type Layout, type Moves, noteIndex, type PlacedNote, type PlacedShape } from '../layout/scene.ts';
import { editDrawing, useDrawing } from '../state/drawing.ts';
import { select, useView } from '../state/view.ts';

export function selectedBoxes(): (PlacedShape | PlacedNote)[] {
  const { blocks, notes } = useView.getState().selection;
  const { scene } = useDrawing.getState();
  return [...blocks.map((id) => scene.blocks.get(id)), ...notes.map((index) => scene.notes[index])].filter(
    (box) => !!box,
  );
}

/** The placements of the blocks that move. */
function movedLayout(layout: Layout, moves: Moves): Layout {
  const moved = [...moves].filter(([id]) => noteIndex(id) === undefined);
  return Object.fromEntries(
    moved.map(([id, [x, y]]): [string, Placement] => [id, layout[id]?.[2] ? [x, y, layout[id][2]] : [x, y]]),
  );
}

export function move(label: string, moves: Moves): void {
  const notes = [...moves].flatMap(([id, at]): SheetEdit[] => {
    const index = noteIndex(id);
    return index === undefined ? [] : [setNote(index, { at })];
  });
  holdCamera();
  editDrawing(label, place(movedLayout(useDrawing.getState().layout, moves)), ...notes);
}

export const nudge = (dx: number, dy: number): void =>
  move('Move', new Map(selectedBoxes().map(({ id, x, y }) => [id, [x + dx, y + dy]])));

export function alignSelection(how: Alignment): void {
  const boxes = selectedBoxes();
  move('Align', new Map(align(boxes, how).map((corner, index) => [boxes[index].id, corner])));
}

export const flipSelection = (): unknown => editDrawing('Flip', flip(useView.getState().selection.blocks));

/** Draws the selected wires as stubs or, if they all are, in full again. */
export function toggleStubs(): void {
  const { scene, layout } = useDrawing.getState();
  const { wires } = useView.getState().selection;
  const inputs = scene.wires.flatMap(({ id, target }) => (wires.includes(id) ? [target.end] : []));
  editDrawing('Change wire style', setStubs(inputs, !inputs.every((input) => hasStubs(layout, input))));
}

export function deleteSelection(label = 'Delete'): void {
  holdCamera();
  if (editDrawing(label, removeParts(useView.getState().selection))) select({});
}

export function selectAll(): void {
  const { scene } = useDrawing.getState();
  select({ blocks: [...scene.blocks.keys()], notes: scene.notes.map((_, index) => index) });
}

export function renameBlock(id: string, name: string): void {
  const { shapes, level } = useDrawing.getState();
  const { form, type, title } = shapes.get(id) ?? {};
  const wasSelected = useView.getState().selection.blocks.includes(id);
  // A subsystem that was made by grouping has its block's name, and keeps it.
  const follows = form !== 'terminal' && type === id && /^[\p{L}\d_ -]+$/u.test(name) && !findType(name, level);
  if (name === title || !editDrawing('Rename', rename(id, name), ...(follows ? [nameTypeAfter(name)] : []))) return;
  if (wasSelected) select({ blocks: [form === 'terminal' ? `${type}.${name}` : name] });
}

export async function arrangeAll(): Promise<void> {
  const { key, level, shapes } = useDrawing.getState();
  const { wires, notes = [] } = level.diagram;
  const layout = await arrange(level.diagram, shapes);
  const now = useDrawing.getState();
  if (now.key !== key || now.level.diagram.blocks !== level.diagram.blocks) return;
  const moves = arrangeNotes(notes, shapes, wires, layout).map((note, index) => setNote(index, note));
  editDrawing('Arrange', place(layout), ...moves);
  showAll();
}
