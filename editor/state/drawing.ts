// What the canvas shows. It follows the document, the open path and the latest inspection.
import { produce } from 'immer';
import { create } from 'zustand';
import { type Diagram, own } from '../../core/diagram.ts';
import { place, type SheetEdit, wireId } from '../../core/edits/index.ts';
import { arrangeMissing } from '../layout/arrange.ts';
import { type Layout, type Scene, sceneOf } from '../layout/scene.ts';
import { type Shape, shapesOf } from '../layout/shapes.ts';
import { useAnalysis } from './analysis.ts';
import type { Facts } from './descriptions.ts';
import { edit, useDocument } from './document.ts';
import { type Level, levelAt, onLevel, withModelsInPlace } from './level.ts';
import { notify } from './notices.ts';
import { shell } from './shell.ts';
import { openPath, useView } from './view.ts';

export interface Drawing {
  /** Differs between documents, and between levels of one. */
  readonly key: string;
  readonly level: Level;
  readonly shapes: ReadonlyMap<string, Shape>;
  /** The diagram's own, with automatic places for whatever it leaves out. */
  readonly layout: Layout;
  readonly scene: Scene;
  /** Every block has its place, and has been inspected. */
  readonly isSettled: boolean;
}

/** Past this many wires, an edit reroutes only those that it disturbs. */
const MOST_ROUTED_AFRESH = 120;
const NO_FACTS: Facts = { problems: [], blocks: new Map() };

/** Automatic places, by drawing. They enter the document only with the first change to that drawing. */
const automatic = new Map<string, Layout>();
let arranging: string | undefined;
let model: { of?: Diagram; key?: string; facts: Facts; isFresh?: boolean } = { facts: NO_FACTS };

const same = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a) === JSON.stringify(b);

function draw(before?: Drawing): Drawing {
  const { diagram: root, generation } = useDocument.getState();
  const { library, facts, inspected } = useAnalysis.getState();
  const level = levelAt(root, useView.getState().path, { library, facts, modelFacts: model.facts });
  const { diagram } = level;
  const key = JSON.stringify([generation, level.path]);
  const earlier = before?.key === key ? before : undefined;

  // Shapes that have not changed stay the same objects, so that their blocks are not drawn again.
  const shapes = shapesOf(diagram, level.knowledge, useView.getState().unfolded);
  for (const [id, shape] of earlier?.shapes ?? []) if (same(shape, shapes.get(id))) shapes.set(id, shape);
  const layout = { ...automatic.get(key + level.type), ...diagram.layout };
  const isUnchanged =
    earlier?.shapes.size === shapes.size &&
    [...shapes].every(([id, shape]) => earlier.shapes.get(id) === shape) &&
    same(
      [layout, diagram.wires, diagram.notes],
      [earlier.layout, earlier.level.diagram.wires, earlier.level.diagram.notes],
    );
  const kept = earlier && earlier.scene.wires.length > MOST_ROUTED_AFRESH ? earlier.scene : undefined;
  const scene = earlier && isUnchanged ? earlier.scene : sceneOf(diagram, shapes, layout, kept);

  const isInspected = level.isInModel ? model.key === key && model.isFresh === true : inspected === root;
  const isPlaced = scene.blocks.size === shapes.size;
  if (level.isInModel && (model.of !== root || model.key !== key)) inspectModel(level, root, key);
  if (isInspected && !isPlaced && arranging === undefined) placeTheRest(key + level.type, diagram, shapes);
  return { key, level, shapes, layout, scene, isSettled: isPlaced && isInspected };
}

async function inspectModel(level: Level, root: Diagram, key: string): Promise<void> {
  const asked = { of: root, key, facts: model.facts };
  model = asked;
  const facts = await shell.inspect(produce(root, withModelsInPlace(level)));
  if (model !== asked) return;
  model = { ...asked, facts, isFresh: true };
  redraw();
}

async function placeTheRest(key: string, diagram: Diagram, shapes: ReadonlyMap<string, Shape>): Promise<void> {
  arranging = key;
  automatic.set(key, await arrangeMissing(diagram, shapes));
  arranging = undefined;
  redraw();
}

export const useDrawing = create<Drawing>(() => draw());

function redraw(): void {
  const drawing = draw(useDrawing.getState());
  useDrawing.setState(drawing);
  const { path, selection } = useView.getState();
  const { level, shapes } = drawing;
  // An undo can take away the open subsystem, or what is selected.
  if (level.path.length < path.length) {
    if (drawing.isSettled) openPath(level.path);
    return;
  }
  const wires = new Set(level.diagram.wires?.map(wireId));
  const left = {
    blocks: selection.blocks.filter((id) => shapes.has(id)),
    wires: selection.wires.filter((id) => wires.has(id)),
    notes: selection.notes.filter((index) => level.diagram.notes?.[index]),
  };
  if (!same(left, selection)) useView.setState({ selection: left });
}

useDocument.subscribe(redraw);
useAnalysis.subscribe(redraw);
useView.subscribe((now, before) => (now.path !== before.path || now.unfolded !== before.unfolded) && redraw());

export const openLevel = (): Level => useDrawing.getState().level;

/** Edits the open diagram, as one step. If it comes from a library, the document gets its own copy first. */
export function editLevel(label: string, ...edits: readonly SheetEdit[]): boolean {
  const { key, level } = useDrawing.getState();
  const done = edit(label, onLevel(level, ...edits));
  if (done && !level.address) {
    automatic.set(key + openLevel().type, automatic.get(key + level.type) ?? {});
    redraw();
    notify(`This diagram now has its own copy of ${level.type}. The original is unchanged.`);
  }
  return done;
}

/** As `editLevel`, for a change to the picture: whatever was placed automatically now stays where it is. */
export function editDrawing(label: string, ...edits: readonly SheetEdit[]): boolean {
  const { level, layout, shapes } = useDrawing.getState();
  const unsaved = Object.entries(layout).filter(([id]) => shapes.has(id) && !own(level.diagram.layout, id));
  return editLevel(label, place(Object.fromEntries(unsaved)), ...edits);
}
