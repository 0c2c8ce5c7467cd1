import { InputError } from '../../core/problems.ts';
import { CONTINUOUS, type Node, VARIES } from '../graph/graph.ts';
import type { LeafBlock } from './flat.ts';
import { AFFECTS, type System } from './system.ts';

export interface SampledBlock {
  readonly leaf: LeafBlock;
  /** What it reads at once depends on more than held values, so earlier outputs must take effect first. */
  readonly needsSettling: boolean;
}

interface Dependence {
  /** Through held values alone. */
  readonly firm: Set<LeafBlock>;
  /** Through a continuous signal, which has a value even before the other block runs. */
  readonly loose: Set<LeafBlock>;
  needsSettling: boolean;
}

function findDependences(system: System, leaves: readonly LeafBlock[]): Map<LeafBlock, Dependence> {
  const { graph, at } = system;
  const holders = new Map<number, LeafBlock>();
  for (const leaf of leaves) {
    for (const port of leaf.outputs.values())
      for (const address of system.addresses.get(port) ?? []) holders.set(address, leaf);
  }
  const constraining = [...holders].filter(([address]) => system.affects[address] & AFFECTS.constraints);
  // What changes a latch or a memory at an event also reaches whoever reads it.
  const causes = new Map<number, Node[]>();
  for (const { flag, node, targets, values } of system.guards) {
    causes.set(flag, [node]);
    for (const [k, target] of targets.entries()) causes.set(target, [...(causes.get(target) ?? []), node, values[k]]);
  }

  const dependenceOf = (leaf: LeafBlock): Dependence => {
    const found: Dependence = { firm: new Set(), loose: new Set(), needsSettling: false };
    for (const port of leaf.inputs.values()) {
      if ((port.port.read ?? 'now') !== 'now') continue;
      const nodes = system.nodesAt(port) ?? [];
      const mask = VARIES.discrete | VARIES.unknown | VARIES.state;
      const direct = graph.support(nodes, mask);
      const isFirm = nodes.every((node) => !(graph.varies[node] & CONTINUOUS & ~VARIES.time));
      for (const address of direct)
        if (holders.has(address)) (isFirm ? found.firm : found.loose).add(holders.get(address) as LeafBlock);
      const reached = new Set(direct);
      for (const address of reached) {
        const isUnknown = address >= at.y && !system.isState[address - at.y];
        found.needsSettling ||= isUnknown || causes.has(address);
        if (holders.has(address)) found.loose.add(holders.get(address) as LeafBlock);
        if (isUnknown) for (const [held] of constraining) reached.add(held);
        for (const cause of graph.support(causes.get(address) ?? [], mask)) reached.add(cause);
      }
    }
    return found;
  };
  return new Map(leaves.map((leaf) => [leaf, dependenceOf(leaf)]));
}

/**
 * The sampled blocks, each after those that feed it. A loop through a continuous signal is cut there, so that the
 * reader sees that signal as it was before the hit. A loop with no such signal is an error.
 */
export function orderSampledBlocks(system: System): SampledBlock[] {
  const leaves = system.wiring.flat.leaves.filter(({ definition }) => definition.sampled);
  const dependences = findDependences(system, leaves);
  const of = (leaf: LeafBlock): Dependence => dependences.get(leaf) as Dependence;
  const feeds = (from: LeafBlock, to: LeafBlock): boolean => {
    const upstream = new Set([to]);
    for (const leaf of upstream) for (const source of of(leaf).loose) upstream.add(source);
    return upstream.has(from);
  };

  const waitingFor = new Map<LeafBlock, Set<LeafBlock>>();
  const readers = new Map<LeafBlock, LeafBlock[]>(leaves.map((leaf) => [leaf, []]));
  for (const leaf of leaves) {
    const sources = [...of(leaf).loose].filter((source) => of(leaf).firm.has(source) || !feeds(leaf, source));
    waitingFor.set(leaf, new Set(sources));
    for (const source of sources) readers.get(source)?.push(leaf);
  }
  const order = leaves.filter((leaf) => waitingFor.get(leaf)?.size === 0);
  for (const done of order) {
    for (const reader of readers.get(done) ?? []) {
      const sources = waitingFor.get(reader) as Set<LeafBlock>;
      if (sources.delete(done) && sources.size === 0) order.push(reader);
    }
  }
  if (order.length === leaves.length) return order.map((leaf) => ({ leaf, needsSettling: of(leaf).needsSettling }));

  const walk: LeafBlock[] = [];
  let leaf = leaves.find((stuck) => waitingFor.get(stuck)?.size) as LeafBlock;
  for (; !walk.includes(leaf); [leaf] = waitingFor.get(leaf) as Set<LeafBlock>) walk.push(leaf);
  const loop = [...walk.slice(walk.indexOf(leaf)), leaf].reverse().map(({ path }) => path);
  throw new InputError({
    block: leaf.path,
    message: `Sampled blocks wait for each other in a loop: ${loop.join(' -> ')}.`,
    hint: 'Put a "unit-delay" in the loop.',
  });
}
