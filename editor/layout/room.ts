// Blocks grow as they gain ports or change type, so a saved layout may no longer leave them room.
import { type Box, GRID, overlap } from './geometry.ts';

/** Wide enough for one wire. */
const GAP = 2 * GRID;

/** The nearest place at or below a box's own where it keeps clear of the others. */
export function clearOf(box: Box, others: readonly Box[]): Box {
  const hit = others.find((other) => overlap(box, other, GAP));
  return hit ? clearOf({ ...box, y: hit.y + hit.height + GAP }, others) : box;
}

/** The boxes in the same order. One that crowds another above it has moved down or aside, whichever is nearest. */
export function spreadOut<B extends Box>(boxes: readonly B[]): B[] {
  const settled = new Map<B, B>();
  const taken: B[] = [];
  for (const box of boxes.toSorted((a, b) => a.y - b.y || a.x - b.x)) {
    const hit = taken.find((other) => overlap(box, other, GAP));
    const lefts = hit ? [box.x, hit.x + hit.width + 2 * GAP, hit.x - box.width - 2 * GAP] : [];
    const distance = ({ x, y }: Box): number => Math.abs(x - box.x) + y - box.y;
    const [nearest] = lefts.map((x) => clearOf({ ...box, x }, taken)).sort((a, b) => distance(a) - distance(b));
    const placed = nearest ? { ...box, ...nearest } : box;
    settled.set(box, placed);
    taken.push(placed);
  }
  return boxes.map((box) => settled.get(box) as B);
}
