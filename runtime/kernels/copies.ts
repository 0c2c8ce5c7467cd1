import type { Graph, Node } from '../graph/graph.ts';

/** What a program takes from the copies of a block: one kernel gives `templates`, and it runs once for each copy. */
export class CopiedValues {
  readonly templates: Node[] = [];
  /** For each copy that is needed, pairs of a template's index and the place of its value. */
  private readonly uses: { readonly copy: number; readonly pairs: Int32Array }[];

  /** `payloads` are those of the program's `inCopy` nodes, whose values go from place `first` on. */
  constructor(graph: Graph, payloads: readonly number[], first: number) {
    const indices = new Map<Node, number>();
    const byCopy: number[][] = [];
    for (const [i, payload] of payloads.entries()) {
      const { template, copy } = graph.unpackCopy(payload);
      if (!indices.has(template)) indices.set(template, this.templates.push(template) - 1);
      byCopy[copy] ??= [];
      byCopy[copy].push(indices.get(template) as number, first + i);
    }
    this.uses = byCopy.flatMap((pairs, copy) => ({ copy, pairs: Int32Array.from(pairs) }));
  }

  fill(kernel: { run(copy: number): Float64Array }, values: Float64Array): void {
    for (let i = 0; i < this.uses.length; i++) {
      const { copy, pairs } = this.uses[i];
      const results = kernel.run(copy);
      for (let k = 0; k < pairs.length; k += 2) values[pairs[k + 1]] = results[pairs[k]];
    }
  }
}
