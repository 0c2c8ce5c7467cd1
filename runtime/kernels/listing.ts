import { type Graph, NONE, type Node, VARIES } from '../graph/graph.ts';
import { findBatches } from './batches.ts';

/** The part of a graph that one program needs, numbered in the order to run it. A back end starts from this. */
export interface Listing {
  readonly length: number;
  readonly codes: Uint8Array;
  /** Three to a line, padded with `NONE`. */
  readonly args: Int32Array;
  readonly payloads: Float64Array;
  readonly tables: readonly Float64Array[];
  /** 1 on a line that changes only with parameters, and so need not run in every step. */
  readonly isSteady: Uint8Array;
  /** The line of each result. */
  readonly results: Int32Array;
  /** Runs of lines that call one function and need none of each other. */
  readonly batches: readonly { readonly first: number; readonly count: number }[];
}

const lineNumbers = new WeakMap<Graph, Int32Array>();

/** `needed` keeps values in registers. `batched` does too, but gathers like calls. `written` keeps the graph's order. */
export type LineOrder = 'needed' | 'batched' | 'written';

export function listNodes(graph: Graph, results: ArrayLike<Node>, order: LineOrder): Listing {
  let nodes = new Int32Array(graph.postOrder(results));
  if (order === 'written') nodes.sort();
  // Reused, so that a small program of a large graph stays cheap.
  let lineOf = lineNumbers.get(graph);
  if (!lineOf || lineOf.length < graph.size) {
    lineOf = new Int32Array(graph.codes.length);
    lineNumbers.set(graph, lineOf);
  }
  const batches = order === 'batched' ? findBatches(graph, nodes, lineOf) : [];
  if (batches.length > 0) {
    const calls = batches.flatMap((batch) => batch.map((call) => graph.arg(call, 0)).concat(batch));
    nodes = new Int32Array(graph.postOrder(calls.concat(Array.from(results))));
  }
  const { length } = nodes;
  const codes = new Uint8Array(length);
  const args = new Int32Array(3 * length);
  const payloads = new Float64Array(length);
  const isSteady = new Uint8Array(length);
  for (let line = 0; line < length; line++) {
    const node = nodes[line];
    lineOf[node] = line;
    codes[line] = graph.codes[node];
    payloads[line] = graph.payloads[node];
    isSteady[line] = graph.varies[node] <= VARIES.parameter ? 1 : 0;
    for (let k = 0; k < 3; k++) {
      const arg = graph.args[3 * node + k];
      args[3 * line + k] = arg === NONE ? NONE : lineOf[arg];
    }
  }
  return {
    length,
    codes,
    args,
    payloads,
    isSteady,
    tables: graph.tables,
    results: new Int32Array(results).map((node) => lineOf[node]),
    batches: batches.map((batch) => ({ first: lineOf[batch[0]], count: batch.length })),
  };
}
