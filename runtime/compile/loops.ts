import type { LeafBlock, Terminal } from './flat.ts';

/**
 * The outputs that can be on no algebraic loop, because whatever reads them leads only to more such outputs.
 * `reads` has the outputs that each block's equations asked for.
 */
export function findDeadEnds(reads: ReadonlyMap<LeafBlock, ReadonlySet<Terminal>>): Set<Terminal> {
  const openReaders = new Map<Terminal, number>();
  const openOutputs = new Map<LeafBlock, number>();
  for (const [leaf, sources] of reads) {
    openOutputs.set(leaf, leaf.outputs.size);
    if (leaf.outputs.size === 0) continue;
    for (const source of sources) openReaders.set(source, (openReaders.get(source) ?? 0) + 1);
  }
  const countDown = <K>(counts: Map<K, number>, key: K): boolean =>
    counts.set(key, (counts.get(key) ?? 0) - 1).get(key) === 0;
  const outputs = [...reads.keys()].flatMap((leaf) => [...leaf.outputs.values()]);
  const found = new Set(outputs.filter((output) => !openReaders.has(output)));
  for (const { leaf } of found) {
    if (!leaf || !countDown(openOutputs, leaf)) continue;
    for (const source of reads.get(leaf) ?? []) if (countDown(openReaders, source)) found.add(source);
  }
  return found;
}
