import { CODES, KINDS, NONE } from '../graph/graph.ts';
import type { Listing } from './listing.ts';
import { apply, ByteWriter, type Code, F64, I32, I32_FROM_F64_SATURATING, i32, OP, type WasmFunction } from './wasm.ts';
import { compileWithMath, functionIndex, MATH_IMPORTS, mathFunctions } from './wasm-math.ts';

/** Where a program's values live. Addresses count doubles. */
export interface Placement {
  readonly pages: number;
  readonly targets: ArrayLike<number>;
  /** Room for two values per line, which lasts only while the program runs. */
  readonly scratch: number;
  /** Room for `steadyValues(listing)`, which must last. */
  readonly steady: number;
  tableAddress(table: Float64Array): number;
}

/** Past about this many operations, a function optimises slowly and allocates its registers badly. */
const FUNCTION_SIZE = 1200;
const DEEPEST_TREE = 32;
const NOWHERE: readonly number[] = [];

const NATIVE = new Set(['add', 'sub', 'mul', 'div', 'min', 'max', 'neg', 'abs', 'floor', 'sqrt']);
const COMPARISONS = new Set(['less', 'atMost', 'equal']);
const opcodesOf = (names: Set<string>): number[] =>
  KINDS.map((kind) => (names.has(kind) ? OP[kind as keyof typeof OP] : 0));
const NATIVE_OPCODES = opcodesOf(NATIVE);
const COMPARISON_OPCODES = opcodesOf(COMPARISONS);
const FUNCTION_INDICES = KINDS.map(functionIndex);

const isLogical = (code: number): boolean =>
  COMPARISON_OPCODES[code] !== 0 || code === CODES.and || code === CODES.or || code === CODES.not;

/** The steady operations that the changing ones read. */
export function steadyValues({ length, codes, args, isSteady }: Listing): number[] {
  const found = new Set<number>();
  for (let k = 0; k < 3 * length; k++) {
    const arg = args[k];
    if (arg !== NONE && isSteady[arg] && codes[arg] > CODES.load && !isSteady[(k / 3) | 0]) found.add(arg);
  }
  return [...found];
}

/** Writes the steady lines or the changing ones as straight-line functions. A value used once stays on the stack. */
class Emitter {
  private out = new ByteWriter();
  /** Where a line's value can be loaded from, once it is stored. */
  private readonly homes: Int32Array;
  private readonly locals: Int32Array;
  /** For a line that is a statement, the function that it is in. */
  private readonly owners: Int32Array;
  private readonly isUsedLocally: Uint8Array;
  private readonly stores = new Map<number, number[]>();
  /** By its first line: the code that runs a batch, whose arguments have been stored where its results will be. */
  private readonly batchCalls = new Map<number, Code>();
  private readonly isBatched: Uint8Array;
  private scratchUsed = 0;
  private current = 0;

  constructor(
    private readonly listing: Listing,
    private readonly placement: Placement,
    private readonly steady: 0 | 1,
    kept: readonly number[],
  ) {
    const { length, results, isSteady } = listing;
    this.homes = new Int32Array(length).fill(NONE);
    this.locals = new Int32Array(length).fill(NONE);
    this.owners = new Int32Array(length).fill(NONE);
    this.isUsedLocally = new Uint8Array(length);
    this.isBatched = new Uint8Array(length);
    for (const [i, line] of kept.entries()) {
      if (steady) this.storeAt(line, placement.steady + i);
      else this.homes[line] = placement.steady + i;
    }
    for (let k = 0; k < results.length; k++) {
      if (isSteady[results[k]] === steady) this.storeAt(results[k], placement.targets[k]);
    }
    if (!steady) for (const { first, count } of listing.batches) this.placeBatch(first, count);
  }

