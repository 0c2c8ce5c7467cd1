// The clipboard holds a small diagram as text, so it crosses windows, and any diagram file can be pasted.
import type { Diagram } from '../../core/diagram.ts';
import { cutOut, insertFragment, standAlone } from '../../core/edits/index.ts';
import { InputError } from '../../core/problems.ts';
import { readDiagram, writeDiagram } from '../../formats/diagram.ts';
import { holdCamera, snapped, toCanvas, windowSpot } from '../canvas/camera.ts';
import { boundsOf, type Point } from '../layout/geometry.ts';
import { clearOf } from '../layout/room.ts';
import { boxesOf } from '../layout/scene.ts';
import { editDrawing, useDrawing } from '../state/drawing.ts';
import { notify } from '../state/notices.ts';
import { select, useView } from '../state/view.ts';
import { deleteSelection, selectedBoxes } from './arranging.ts';

/** For when the browser does not let the page read the system's clipboard. */
let lastCopied = '';

function selectedFragment(): Diagram {
  const { level, layout } = useDrawing.getState();
  return standAlone(cutOut({ ...level.diagram, layout }, useView.getState().selection), level.scopes);
}

function insert(label: string, fragment: Diagram, corner: Point): void {
  const points = [...Object.values(fragment.layout ?? {}), ...(fragment.notes ?? []).map(({ at }) => at)];
  const { x, y } = boundsOf(points.map((point) => ({ x: point[0], y: point[1], width: 0, height: 0 })));
  const firstNote = useDrawing.getState().scene.notes.length;
  let blocks: string[] = [];
  holdCamera();
  const done = editDrawing(label, (sheet) => {
    blocks = [...insertFragment(sheet, fragment, snapped([corner[0] - x, corner[1] - y])).values()];
  });
  if (done) select({ blocks, notes: (fragment.notes ?? []).map((_, index) => firstNote + index) });
}

export function copy(): void {
  lastCopied = writeDiagram(selectedFragment());
  navigator.clipboard?.writeText(lastCopied).catch(() => notify('Copied, but only for this window.'));
}

export function cut(): void {
  copy();
  deleteSelection('Cut');
}

export function pasteText(text: string): void {
  try {
    insert('Paste', readDiagram(text || lastCopied), toCanvas(windowSpot()));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    notify('The clipboard holds no blocks.');
  }
}

export async function paste(): Promise<void> {
  pasteText((await navigator.clipboard?.readText().catch(() => '')) ?? '');
}

export function duplicate(): void {
  const { x, y } = clearOf(boundsOf(selectedBoxes()), boxesOf(useDrawing.getState().scene));
  insert('Duplicate', selectedFragment(), [x, y]);
}
