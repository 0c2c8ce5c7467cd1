import { type Box, cornersOf, GRID, overlap, type Point, segmentsOf, snap } from './geometry.ts';
import { BLOCKED, Grid } from './grid.ts';
import { findWay, stateOf } from './search.ts';

/** A port on a block's edge. Its signal runs to the right (1) or, on a flipped block, to the left (-1). */
export interface Anchor {
  readonly at: Point;
  readonly direction: 1 | -1;
}

export interface Link {
  readonly id: string;
  /** Links from one output have the same net, and share a trunk. */
  readonly net: string;
  readonly from: Anchor;
  readonly to: Anchor;
  /** Its route shows only on demand, so it gives way to all others. */
  readonly isStubbed: boolean;
}

/** From the output all the way to the input, by its corners. */
export type Route = readonly Point[];
export type Routes = ReadonlyMap<string, Route>;

interface Net {
  readonly number: number;
  readonly routes: Route[];
}

const MOST_CELLS = 3_000_000;
/** A careful search, then a hasty one for a wire that is long or hemmed in. */
const ATTEMPTS = [
  { haste: 1.02, patience: 40_000 },
  { haste: 2.5, patience: 200_000 },
];
/** What a branch pays for each cell of trunk before it, so that it does not leave later than it should. */
const TRUNK_COST = 0.25;

const ahead = ({ at, direction }: Anchor, cells: number): Point => [at[0] + direction * cells * GRID, at[1]];
const headingOf = ({ direction }: Anchor): number => 1 - direction;

/** A route that takes no notice of anything in its way. */
export function plainRoute(from: Anchor, to: Anchor): Route {
  const [start, end] = [ahead(from, 2), ahead(to, -2)];
  const isForward = from.direction === to.direction && (to.at[0] - from.at[0]) * from.direction >= 0;
  const [x, y] = [snap((start[0] + end[0]) / 2), snap((start[1] + end[1]) / 2)];
  // biome-ignore format: one point to a pair
  const middle: Point[] = isForward ? [[x, start[1]], [x, end[1]]] : [start, [start[0], y], [end[0], y], end];
  return cornersOf([from.at, ...middle, to.at]);
}

/** The states that a route passes through. */
function statesOf(grid: Grid, route: Route): number[] {
  const states: number[] = [];
  for (let i = 1; i < route.length; i++) {
    const [dx, dy] = [route[i][0] - route[i - 1][0], route[i][1] - route[i - 1][1]];
    const heading = dx > 0 ? 0 : dy > 0 ? 1 : dx < 0 ? 2 : 3;
    const stride = [1, grid.columns, -1, -grid.columns][heading];
    const [first, last] = [grid.cellAt(route[i - 1]), grid.cellAt(route[i])];
    for (let step = 1; step <= (last - first) / stride; step++) states.push(stateOf(first + step * stride, heading));
  }
  return states;
}

function search(grid: Grid, link: Link, net: number, siblings: readonly Route[], isHasty: boolean): Route | undefined {
  const [first, last] = [grid.cellAt(ahead(link.from, 1)), grid.cellAt(ahead(link.to, -1))];
  if (grid.ground[first] === BLOCKED || grid.ground[last] === BLOCKED) return undefined;
  const starts = new Map([[stateOf(first, headingOf(link.from)), 0]]);
  const trunks = siblings.map((route) => statesOf(grid, route).slice(0, -2));
  for (const trunk of trunks) for (const [index, state] of trunk.entries()) starts.set(state, index * TRUNK_COST);
  const goal = stateOf(last, headingOf(link.to));
  for (const attempt of ATTEMPTS) {
    const patience = isHasty ? attempt.patience / 10 : attempt.patience;
    const way = findWay(grid, { net, starts, goal, ...attempt, patience });
    if (!way) continue;
    const trunk = trunks.find((states) => states.includes(way[0])) ?? [];
    const states = [...trunk.slice(0, trunk.indexOf(way[0])), ...way];
    return cornersOf([link.from.at, ...states.map((state) => grid.pointOf(state >> 2)), link.to.at]);
  }
  return undefined;
}

