// Simulated annealing of blocks in columns. Unlike a layered drawing, it can fold a loop back and fill the window.
import type { Wire } from '../../core/diagram.ts';
import { createRandom } from '../../core/random.ts';
import { type Arrangement, Columns } from './columns.ts';
import { snap } from './geometry.ts';
import type { Layout } from './scene.ts';
import type { Shape } from './shapes.ts';

export interface Annealing {
  readonly seed: number;
  readonly steps: number;
  /** Between the blocks of a column. */
  readonly gap: number;
}

/** In the units of a drawing's cost. */
const TEMPERATURE = { first: 400, last: 4 };

function change(columns: Columns, { column, y, isFlipped }: Arrangement, random: () => number): number[] {
  const { shapes, connections } = columns;
  const below = (count: number): number => Math.floor(random() * count);
  const [block, other, chance] = [below(shapes.length), below(shapes.length), random()];
  if (chance < 0.45 && connections.length > 0) {
    // Straightens a wire, and at times makes it short too.
    const { from, to, fromY, toY } = connections[below(connections.length)];
    const [moved, fixed, offset, ahead] = random() < 0.5 ? [to, from, fromY - toY, 1] : [from, to, toY - fromY, -1];
    y[moved] = y[fixed] + offset;
    if (chance < 0.2) column[moved] = column[fixed] + (isFlipped[fixed] ? -ahead : ahead);
    return [moved];
  }
  if (chance < 0.55) {
    [column[block], column[other], y[block], y[other]] = [column[other], column[block], y[other], y[block]];
    return [block, other];
  }
  if (chance < 0.8) y[block] += snap((random() - 0.5) * (chance < 0.7 ? 80 : 500));
  else [column[block], y[block]] = [column[other] + below(3) - 1, y[other] + (below(3) - 1) * 40];
  if (chance > 0.92 && shapes[block].form !== 'terminal') isFlipped[block] = !isFlipped[block];
  return [block];
}

/** Each block one column to the right of the earlier blocks that feed it, with the diagram's own ports at the sides. */
function firstColumns({ shapes, connections }: Columns): number[] {
  const column = shapes.map(({ form }): number => (form === 'terminal' ? 0 : 1));
  for (const { from, to } of connections.toSorted((a, b) => a.to - b.to)) {
    if (from < to) column[to] = Math.max(column[to], column[from] + 1);
  }
  return column;
}

/** The same arguments always give the same layout. */
export function anneal(shapes: readonly Shape[], wires: readonly Wire[], options: Annealing): Layout {
  const { uniform } = createRandom(options.seed);
  const columns = new Columns(shapes, wires, options.gap);
  let now: Arrangement = { column: firstColumns(columns), y: shapes.map(() => 0), isFlipped: shapes.map(() => false) };
  for (const block of shapes.keys()) columns.makeRoom(now, block);
  let cost = columns.estimate(now);
  for (let step = 0; step < options.steps; step++) {
    const temperature = TEMPERATURE.first * (TEMPERATURE.last / TEMPERATURE.first) ** (step / options.steps);
    const next = { column: [...now.column], y: [...now.y], isFlipped: [...now.isFlipped] };
    for (const block of change(columns, next, uniform)) columns.makeRoom(next, block);
    const limit = cost - temperature * Math.log(1 - uniform());
    const nextCost = columns.estimate(next, limit);
    if (nextCost < limit) [now, cost] = [next, nextCost];
  }
  return columns.layoutOf(now);
}
