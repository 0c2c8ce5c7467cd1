import { type Box, boundsOf, overlap, segmentsOf } from './geometry.ts';
import { boxesOf, type Scene } from './scene.ts';

/** In pixels of wire. */
export const WEIGHT = { bend: 25, crossing: 70, sharedLane: 600, feedback: 100, shrinking: 160 };
/** The canvas of a laptop's window, which a diagram should fit with little zooming out. */
const WINDOW = { width: 900, height: 640 };

/** What it costs to have to zoom out on so many blocks and wires. */
export const shrinkingCost = (width: number, height: number, parts: number): number =>
  WEIGHT.shrinking * parts * Math.max(1, width / WINDOW.width, height / WINDOW.height);

/** How hard a scene is to read: the length of its wires, with more for bends, crossings and a shape that fits badly. */
export function untidiness(scene: Scene): number {
  const pieces = scene.wires.flatMap(({ id, net }) =>
    segmentsOf(scene.routes.get(id) ?? []).map((segment): Box & { net: string } => ({ ...segment, net })),
  );
  let score = 0;
  const counted = new Set<string>();
  const trunks = new Set<string>();
  for (const [index, a] of pieces.entries()) {
    if (trunks.has(JSON.stringify(a))) continue;
    trunks.add(JSON.stringify(a));
    score += a.width + a.height + WEIGHT.bend;
    for (const b of pieces.slice(0, index)) {
      if (a.net === b.net || !overlap(a, b, 1)) continue;
      const place = `${a.net} ${b.net} ${Math.max(a.x, b.x)} ${Math.max(a.y, b.y)}`;
      if (!counted.has(place)) score += a.width > 0 === b.width > 0 ? WEIGHT.sharedLane : WEIGHT.crossing;
      counted.add(place);
    }
  }
  score += WEIGHT.feedback * scene.wires.filter(({ from, to }) => from.direction < 0 || to.at[0] < from.at[0]).length;
  const { width, height } = boundsOf([...boxesOf(scene), ...pieces]);
  return score + shrinkingCost(width, height, scene.blocks.size + scene.wires.length);
}