/** An earlier routing to keep as much of as can be kept, as while a block is dragged. */
export interface Earlier {
  readonly routes: Routes;
  /** The boxes that are new or have moved since. */
  readonly moved: readonly Box[];
}

function stillHolds(route: Route, { from, to }: Link, moved: readonly Box[]): boolean {
  const isAt = (point: Point, { at }: Anchor): boolean => point[0] === at[0] && point[1] === at[1];
  if (!isAt(route[0], from) || !isAt(route[route.length - 1], to)) return false;
  return !segmentsOf(route).some((segment) => moved.some((box) => overlap(segment, box, 1)));
}

/** Right-angled routes that go around the boxes, keep off each other's lanes, and bend and cross little. */
export function routeLinks(boxes: readonly Box[], links: readonly Link[], earlier?: Earlier): Routes {
  const grid = Grid.around(boxes, MOST_CELLS);
  if (!grid) return new Map(links.map(({ id, from, to }) => [id, plainRoute(from, to)]));
  const routes = new Map<string, Route>();
  const nets = new Map(links.map(({ net }, index) => [net, { number: index + 1, routes: [] }]));
  const netOf = ({ net }: Link): Net => nets.get(net) as Net;
  const occupy = (link: Link, route: Route): void => {
    for (const segment of segmentsOf(route)) grid.occupy(segment, netOf(link).number);
  };
  const settle = (link: Link, route: Route): void => {
    routes.set(link.id, route);
    netOf(link).routes.push(route);
    occupy(link, route);
  };

  const pending: Link[] = [];
  for (const link of links) {
    const route = earlier?.routes.get(link.id);
    if (!earlier || !route || !stillHolds(route, link, earlier.moved)) pending.push(link);
    else if (link.isStubbed) routes.set(link.id, route);
    else settle(link, route);
  }
  // Each port's doorstep is kept for its own wire.
  for (const link of pending) {
    occupy(link, [link.from.at, ahead(link.from, 1)]);
    occupy(link, [ahead(link.to, -2), link.to.at]);
  }
  // Straight and short wires have the least choice, so they go first.
  const span = ({ from, to }: Link): number =>
    Math.abs(from.at[0] - to.at[0]) * (from.at[1] === to.at[1] ? 0.1 : 1) + Math.abs(from.at[1] - to.at[1]);
  for (const link of pending.toSorted((a, b) => Number(a.isStubbed) - Number(b.isStubbed) || span(a) - span(b))) {
    const net = netOf(link);
    const route = search(grid, link, net.number, net.routes, earlier !== undefined);
    if (route) settle(link, route);
    else routes.set(link.id, plainRoute(link.from, link.to));
  }
  return routes;
}

/** The last point that two routes from one output have in common, and how many corners lead up to it. */
function parting(a: Route, b: Route): { readonly point: Point; readonly depth: number } {
  let i = 1;
  while (i < a.length - 1 && i < b.length - 1 && a[i][0] === b[i][0] && a[i][1] === b[i][1]) i++;
  const corner = a[i - 1];
  const [stepA, stepB] = [a[i], b[i]].map((next = corner) => [next[0] - corner[0], next[1] - corner[1]]);
  const goOnTogether = stepA[0] * stepB[0] + stepA[1] * stepB[1] > 0;
  const [lengthA, lengthB] = [Math.hypot(...stepA), Math.hypot(...stepB)];
  if (!goOnTogether) return { point: corner, depth: i };
  return { point: lengthA < lengthB ? a[i] : b[i], depth: i + 1 - 1 / (1 + Math.min(lengthA, lengthB)) };
}

/** For each link that branches off an earlier one of its net, the point where it does. */
export function findJunctions(links: readonly Link[], routes: Routes): Map<string, Point> {
  const junctions = new Map<string, Point>();
  const earlier = new Map<string, Route[]>();
  for (const { id, net, isStubbed } of links) {
    if (isStubbed) continue;
    const [route, siblings] = [routes.get(id) ?? [], earlier.get(net) ?? []];
    const [latest] = siblings.map((sibling) => parting(route, sibling)).sort((a, b) => b.depth - a.depth);
    if (latest) junctions.set(id, latest.point);
    earlier.set(net, [...siblings, route]);
  }
  return junctions;
}
