// The cheapest way for one wire through a grid, by A* over cells and headings.
import { GRID } from './geometry.ts';
import { BLOCKED, type Grid, VERGE } from './grid.ts';

/** A cell, and the way that a wire is heading as it gets there: 0 to 3 for east, south, west and north. */
export const stateOf = (cell: number, heading: number): number => cell * 4 + heading;

/** In lengths of one cell. */
const COST = { bend: 4, crossing: 5, sharedLane: 40, verge: 0.8, neighbour: 0.2 };

class Queue {
  private readonly states: number[] = [];
  private readonly keys: number[] = [];

  push(state: number, key: number): void {
    let slot = this.states.length;
    for (let parent = (slot - 1) >> 1; slot > 0 && this.keys[parent] > key; parent = (slot - 1) >> 1) {
      this.put(slot, this.states[parent], this.keys[parent]);
      slot = parent;
    }
    this.put(slot, state, key);
  }

  pop(): number | undefined {
    const { states, keys } = this;
    const first = states[0];
    const state = states.pop() as number;
    const key = keys.pop() as number;
    let slot = 0;
    for (let child = 1; child < keys.length; child = 2 * slot + 1) {
      if (child + 1 < keys.length && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      this.put(slot, states[child], keys[child]);
      slot = child;
    }
    if (keys.length > 0) this.put(slot, state, key);
    return first;
  }

  private put(slot: number, state: number, key: number): void {
    this.states[slot] = state;
    this.keys[slot] = key;
  }
}

// Kept between searches, since clearing them would cost more than most searches do.
let [costs, parents, visits] = [new Float32Array(0), new Int32Array(0), new Int32Array(0)];
let visit = 0;

export interface Search {
  readonly net: number;
  /** The states that the wire may start from, each with a cost to start there. */
  readonly starts: ReadonlyMap<number, number>;
  readonly goal: number;
  /** Above 1, the search is quicker and the way may be worse. */
  readonly haste: number;
  /** It gives up after this many states. */
  readonly patience: number;
}

/** The states from a start to the goal, or undefined where there is no way. */
export function findWay(grid: Grid, { net, starts, goal, haste, patience }: Search): number[] | undefined {
  const { ground, lanes, columns, xs, ys } = grid;
  if (costs.length < 4 * ground.length) {
    const size = 6 * ground.length;
    [costs, parents, visits] = [new Float32Array(size), new Int32Array(size), new Int32Array(size)];
  }
  const open = ++visit;
  const closed = ++visit;
  const strides = [1, columns, -1, -columns];
  const goalCell = goal >> 2;
  const [goalX, goalY] = grid.pointOf(goalCell);
  const queue = new Queue();
  const isOther = (lane: Int32Array, cell: number): boolean => lane[cell] !== 0 && lane[cell] !== net;

  const reach = (state: number, cost: number, parent: number): void => {
    if (visits[state] === closed || (visits[state] === open && costs[state] <= cost)) return;
    visits[state] = open;
    costs[state] = cost;
    parents[state] = parent;
    const dx = goalX - xs[(state >> 2) % columns];
    const dy = goalY - ys[Math.floor((state >> 2) / columns)];
    const isBehind = (goal & 3) === 0 ? dx < 0 : dx > 0;
    const bends = (state & 1 ? 1 : dy === 0 && !isBehind ? 0 : 2) + (isBehind && state & 1 ? 2 : 0);
    queue.push(state, cost + haste * ((Math.abs(dx) + Math.abs(dy)) / GRID) + bends * COST.bend);
  };

  for (const [state, cost] of starts) reach(state, cost, -1);
  for (let count = 0; count < patience; count++) {
    const state = queue.pop();
    if (state === undefined) break;
    if (visits[state] === closed) continue;
    visits[state] = closed;
    const cell = state >> 2;
    if (state === goal) {
      const way: number[] = [];
      for (let step = state; step >= 0; step = parents[step]) way.push(step);
      return way.reverse();
    }
    const isCrowded = isOther(lanes[0], cell) || isOther(lanes[1], cell);
    // Turning on the goal itself is the last resort, as it leaves no room for the arrow.
    if (cell === goalCell && state & 1) reach(goal, costs[state] + 3 * COST.bend, state);
    for (let turn = -1; turn <= 1; turn++) {
      const heading = (state + turn) & 3;
      const next = cell + strides[heading];
      if (ground[next] === BLOCKED) continue;
      const axis = heading & 1;
      const side = strides[1 - axis];
      const length = axis
        ? ys[Math.floor(next / columns)] - ys[Math.floor(cell / columns)]
        : xs[next % columns] - xs[cell % columns];
      let cost = costs[state] + Math.abs(length) / GRID;
      if (turn !== 0) cost += COST.bend + (isCrowded ? COST.sharedLane : 0);
      if (ground[next] === VERGE) cost += COST.verge;
      if (isOther(lanes[axis], next)) cost += COST.sharedLane;
      if (isOther(lanes[1 - axis], next)) cost += COST.crossing;
      if (lanes[axis][next - side] !== 0 || lanes[axis][next + side] !== 0) cost += COST.neighbour;
      reach(stateOf(next, heading), cost, state);
    }
  }
  return undefined;
}