  emit(): WasmFunction[] {
    return this.partition().map((statements, index) => {
      this.out = new ByteWriter();
      this.current = index;
      let localCount = 1;
      for (const line of statements) {
        const addresses = this.stores.get(line) ?? NOWHERE;
        if (this.isBatched[line]) {
          this.out.bytes(this.batchCalls.get(line) ?? NOWHERE);
          for (const address of addresses) this.move(this.homes[line], address);
          continue;
        }
        const needsLocal = this.isUsedLocally[line] || addresses.length > 1;
        if (addresses.length > 0) this.out.byte(OP.i32Const).byte(0);
        this.compute(line);
        if (needsLocal) {
          this.locals[line] = localCount++;
          this.out.byte(addresses.length > 0 ? OP.localTee : OP.localSet).unsigned(this.locals[line]);
        }
        for (let i = 0; i < addresses.length; i++) {
          if (i > 0) this.out.byte(OP.i32Const).byte(0).byte(OP.localGet).unsigned(this.locals[line]);
          this.access(OP.f64Store, addresses[i]);
        }
      }
      return { params: [I32], locals: [[localCount, F64]], body: this.out.finish() };
    });
  }

  private placeBatch(first: number, count: number): void {
    const { codes, args } = this.listing;
    const start = this.placement.scratch + this.scratchUsed;
    const padded = count + (count % 2);
    this.scratchUsed += padded;
    for (let i = 0; i < padded; i++) this.storeAt(args[3 * (first + Math.min(i, count - 1))], start + i, true);
    for (let i = 0; i < count; i++) this.homes[first + i] = start + i;
    this.isBatched.fill(1, first, first + count);
    const index = functionIndex(`batch ${KINDS[codes[first]]}`);
    this.batchCalls.set(first, apply([OP.call, index], i32(8 * start), i32(8 * (start + padded))));
  }

  private move(from: number, to: number): void {
    this.out.byte(OP.i32Const).byte(0);
    this.load(from);
    this.access(OP.f64Store, to);
  }

  /** A value that is only `isPassing` through an address will be overwritten there. */
  private storeAt(line: number, address: number, isPassing = false): void {
    if (!this.isBatched[line] && !isPassing) this.homes[line] = address;
    const addresses = this.stores.get(line);
    if (addresses) addresses.push(address);
    else this.stores.set(line, [address]);
  }

  /** Picks the statements, deals them into functions, and gives a home to each value that a later function reads. */
  private partition(): number[][] {
    const { length, codes, args, isSteady } = this.listing;
    const isOwn = (line: number): boolean => line !== NONE && isSteady[line] === this.steady;
    const uses = new Int32Array(length);
    for (let k = 0; k < 3 * length; k++) if (args[k] !== NONE && isSteady[(k / 3) | 0] === this.steady) uses[args[k]]++;

    const functions: number[][] = [];
    const depths = new Uint8Array(length);
    let room = 0;
    const claimArguments = (line: number, owner: number): void => {
      room--;
      for (let k = 3 * line; k < 3 * line + 3; k++) {
        const arg = args[k];
        if (!isOwn(arg) || codes[arg] <= CODES.load || this.isBatched[arg]) continue;
        if (this.owners[arg] === NONE) claimArguments(arg, owner);
        else if (this.owners[arg] === owner) this.isUsedLocally[arg] = 1;
        else if (this.homes[arg] === NONE) this.storeAt(arg, this.placement.scratch + this.scratchUsed++);
      }
    };
    for (let line = 0; line < length; line++) {
      if (!isOwn(line)) continue;
      for (let k = 3 * line; k < 3 * line + 3; k++) {
        if (args[k] !== NONE) depths[line] = Math.max(depths[line], depths[args[k]] + 1);
      }
      const isShared = codes[line] > CODES.load && (uses[line] > 1 || depths[line] >= DEEPEST_TREE);
      if (!isShared && this.homes[line] === NONE && !this.stores.has(line)) continue;
      // No value is kept in a register across a batch's call.
      if (room <= 0 || this.batchCalls.has(line)) {
        functions.push([]);
        room = FUNCTION_SIZE;
      }
      depths[line] = 0;
      functions[functions.length - 1].push(line);
      if (this.isBatched[line]) continue;
      this.owners[line] = functions.length - 1;
      claimArguments(line, functions.length - 1);
    }
    return functions;
  }

  private access(opcode: number, address: number): void {
    this.out.byte(opcode).byte(3);
    this.out.unsigned(8 * address);
  }

