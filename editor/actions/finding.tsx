import { type Diagram, joinPath } from '../../core/diagram.ts';
import { ownerOf, type Selection, wireId } from '../../core/edits/index.ts';
import type { Problem } from '../../core/problems.ts';
import { reveal } from '../canvas/camera.ts';
import { Glyph } from '../canvas/Glyph.tsx';
import { boundsOf, segmentsOf } from '../layout/geometry.ts';
import { useAnalysis } from '../state/analysis.ts';
import { useDocument } from '../state/document.ts';
import { type Drawing, openLevel, useDrawing } from '../state/drawing.ts';
import { type Choice, showPopup } from '../state/popup.ts';
import { marksUnder } from '../state/problems.ts';
import { openPath, type PanelTab, select, useView } from '../state/view.ts';
import { selectedBoxes } from './arranging.ts';

const settled = (): Promise<Drawing> =>
  new Promise((resolve) => {
    const check = (drawing: Drawing): void => {
      if (!drawing.isSettled) return;
      stop();
      resolve(drawing);
    };
    const stop = useDrawing.subscribe(check);
    check(useDrawing.getState());
  });

/** Opens a level, selects something in it and brings that into view. */
async function goTo(path: readonly string[], choose: () => Partial<Selection>): Promise<void> {
  openPath(path);
  select(choose());
  await settled();
  await new Promise(requestAnimationFrame);
  const { routes } = useDrawing.getState().scene;
  const wires = useView.getState().selection.wires.flatMap((id) => segmentsOf(routes.get(id) ?? []));
  const boxes = [...selectedBoxes(), ...wires];
  if (boxes.length > 0) reveal(boundsOf(boxes));
}

const PANELS: Readonly<Record<string, PanelTab>> = {
  record: 'Record',
  solver: 'Solver',
  output: 'Solver',
  cell: 'Cell',
};

export async function goToProblem(problem: Problem): Promise<void> {
  const { block, wire, param } = problem;
  const place = wire ? wire[1].split('.').slice(0, -1) : block?.split('.');
  if (!place) {
    openPath([]);
    const panel = param ? (PANELS[param.split('.')[0]] ?? 'Parameters') : 'Inspector';
    useView.setState({ panel, showsPanels: true });
    return;
  }
  await goTo(place.slice(0, -1), () => {
    const marks = marksUnder(openLevel().prefix, [problem]);
    return marks.wires.size > 0 ? { wires: [...marks.wires.keys()] } : { blocks: [...marks.blocks.keys()] };
  });
  if (param) document.querySelector(`[data-param="${CSS.escape(param)}"]`)?.scrollIntoView({ block: 'center' });
}

function partsOf(diagram: Diagram, path: readonly string[]): Choice[] {
  const { facts } = useAnalysis.getState();
  const prefix = path.join('.');
  const go = (selection: Partial<Selection>) => () => goTo(path, () => selection);
  const blocks = Object.entries(diagram.blocks).map(([name, block]) => {
    const description = facts.blocks.get(joinPath(prefix, name))?.description;
    const values = Object.entries(block.params ?? {}).map(([key, value]) => `${key} ${JSON.stringify(value)}`);
    const choice = {
      title: name,
      aside: path.join(' › '),
      detail: [block.type, block.description, ...values].filter(Boolean).join(' · ').slice(0, 400),
      icon: <Glyph type={block.type} family={description?.family ?? 'unknown'} />,
      run: go({ blocks: [name] }),
    };
    return { choice, inner: description?.diagram ? partsOf(description.diagram, [...path, name]) : [] };
  });
  return [
    ...blocks.map(({ choice }) => choice),
    ...(diagram.wires ?? []).flatMap((wire) =>
      wire[2] ? [{ title: wire[2], detail: `Wire from ${ownerOf(wire[0])}`, run: go({ wires: [wireId(wire)] }) }] : [],
    ),
    ...(diagram.notes ?? []).map(({ text }, index) => ({ title: text, detail: 'Note', run: go({ notes: [index] }) })),
    ...blocks.flatMap(({ inner }) => inner),
  ];
}

/** Searches blocks with their types and values, labels and notes, at every depth. */
export const find = (): void =>
  showPopup({
    prompt: 'Find a block, a value, a label or a note',
    choices: partsOf(useDocument.getState().diagram, []),
  });
