import { CODES, type Graph, type Node } from '../graph/graph.ts';
import { CopiedValues } from './copies.ts';
import { emitModule, steadyValues } from './emit.ts';
import { type Listing, listNodes } from './listing.ts';
import { Tape } from './tape.ts';
import { instantiate, PAGE_BYTES } from './wasm.ts';

/** Below this a module costs more than it saves; above the other, its code would take seconds to optimise. */
const UNROLLED_LINES = { least: 24, most: 200_000 };
/** Room for what is compiled later. Memory that is never touched costs nothing. */
const SPARE_DOUBLES = 400_000;

/** The map of a system's memory, in doubles. Its size is fixed early, because growing would detach every view. */
export class AddressSpace {
  readonly pages: number;
  readonly scratch: number;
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
}

export interface ProgramOptions {
  /** The address of each result. Without them the results are the kernel's `values`. Nothing else may write there. */
  readonly targets?: ArrayLike<number>;
  /** It runs too seldom to be worth compiling. */
  readonly seldom?: boolean;
  /** The graph was built in a good order to run. */
  readonly asWritten?: boolean;
}

interface Entries {
  readonly values: Float64Array;
  setup(): void;
  /** `offset` is that of a copy's values, in bytes. */
  main(offset: number): void;
}

type Binder = (machine: Machine) => Entries;

function unroll(listing: Listing, space: AddressSpace, given?: ArrayLike<number>): Binder | undefined {
  const tables = new Map<Float64Array, number>();
  for (let line = 0; line < listing.length; line++) {
    if (listing.codes[line] !== CODES.interval && listing.codes[line] !== CODES.entry) continue;
    const table = listing.tables[listing.payloads[line]];
    const address = space.place(table);
    if (address === undefined) return undefined;
    tables.set(table, address);
  }
  const kept = steadyValues(listing);
  const count = given ? 0 : listing.results.length;
  const first = space.allocate(count + kept.length);
  if (first === undefined) return undefined;
  const targets = given ?? listing.results.map((_, k) => first + k);
  const tableAddress = (table: Float64Array): number => tables.get(table) as number;
  const placement = { pages: space.pages, scratch: space.scratch, steady: first + count, targets, tableAddress };
  const module = emitModule(listing, placement, kept);
  return ({ wasmMemory, memory }) => {
    for (const [table, address] of tables) memory.set(table, address);
    const { setup, main } = instantiate(module, wasmMemory) as Record<string, () => void>;
    return { setup, main, values: memory.subarray(first, first + count) };
  };
}

function record(listing: Listing, space: AddressSpace, graph: Graph, { targets, seldom }: ProgramOptions): Binder {
  const tape = new Tape(listing);
  const count = targets ? 0 : listing.results.length;
  const { payloads, first } = tape.copied;
  const copied = payloads.length > 0 ? new CopiedValues(graph, payloads.splice(0), first) : undefined;
  const shared = copied && new Program(space, graph, copied.templates, { seldom });
  return (machine) => {
    const values = new Float64Array(count);
    const kernel = shared && machine.kernel(shared);
    const fillCopies = kernel && ((lines: Float64Array): void => copied?.fill(kernel, lines));
    return { ...tape.bind(machine.memory, targets ? machine.memory : values, targets, fillCopies), values };
  };
}

/** Some nodes of a graph, compiled on first use, for any number of machines. */
export class Program {
  private binder?: Binder;
  private compile?: () => Binder;

  constructor(space: AddressSpace, graph: Graph, results: ArrayLike<Node>, options: ProgramOptions = {}) {
    this.compile = () => {
      const listing = listNodes(graph, results, options.asWritten ? 'written' : options.seldom ? 'needed' : 'batched');
      const fits = !options.seldom && listing.length >= UNROLLED_LINES.least && listing.length <= UNROLLED_LINES.most;
      const canUnroll = fits && !listing.codes.includes(CODES.inCopy);
      return (canUnroll && unroll(listing, space, options.targets)) || record(listing, space, graph, options);
    };
  }

  bind(machine: Machine): Entries {
    this.binder ??= (this.compile as () => Binder)();
    // Lets go of the graph, where nothing else holds it.
    this.compile = undefined;
    return this.binder(machine);
  }
}

/** A program on one machine. */
export class Kernel {
  readonly values: Float64Array;
  private readonly setup: () => void;
  private readonly main: (offset: number) => void;
  private parameterVersion = -1;

  constructor(
    private readonly machine: Machine,
    entries: Entries,
  ) {
    this.values = entries.values;
    this.setup = entries.setup;
    this.main = entries.main;
  }

  run(copy = 0): Float64Array {
    if (this.parameterVersion !== this.machine.parameterVersion) {
      this.parameterVersion = this.machine.parameterVersion;
      this.setup();
    }
    this.main(8 * copy);
    return this.values;
  }
}

/** The memory of one run, and the kernels that work on it. */
export class Machine {
  readonly wasmMemory: WebAssembly.Memory;
  readonly memory: Float64Array;
  /** Raise it after writing a parameter, so that kernels work out again what depends on parameters alone. */
  parameterVersion = 0;
  private readonly kernels = new WeakMap<Program, Kernel>();

  constructor(space: AddressSpace) {
    this.wasmMemory = new WebAssembly.Memory({ initial: space.pages, maximum: space.pages });
    this.memory = new Float64Array(this.wasmMemory.buffer);
  }

  kernel(program: Program): Kernel {
    let kernel = this.kernels.get(program);
    if (!kernel) {
      kernel = new Kernel(this, program.bind(this));
      this.kernels.set(program, kernel);
    }
    return kernel;
  }
}
