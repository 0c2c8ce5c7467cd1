import { compressRows, differentiate, type Pattern } from '../graph/derivatives.ts';
import { type Node, VARIES } from '../graph/graph.ts';
import type { Program } from '../kernels/program.ts';
import type { Slot } from './parameters.ts';
import type { System } from './system.ts';

/** A sparse matrix of derivatives, and the program whose values are its entries. */
export interface Partials extends Pattern {
  readonly program: Program;
}

/** What to differentiate by, in the order of the columns. */
export interface Columns {
  /** The system's variables come first. */
  readonly variables?: boolean;
  /** Then these addresses, which are discrete values or the time. */
  readonly addresses?: readonly number[];
  /** Then these parameters, through all that is worked out from them. */
  readonly parameters?: readonly Slot[];
}

export function partialsOf(system: System, nodes: readonly Node[], by: Columns): Partials {
  const { at, size, graph } = system;
  const { variables = false, addresses = [], parameters = [] } = by;
  const others = [
    ...addresses,
    ...parameters.map(({ index }) => (index < system.parameterCount ? at.parameters + index : -1)),
  ];
  const columns = new Map(others.map((address, k) => [address, (variables ? size : 0) + k]));
  const mask =
    (variables ? VARIES.state | VARIES.unknown : 0) |
    (addresses.length > 0 ? VARIES.discrete | VARIES.time : 0) |
    (parameters.length > 0 ? VARIES.parameter : 0);
  const { entries, ...pattern } = compressRows(
    differentiate(graph, nodes, {
      mask,
      columnOf: (address) => (variables && address >= at.y ? address - at.y : columns.get(address)),
      definitionOf: (address) => system.definitions.get(address),
    }),
  );
  return { ...pattern, program: system.program(entries) };
}
