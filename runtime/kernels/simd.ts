// WebAssembly's instructions on pairs of doubles.
import { apply, type Code, f64, memoryArgument } from './wasm.ts';

const simd = (opcode: number): Code => (opcode < 0x80 ? [0xfd, opcode] : [0xfd, opcode, 1]);
const instruction =
  (opcode: number) =>
  (...operands: Code[]): Code =>
    apply(simd(opcode), ...operands);

export const add = instruction(0xf0);
export const sub = instruction(0xf1);
export const mul = instruction(0xf2);
export const div = instruction(0xf3);
export const abs = instruction(0xec);
export const sqrt = instruction(0xef);
export const floor = instruction(0x75);
/** The first, unless the second is less. */
export const least = instruction(0xf6);
export const equal = instruction(0x47);
export const less = instruction(0x49);
export const and = instruction(0x4e);
export const xor = instruction(0x51);
/** The first where the third holds, and elsewhere the second. */
export const choose = instruction(0x52);
export const bothHold = instruction(0xc3);
export const addBits = instruction(0xce);
export const subBits = instruction(0xd1);
export const shiftLeft = instruction(0xcb);
export const shiftRight = instruction(0xcd);
export const splat = instruction(0x14);

export function constantPair(value: number): Code {
  const bytes = f64(value).slice(1);
  return simd(0x0c).concat(bytes, bytes);
}

export const lane = (vector: Code, index: number): Code => apply([...simd(0x21), index], vector);
export const withLane = (vector: Code, index: number, value: Code): Code =>
  apply([...simd(0x22), index], vector, value);
export const loadPair = (address: Code, offset = 0): Code =>
  apply(simd(0x00).concat(memoryArgument(3, offset)), address);
export const loadTwice = (address: Code, offset = 0): Code =>
  apply(simd(0x0a).concat(memoryArgument(3, offset)), address);
export const storePair = (address: Code, offset: number, value: Code): Code =>
  apply(simd(0x0b).concat(memoryArgument(3, offset)), address, value);
