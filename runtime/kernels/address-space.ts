import type { Graph } from '../graph/graph.ts';
import { PAGE_BYTES } from './wasm.ts';

/** Below this a module costs more than it saves; above the other, its code would take seconds to optimise. */
export const UNROLLED_LINES = { least: 24, most: 200_000 };
/** Room for what is compiled later. Memory that is never touched costs nothing. */
const SPARE_DOUBLES = 600_000;
/** Writing out the code for some work costs about as much as doing it this many times from tables. */
const CALLS_WORTH_UNROLLING = { firstRun: 500, laterRuns: 8 };

/** The map of a system's memory, in doubles. Its size is fixed early, because growing would detach every view. */
export class AddressSpace {
  readonly pages: number;
  readonly scratch: number;
  /** How many runs of the system have begun. A second shows that more will follow. */
  runs = 0;
  private next: number;
  private readonly tables = new Map<Float64Array, number>();

  /** Addresses below `used` are taken. */
  constructor(used: number, graph: Graph) {
    const tableSize = graph.tables.reduce((total, table) => total + table.length + 1, 0);
    this.scratch = used;
    this.next = used + 2 * UNROLLED_LINES.most;
    this.pages = Math.ceil((8 * (this.next + tableSize + SPARE_DOUBLES)) / PAGE_BYTES);
  }

  allocate(count: number): number | undefined {
    if (8 * (this.next + count) > this.pages * PAGE_BYTES) return undefined;
    this.next += count;
    return this.next - count;
  }

  place(table: Float64Array): number | undefined {
    const address = this.tables.get(table) ?? this.allocate(table.length);
    if (address !== undefined) this.tables.set(table, address);
    return address;
  }

  /** Both ways give the same numbers to the last bit, so no result depends on when this turns true. */
  isWorthUnrolling(calls: number): boolean {
    return calls > (this.runs > 1 ? CALLS_WORTH_UNROLLING.laterRuns : CALLS_WORTH_UNROLLING.firstRun);
  }
}
