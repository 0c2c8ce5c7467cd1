import { instantiate, PAGE_BYTES } from './wasm.ts';
import { compileWithMath, mathFunctions } from './wasm-math.ts';

const ROOM = PAGE_BYTES / 8;

type Functions = Record<string, (a: number, b: number) => number>;

/** The kernels' own elementary functions, called from JavaScript, so that a tape rounds exactly as they do. */
class Calculator {
  private readonly functions: Functions;
  private readonly memory: Float64Array;

  constructor() {
    const memory = new WebAssembly.Memory({ initial: 1 });
    this.memory = new Float64Array(memory.buffer);
    this.functions = instantiate(compileWithMath(1, mathFunctions()), memory) as Functions;
  }

  power(base: number, exponent: number): number {
    return this.functions.pow(base, exponent);
  }

  /** Sets `values[i]` to the function of `values[sources[i]]`, for each `i` from `from` up to `to`. */
  map(batch: string, values: Float64Array, sources: Int32Array, from: number, to: number): void {
    const { memory } = this;
    for (let start = from; start < to; start += ROOM) {
      const count = Math.min(ROOM, to - start);
      for (let i = 0; i < count + (count % 2); i++) memory[i] = values[sources[start + Math.min(i, count - 1)]];
      this.functions[batch](0, 8 * count);
      for (let i = 0; i < count; i++) values[start + i] = memory[i];
    }
  }
}

let shared: Calculator | undefined;

export function calculator(): Calculator {
  shared ??= new Calculator();
  return shared;
}
