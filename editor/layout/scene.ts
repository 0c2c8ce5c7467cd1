// A diagram as boxes and lines, ready to be drawn or checked.
import { type Diagram, type Note, own, type Placement, type Wire } from '../../core/diagram.ts';
import { ownerOf, wireId } from '../../core/edits/index.ts';
import { type Box, overlap, passesThrough, snap } from './geometry.ts';
import { type Anchor, type Link, type Routes, routeLinks } from './route.ts';
import { noteSize, type PortShape, type Shape } from './shapes.ts';

export type Layout = Readonly<Record<string, Placement>>;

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

/**
 * Places the shapes that `layout` has a place for, and routes the wires between them. Given an `earlier` scene, it
 * keeps the routes that are still good.
 */
export function sceneOf(
  diagram: Pick<Diagram, 'wires' | 'notes'>,
  shapes: ReadonlyMap<string, Shape>,
  layout: Layout,
  earlier?: Scene,
): Scene {
  const blocks = new Map<string, PlacedShape>();
  for (const [id, shape] of shapes) {
    const at = own(layout, id);
    const { width, height } = shape;
    if (at) blocks.set(id, { id, shape, x: snap(at[0]), y: snap(at[1]), width, height, isFlipped: !!at[2]?.flip });
  }
  const wires = new Map<string, PlacedWire>();
  for (const wire of diagram.wires ?? []) {
    const [from, to] = [blocks.get(ownerOf(wire[0])), blocks.get(ownerOf(wire[1]))];
    const source = from?.shape.ports.find(({ end, side }) => end === wire[0] && side === 'output');
    const target = to?.shape.ports.find(({ end, side }) => end === wire[1] && side === 'input');
    if (!from || !to || !source || !target) continue;
    const id = wireId(wire);
    wires.set(id, { id, wire, net: wire[0], source, target, from: anchorOf(from, source), to: anchorOf(to, target) });
  }
  const parts = { blocks, notes: (diagram.notes ?? []).map(placeNote), wires: [...wires.values()] };
  const boxes = boxesOf(parts);
  const hasMoved = ({ id, x, y, width, height }: PlacedShape | PlacedNote): boolean => {
    const before = earlier?.blocks.get(id) ?? earlier?.notes[noteIndex(id) ?? -1];
    return before?.x !== x || before.y !== y || before.width !== width || before.height !== height;
  };
  const kept = earlier && { routes: earlier.routes, moved: boxes.filter(hasMoved) };
  return { ...parts, routes: routeLinks(boxes, parts.wires, kept) };
}

/** Each pair of blocks or notes that overlap, and each wire that runs through one. */
export function findClashes(scene: Scene): string[] {
  const boxes = boxesOf(scene);
  return boxes.flatMap((box, index) => [
    ...boxes.slice(0, index).flatMap((other) => (overlap(box, other) ? [`${box.id} overlaps ${other.id}`] : [])),
    ...[...scene.routes].flatMap(([id, route]) => (passesThrough(route, box) ? [`${id} runs through ${box.id}`] : [])),
  ]);
}
