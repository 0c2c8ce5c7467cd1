// A diagram as boxes and lines, ready to be drawn or checked.
import { type Diagram, type Note, own, type Placement, type Wire } from '../../core/diagram.ts';
import { hasStubs, ownerOf, wireId } from '../../core/edits/index.ts';
import { type Box, boundsOf, overlap, type Point, passesThrough, segmentsOf, snap } from './geometry.ts';
import { spreadOut } from './room.ts';
import { type Anchor, type Link, type Routes, routeLinks } from './route.ts';
import { noteSize, type PortShape, type Shape } from './shapes.ts';

export type Layout = Readonly<Record<string, Placement>>;

/** New corners for blocks and notes, by id. */
export type Moves = ReadonlyMap<string, Point>;

export interface PlacedShape extends Box {
  readonly id: string;
  readonly shape: Shape;
  readonly isFlipped: boolean;
}

export interface PlacedNote extends Box {
  readonly id: string;
  readonly text: string;
}

export interface PlacedWire extends Link {
  readonly wire: Wire;
  readonly source: PortShape;
  readonly target: PortShape;
}

export interface Scene {
  readonly blocks: ReadonlyMap<string, PlacedShape>;
  readonly notes: readonly PlacedNote[];
  readonly wires: readonly PlacedWire[];
  readonly routes: Routes;
}

/** No block has such a name, as it has a dot. */
export const noteId = (index: number): string => `.note${index}`;
export const noteIndex = (id: string): number | undefined => (id.startsWith('.note') ? Number(id.slice(5)) : undefined);

export function anchorOf({ x, y, width, isFlipped }: PlacedShape, port: PortShape): Anchor {
  const isOnRight = (port.side === 'output') !== isFlipped;
  return { at: [isOnRight ? x + width : x, y + port.y], direction: isFlipped ? -1 : 1 };
}

export const boxesOf = (scene: Pick<Scene, 'blocks' | 'notes'>): (PlacedShape | PlacedNote)[] => [
  ...scene.blocks.values(),
  ...scene.notes,
];

const placeNote = ({ text, at }: Note, index: number): PlacedNote => ({
  id: noteId(index),
  text,
  x: snap(at[0]),
  y: snap(at[1]),
  ...noteSize(text),
});

/** A wire is drawn as stubs where the layout says so, and where a block at either end is switched off. */
export const isStubbed = (wire: Wire, shapes: ReadonlyMap<string, Shape>, layout: Layout | undefined): boolean =>
  hasStubs(layout, wire[1]) || [wire[0], wire[1]].some((end) => shapes.get(ownerOf(end))?.isOff);

type Placed = PlacedShape | PlacedNote;

/** Routes the wires between boxes that have their places. Routes of an `earlier` scene that are still good are kept. */
function wiredUp(
  boxes: readonly Placed[],
  drawn: readonly Pick<PlacedWire, 'wire' | 'isStubbed'>[],
  earlier?: Scene,
): Scene {
  const blocks = new Map(boxes.filter((box) => 'shape' in box).map((block) => [block.id, block]));
  const wires = new Map<string, PlacedWire>();
  for (const { wire, isStubbed } of drawn) {
    const [start, finish] = [blocks.get(ownerOf(wire[0])), blocks.get(ownerOf(wire[1]))];
    const source = start?.shape.ports.find(({ end, side }) => end === wire[0] && side === 'output');
    const target = finish?.shape.ports.find(({ end, side }) => end === wire[1] && side === 'input');
    if (!start || !finish || !source || !target) continue;
    const [id, from, to] = [wireId(wire), anchorOf(start, source), anchorOf(finish, target)];
    wires.set(id, { id, wire, net: wire[0], source, target, from, to, isStubbed });
  }
  const hasMoved = ({ id, x, y, width, height }: Placed): boolean => {
    const before = earlier?.blocks.get(id) ?? earlier?.notes[noteIndex(id) ?? -1];
    return before?.x !== x || before.y !== y || before.width !== width || before.height !== height;
  };
  const kept = earlier && { routes: earlier.routes, moved: boxes.filter(hasMoved) };
  const links = [...wires.values()];
  return { blocks, notes: boxes.filter((box) => 'text' in box), wires: links, routes: routeLinks(boxes, links, kept) };
}

/** Places the shapes that `layout` has a place for, clear of each other, and routes the wires between them. */
export function sceneOf(
  { wires = [], notes = [] }: Pick<Diagram, 'wires' | 'notes'>,
  shapes: ReadonlyMap<string, Shape>,
  layout: Layout,
  earlier?: Scene,
): Scene {
  const blocks = [...shapes].flatMap(([id, shape]): PlacedShape[] => {
    const at = own(layout, id);
    const { width, height } = shape;
    return at ? [{ id, shape, x: snap(at[0]), y: snap(at[1]), width, height, isFlipped: !!at[2]?.flip }] : [];
  });
  const drawn = wires.map((wire) => ({ wire, isStubbed: isStubbed(wire, shapes, layout) }));
  return wiredUp(spreadOut<Placed>([...blocks, ...notes.map(placeNote)]), drawn, earlier);
}

/** A scene in mid-drag, when boxes may overlap. */
export function withMoves(scene: Scene, moves: Moves): Scene {
  const boxes = boxesOf(scene).map((box) => {
    const at = moves.get(box.id);
    return at ? { ...box, x: snap(at[0]), y: snap(at[1]) } : box;
  });
  return wiredUp(boxes, scene.wires, scene);
}

/** The box around all that is drawn. */
export function extentOf(scene: Scene): Box {
  const lines = scene.wires.flatMap(({ id, isStubbed }) => (isStubbed ? [] : segmentsOf(scene.routes.get(id) ?? [])));
  return boundsOf([...boxesOf(scene), ...lines]);
}

/** Each pair of blocks or notes that overlap, and each wire that runs through one. */
export function findClashes(scene: Scene): string[] {
  const boxes = boxesOf(scene);
  return boxes.flatMap((box, index) => [
    ...boxes.slice(0, index).flatMap((other) => (overlap(box, other) ? [`${box.id} overlaps ${other.id}`] : [])),
    ...[...scene.routes].flatMap(([id, route]) => (passesThrough(route, box) ? [`${id} runs through ${box.id}`] : [])),
  ]);
}