  private load(address: number): void {
    this.out.byte(OP.i32Const).byte(0);
    this.access(OP.f64Load, address);
  }

  private value(line: number): void {
    if (this.listing.codes[line] <= CODES.load) this.compute(line);
    else if (this.owners[line] === this.current) this.out.byte(OP.localGet).unsigned(this.locals[line]);
    else if (this.homes[line] !== NONE) this.load(this.homes[line]);
    else this.compute(line);
  }

  private constant(value: number): void {
    this.out.byte(OP.f64Const).float(value);
  }

  private truth(line: number): void {
    const isInline = this.owners[line] === NONE && this.homes[line] === NONE;
    if (isInline && isLogical(this.listing.codes[line])) {
      this.computeTruth(line);
      return;
    }
    this.value(line);
    this.constant(0);
    this.out.byte(OP.unequal);
  }

  private computeTruth(line: number): void {
    const { codes, args } = this.listing;
    const code = codes[line];
    if (COMPARISON_OPCODES[code]) {
      this.value(args[3 * line]);
      this.value(args[3 * line + 1]);
      this.out.byte(COMPARISON_OPCODES[code]);
      return;
    }
    this.truth(args[3 * line]);
    if (code !== CODES.not) this.truth(args[3 * line + 1]);
    this.out.byte(code === CODES.not ? OP.i32IsZero : code === CODES.and ? OP.i32And : OP.i32Or);
  }

  private compute(line: number): void {
    const { codes, args, payloads } = this.listing;
    const code = codes[line];
    if (code === CODES.constant) this.constant(payloads[line]);
    else if (code === CODES.load) this.load(payloads[line]);
    else if (code === CODES.perCopy) {
      this.out.byte(OP.localGet).byte(0);
      this.access(OP.f64Load, payloads[line]);
    } else if (code === CODES.interval || code === CODES.entry) this.lookUp(line);
    else if (isLogical(code)) {
      this.computeTruth(line);
      this.out.byte(OP.f64FromI32);
    } else if (code === CODES.select) {
      this.truth(args[3 * line]);
      this.out.byte(OP.if).byte(F64);
      this.value(args[3 * line + 1]);
      this.out.byte(OP.else);
      this.value(args[3 * line + 2]);
      this.out.byte(OP.end);
    } else {
      this.value(args[3 * line]);
      if (args[3 * line + 1] !== NONE) this.value(args[3 * line + 1]);
      if (NATIVE_OPCODES[code]) this.out.byte(NATIVE_OPCODES[code]);
      else this.out.byte(OP.call).unsigned(FUNCTION_INDICES[code]);
    }
  }

  private lookUp(line: number): void {
    const { codes, args, payloads, tables } = this.listing;
    const table = tables[payloads[line]];
    const address = this.placement.tableAddress(table);
    this.value(args[3 * line]);
    if (codes[line] === CODES.interval) {
      this.out.bytes([...i32(8 * address), ...i32(table.length - 1), OP.call, FUNCTION_INDICES[CODES.interval]]);
      return;
    }
    this.constant(table.length - 1);
    this.out.bytes([OP.min, ...I32_FROM_F64_SATURATING, ...i32(3), OP.i32ShiftLeft]);
    this.access(OP.f64Load, address);
  }
}

/** A module with two exports: `setup`, to call when parameters have changed, and `main`, given its copy's offset in bytes. */
export function emitModule(listing: Listing, placement: Placement, kept: readonly number[]): WebAssembly.Module {
  const functions: WasmFunction[] = mathFunctions().map((one) => ({ ...one, exportAs: undefined }));
  for (const exportAs of ['setup', 'main']) {
    const calls = new ByteWriter();
    for (const part of new Emitter(listing, placement, exportAs === 'setup' ? 1 : 0, kept).emit()) {
      calls
        .byte(OP.localGet)
        .byte(0)
        .byte(OP.call)
        .unsigned(MATH_IMPORTS.length + functions.push(part) - 1);
    }
    functions.push({ params: [I32], body: calls.finish(), exportAs });
  }
  return compileWithMath(placement.pages, functions);
}
