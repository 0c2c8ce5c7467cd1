import type { Machine } from './program.ts';
import { abs, add, div, lane, loadPair, loadTwice, mul, storePair } from './simd.ts';
import {
  apply,
  type Code,
  compileModule,
  F64,
  get,
  I32,
  i32,
  instantiate,
  memoryArgument,
  OP,
  repeatWhile,
  set,
  V128,
  type WasmFunction,
} from './wasm.ts';

/** The address of a vector in a machine's memory. */
export type Vector = number;

const MOST_TERMS = 8;
/** The first doubles of memory pass the terms of a sum: their coefficients, then their addresses. */
export const VECTOR_ARGUMENTS = 2 * MOST_TERMS;

/** Vectors are padded with zeros to whole turns of a loop, which does two pairs of doubles at a time. */
export const paddedLength = (length: number): number => 4 * Math.max(1, Math.ceil(length / 4));

// Parameters, then local variables.
const [BYTES, A, B, C, OFFSET, SOURCES] = [0, 1, 2, 3, 4, 5];
const COEFFICIENTS = SOURCES + MOST_TERMS;
const [TERM, TOTALS] = [COEFFICIENTS + MOST_TERMS, COEFFICIENTS + MOST_TERMS + 1];

const addressIn = (base: number): Code => apply(OP.i32Add, get(base), get(OFFSET));
const load = (base: number, half: number): Code => loadPair(addressIn(base), 16 * half);
const store = (base: number, half: number, value: Code): Code => storePair(addressIn(base), 16 * half, value);

const addSquare = (sum: Code, half: number): Code =>
  set(TERM, mul(sum, load(A, half))).concat(set(TOTALS + half, add(get(TOTALS + half), mul(get(TERM), get(TERM)))));

/** What each kind of loop does with a pair of elements of the sum. */
const LOOPS = {
  into: (sum, half) => store(A, half, sum),
  masked: (sum, half) => store(A, half, add(load(B, half), mul(load(C, half), sum))),
  norm: addSquare,
  move: (sum, half) => store(B, half, add(load(B, half), sum)).concat(addSquare(sum, half)),
  weigh: (sum, half) => store(A, half, div(load(C, half), add(load(B, half), abs(sum)))),
} satisfies Record<string, (sum: Code, half: number) => Code>;

function defineLoop(kind: keyof typeof LOOPS, count: number): WasmFunction {
  const terms = Array.from({ length: count }, (_, k) => k);
  const prologue = terms.flatMap((k) => [
    ...set(COEFFICIENTS + k, loadTwice(i32(0), 8 * k)),
    ...set(SOURCES + k, apply([OP.i32Load, ...memoryArgument(2, 8 * MOST_TERMS + 4 * k)], i32(0))),
  ]);
  const sum = (half: number): Code =>
    terms.map((k) => mul(get(COEFFICIENTS + k), load(SOURCES + k, half))).reduce((a, b) => add(a, b));
  const loop = repeatWhile(
    apply(OP.i32Below, get(OFFSET), get(BYTES)),
    ...[0, 1].map((half) => LOOPS[kind](sum(half), half)),
    set(OFFSET, apply(OP.i32Add, get(OFFSET), i32(32))),
  );
  const total = add(get(TOTALS), get(TOTALS + 1));
  const measures = kind === 'norm' || kind === 'move';
  const result = measures ? apply(OP.add, lane(total, 0), lane(total, 1)) : [];
  return {
    params: [I32, I32, I32, I32],
    result: measures ? F64 : undefined,
    locals: [
      [1 + MOST_TERMS, I32],
      [MOST_TERMS + 3, V128],
    ],
    body: [...prologue, ...loop, ...result],
    exportAs: `${kind}${count}`,
  };
}

const COUNTS = Array.from({ length: MOST_TERMS }, (_, k) => k + 1);
let module: WebAssembly.Module | undefined;

type Loop = (bytes: number, a: number, b: number, c: number) => number;

/**
 * A solver's vector arithmetic, in SIMD. Each operation is one pass over a sum of terms.
 *
 * @example vectors.term(1, y).term(h, rate).into(next);
 */
export class Vectors {
  private readonly memory: Float64Array;
  private readonly sources: Int32Array;
  private readonly loops: Record<keyof typeof LOOPS, Loop[]>;
  private readonly bytes: number;
  private count = 0;

  constructor(
    machine: Machine,
    private readonly length: number,
  ) {
    const kinds = Object.keys(LOOPS) as (keyof typeof LOOPS)[];
    const countsOf = (kind: string): number[] => (kind === 'weigh' || kind === 'move' ? [1] : COUNTS);
    module ??= compileModule(
      1,
      [],
      kinds.flatMap((kind) => countsOf(kind).map((count) => defineLoop(kind, count))),
    );
    const exports = instantiate(module, machine.wasmMemory);
    const loopsOf = (kind: string): Loop[] => countsOf(kind).map((count) => exports[`${kind}${count}`] as Loop);
    this.loops = Object.fromEntries(kinds.map((kind) => [kind, loopsOf(kind)])) as typeof this.loops;
    this.memory = machine.memory;
    this.sources = new Int32Array(machine.memory.buffer, 8 * MOST_TERMS, MOST_TERMS);
    this.bytes = 8 * paddedLength(length);
  }

  term(coefficient: number, vector: Vector): this {
    this.memory[this.count] = coefficient;
    this.sources[this.count++] = 8 * vector;
    return this;
  }

  into(target: Vector): void {
    this.take(this.loops.into)(this.bytes, 8 * target, 0, 0);
  }

  /** `target = base + mask * sum`, element by element. */
  maskedInto(target: Vector, base: Vector, mask: Vector): void {
    this.take(this.loops.masked)(this.bytes, 8 * target, 8 * base, 8 * mask);
  }

  /** The root mean square of `weights * sum`. */
  norm(weights: Vector): number {
    return Math.sqrt(this.take(this.loops.norm)(this.bytes, 8 * weights, 0, 0) / Math.max(this.length, 1));
  }

  /** Adds one term to `target`, and gives that term's `norm`. */
  addAndMeasure(target: Vector, weights: Vector): number {
    return Math.sqrt(this.take(this.loops.move)(this.bytes, 8 * weights, 8 * target, 0) / Math.max(this.length, 1));
  }

  /** `target = numerator / (floor + |term|)`, element by element. */
  weighInto(target: Vector, floor: Vector, numerator: Vector): void {
    this.take(this.loops.weigh)(this.bytes, 8 * target, 8 * floor, 8 * numerator);
  }

  copy(from: Vector, to: Vector): void {
    this.term(1, from).into(to);
  }

  private take(loops: readonly Loop[]): Loop {
    const loop = loops[this.count - 1];
    this.count = 0;
    return loop;
  }
}
