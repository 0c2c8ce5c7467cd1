import { CODES, type Graph, type Node } from '../graph/graph.ts';
import { type AddressSpace, UNROLLED_LINES } from './address-space.ts';
import { CopiedValues } from './copies.ts';
import { emitModule, steadyValues } from './emit.ts';
import { type Listing, listNodes } from './listing.ts';
import { Tape } from './tape.ts';
import { instantiate } from './wasm.ts';

/** A wider program, such as the first values of a large pack, would use up the room that hot ones need. */
const MOST_PLACED_RESULTS = 20_000;

export interface ProgramOptions {
  /** The address of each result. Without them the results are the kernel's `values`. Nothing else may write there. */
  readonly targets?: ArrayLike<number>;
  /** It is known to run so often that it should be unrolled at once, and its graph was built in a good order to run. */
  readonly isHot?: boolean;
}

interface Entries {
  setup(): void;
  /** `offset` is that of a copy's values, in bytes. */
  main(offset: number): void;
}

function unroll(
  listing: Listing,
  space: AddressSpace,
  targets: ArrayLike<number>,
): ((machine: Machine) => Entries) | undefined {
  const tables = new Map<Float64Array, number>();
  for (let line = 0; line < listing.length; line++) {
    if (listing.codes[line] !== CODES.interval && listing.codes[line] !== CODES.entry) continue;
    const table = listing.tables[listing.payloads[line]];
    const address = space.place(table);
    if (address === undefined) return undefined;
    tables.set(table, address);
  }
  const kept = steadyValues(listing);
  const steady = space.allocate(kept.length);
  if (steady === undefined) return undefined;
  const tableAddress = (table: Float64Array): number => tables.get(table) as number;
  const module = emitModule(
    listing,
    { pages: space.pages, scratch: space.scratch, steady, targets, tableAddress },
    kept,
  );
  return ({ wasmMemory, memory }) => {
    for (const [table, address] of tables) memory.set(table, address);
    return instantiate(module, wasmMemory) as unknown as Entries;
  };
}

/**
 * Some nodes of a graph, for any number of machines. It is played from a tape, which is quick to make, until it has
 * run so often that it pays to unroll it into WebAssembly.
 */
export class Program {
  /** Of its results, where they have a place in memory of their own. */
  private readonly first?: number;
  private calls = 0;
  private canUnroll: boolean;
  private unrolled?: (machine: Machine) => Entries;
  private recorded?: { readonly tape: Tape; readonly copied?: CopiedValues; readonly shared?: Program };

  constructor(
    private readonly space: AddressSpace,
    private readonly graph: Graph,
    readonly results: ArrayLike<Node>,
    private readonly options: ProgramOptions = {},
  ) {
    const isPlaced = options.targets !== undefined;
    if (!isPlaced && results.length <= MOST_PLACED_RESULTS) this.first = space.allocate(results.length);
    this.canUnroll = isPlaced || this.first !== undefined;
  }

  valuesOn({ memory }: Machine): Float64Array {
    const count = this.options.targets ? 0 : this.results.length;
    return this.first === undefined ? new Float64Array(count) : memory.subarray(this.first, this.first + count);
  }

  /** Counts a call from a tape. Gives the unrolled code once there is any. */
  promote(machine: Machine): Entries | undefined {
    const { space, results, first, options } = this;
    if (this.canUnroll && (options.isHot || space.isWorthUnrolling(++this.calls))) {
      this.canUnroll = false;
      const listing = listNodes(this.graph, results, options.isHot ? 'written' : 'batched');
      const fits = listing.length >= UNROLLED_LINES.least && listing.length <= UNROLLED_LINES.most;
      const targets = options.targets ?? listing.results.map((_, k) => (first as number) + k);
      if (fits && !listing.codes.includes(CODES.inCopy)) this.unrolled = unroll(listing, space, targets);
    }
    return this.unrolled?.(machine);
  }

  play(machine: Machine, values: Float64Array): Entries {
    this.recorded ??= this.record();
    const { tape, copied, shared } = this.recorded;
    const { targets } = this.options;
    const kernel = shared && machine.kernel(shared);
    const fillCopies = kernel && ((lines: Float64Array): void => copied?.fill(kernel, lines));
    return tape.bind(machine.memory, targets ? machine.memory : values, targets, fillCopies);
  }

  private record() {
    const { space, graph } = this;
    const tape = new Tape(listNodes(graph, this.results, 'needed'));
    const { payloads, first } = tape.copied;
    if (payloads.length === 0) return { tape };
    this.canUnroll = false;
    const copied = new CopiedValues(graph, payloads.splice(0), first);
    return { tape, copied, shared: new Program(space, graph, copied.templates) };
  }
}

/** A program on one machine. */
export class Kernel {
  readonly values: Float64Array;
  private entries?: Entries;
  private isUnrolled = false;
  private parameterVersion = -1;

  constructor(
    private readonly machine: Machine,
    private readonly program: Program,
  ) {
    this.values = program.valuesOn(machine);
  }

  run(copy = 0): Float64Array {
    const entries = this.isUnrolled ? (this.entries as Entries) : this.chooseEntries();
    if (this.parameterVersion !== this.machine.parameterVersion) {
      this.parameterVersion = this.machine.parameterVersion;
      entries.setup();
    }
    entries.main(8 * copy);
    return this.values;
  }

  private chooseEntries(): Entries {
    const unrolled = this.program.promote(this.machine);
    if (unrolled) {
      this.isUnrolled = true;
      this.parameterVersion = -1;
      this.entries = { setup: unrolled.setup, main: unrolled.main };
    }
    this.entries ??= this.program.play(this.machine, this.values);
    return this.entries;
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
      kernel = new Kernel(this, program);
      this.kernels.set(program, kernel);
    }
    return kernel;
  }
}
