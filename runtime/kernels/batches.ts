import { type Graph, KINDS, NONE, type Node, VARIES } from '../graph/graph.ts';
import { ELEMENTARY } from './elementary.ts';

/** Fewer calls than this are not worth a trip through memory. */
const SMALLEST_BATCH = 6;

const CAN_BATCH = Uint8Array.from(KINDS, (kind) => Number(kind in ELEMENTARY));

/**
 * Groups the calls of each elementary function that do not wait for each other, so that one SIMD loop can make them.
 * `nodes` each come after their arguments, and so do the batches. `levels` is room for a number for each node.
 */
export function findBatches({ codes, args, varies }: Graph, nodes: Int32Array, levels: Int32Array): Node[][] {
  const groups: Node[][] = [];
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i];
    let level = 0;
    for (let k = 3 * node; k < 3 * node + 3 && args[k] !== NONE; k++)
      if (levels[args[k]] > level) level = levels[args[k]];
    if (CAN_BATCH[codes[node]] && varies[node] > VARIES.parameter) {
      const key = level++ * KINDS.length + codes[node];
      groups[key] ??= [];
      groups[key].push(node);
    }
    levels[node] = level;
  }
  return groups.filter(({ length }) => length >= SMALLEST_BATCH);
}
