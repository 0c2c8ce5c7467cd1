import { produce } from 'immer';
import type { Block, Json } from '../../core/diagram.ts';
import {
  addBlock,
  addPort,
  connect,
  freeKey,
  type SheetEdit,
  type Side,
  setField,
  setNote,
} from '../../core/edits/index.ts';
import { holdCamera, panToShow, snapped, toCanvas, windowSpot } from '../canvas/camera.ts';
import { FAMILY_ORDER, Glyph } from '../canvas/Glyph.tsx';
import type { Point } from '../layout/geometry.ts';
import { findType, knowledgeOf, type Surroundings } from '../layout/knowledge.ts';
import { clearOf } from '../layout/room.ts';
import { boxesOf, noteId } from '../layout/scene.ts';
import { type PortShape, type Shape, shapesOf } from '../layout/shapes.ts';
import { describeType, type TypeDescription } from '../state/descriptions.ts';
import { useDocument } from '../state/document.ts';
import { editDrawing, openLevel, useDrawing } from '../state/drawing.ts';
import { type Level, onLevel, stemOf } from '../state/level.ts';
import { notify } from '../state/notices.ts';
import { showPopup } from '../state/popup.ts';
import { shell } from '../state/shell.ts';
import { select, useView } from '../state/view.ts';
import { mismatch } from './wiring.ts';

/** The palette offers a subsystem's own ports as if they were types. No real type ends in a dot. */
const PORT_ENTRIES = (['inputs', 'outputs'] as const).map((side) => ({
  ...describeType(`${side}.`, { blocks: {} }),
  family: 'ports',
  doc: `An ${side.slice(0, -1)} port of this subsystem.`,
  diagram: undefined,
}));

export const titleOf = ({ type, family }: TypeDescription): string => {
  if (family === 'ports') return type.slice(0, -2);
  return type.endsWith('.json') ? stemOf(type) : type;
};

export const summaryOf = ({ doc }: TypeDescription): string => doc.split(/\n\s*\n/)[0];

/** All that can be placed in a diagram, by family. A subsystem is not offered inside itself. */
export function paletteOf(level: Level): TypeDescription[] {
  const open = (at: Level | undefined): string[] => (at ? [at.type, ...open(at.parent)] : []);
  const local = level.scopes.flatMap((scope) => Object.keys(scope.subsystems ?? {}));
  const types = [...new Set([...local, ...level.library.keys()])].filter((type) => !open(level).includes(type));
  const rank = ({ family }: TypeDescription): number => FAMILY_ORDER.indexOf(family) >>> 0;
  return [...types.flatMap((type) => findType(type, level) ?? []), ...PORT_ENTRIES].sort((a, b) => rank(a) - rank(b));
}

/** So that a new block has something to show. */
const FIRST_PARAMS = new Map<string, Record<string, Json>>([
  ['equations', { inputs: ['u'], states: { x: 0 }, equations: ['der(x) = u - x'] }],
]);

const FIRST_CELL = 'lg-m50';

const readsCell = (description: TypeDescription | undefined): boolean =>
  Object.values(description?.params ?? {}).some((param) => !param.optional && /\bcell[./]/.test(String(param.default)));

function shapeOf(name: string, block: Block, around: Surroundings): Shape {
  const alone = { blocks: { [name]: block } };
  return shapesOf(alone, knowledgeOf(alone, around)).get(name) as Shape;
}

/** An observer takes its ports from its model, so they are known only once it has been inspected in its place. */
async function inspectedShape(name: string, block: Block, level: Level): Promise<Shape> {
  const trial = produce(useDocument.getState().diagram, onLevel(level, addBlock(name, block, [0, 0])));
  return shapeOf(name, block, { ...level, facts: await shell.inspect(trial) });
}

/** The port of a new block that a loose wire should go to. */
function partnerOf(start: PortShape, ports: readonly PortShape[]): PortShape | undefined {
  const fitting = ports.filter(
    (port) => port.side !== start.side && !(start.side === 'output' ? mismatch(start, port) : mismatch(port, start)),
  );
  return (
    fitting.find(({ name }) => name === start.name) ?? fitting.find(({ unit }) => unit === start.unit) ?? fitting[0]
  );
}

const joining = (start: PortShape, end: string): SheetEdit =>
  start.side === 'output' ? connect(start.end, end) : connect(end, start.end);

function placePort(side: Side, at: Point, start?: PortShape): void {
  const name = freeKey(start?.name ?? side.slice(0, -4), openLevel().diagram[side]);
  const id = `${side}.${name}`;
  const wiring = start && start.side !== side.slice(0, -1) ? [joining(start, id)] : [];
  if (editDrawing('Add port', addPort(side, name, snapped(at)), ...wiring)) select({ blocks: [id] });
}

/** Puts a block's corner near `at`, clear of the others; given the `start` of a loose wire, it is wired there. */
export function placeBlock(type: string, at: Point, start?: PortShape): void {
  holdCamera();
  if (type.endsWith('.')) placePort(type.slice(0, -1) as Side, at, start);
  else placeType(type, at, start);
}

async function placeType(type: string, at: Point, start?: PortShape): Promise<void> {
  const { key, level, scene } = useDrawing.getState();
  const name = freeKey(/\.json$|^circuit\//.test(type) ? stemOf(type) : type.split('/')[0], level.diagram.blocks);
  const params = FIRST_PARAMS.get(type);
  const block = params ? { type, params } : { type };
  const guess = shapeOf(name, block, level);
  const isUnsure = start && !partnerOf(start, guess.ports);
  const { width, height, ports } = isUnsure ? await inspectedShape(name, block, level) : guess;
  if (useDrawing.getState().key !== key) return;
  const partner = start && partnerOf(start, ports);
  const [x, y] = snapped(partner ? [at[0] - (partner.side === 'output' ? width : 0), at[1] - partner.y] : at);
  const box = clearOf({ x, y, width, height }, boxesOf(scene));
  const wiring = start && partner ? [joining(start, partner.end)] : [];
  const lacksCell = useDocument.getState().diagram.cell === undefined && readsCell(findType(type, level));
  const giveCell: SheetEdit = ({ root }) => lacksCell && setField(root, 'cell', FIRST_CELL);
  if (!editDrawing(`Add ${name}`, addBlock(name, block, [box.x, box.y]), giveCell, ...wiring)) return;
  select({ blocks: [name] });
  panToShow(box);
  if (lacksCell) notify(`This block needs a cell, so the diagram now has ${FIRST_CELL}. Change it under Cell.`);
}

export function addNote(at = toCanvas(windowSpot())): void {
  const index = openLevel().diagram.notes?.length ?? 0;
  holdCamera();
  if (!editDrawing('Add note', setNote(index, { text: 'Note', at: snapped(at) }))) return;
  select({ notes: [index] });
  useView.setState({ renaming: noteId(index) });
}

/** Opens the list of blocks at a place in the window. */
export function offerBlocks({ query = '', at = windowSpot(), start = undefined as PortShape | undefined } = {}): void {
  const spot = toCanvas(at);
  const blocks = paletteOf(openLevel()).map((entry) => ({
    title: titleOf(entry),
    detail: summaryOf(entry),
    aside: entry.family,
    icon: <Glyph type={entry.type} family={entry.family} />,
    run: () => placeBlock(entry.type, spot, start),
  }));
  const note = { title: 'note', detail: 'Text on the canvas.', run: () => addNote(spot) };
  showPopup({ at, query, prompt: 'Add a block', choices: start ? blocks : [...blocks, note] });
}
