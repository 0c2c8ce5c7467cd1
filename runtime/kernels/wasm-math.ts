// The functions that every kernel's module begins with. A call to one costs a fraction of a call to JavaScript.
import { ELEMENTARY, type Elementary, GLOBAL_PAIRS, LOCALS } from './elementary.ts';
import { bothHold, lane, loadPair, splat, storePair, withLane } from './simd.ts';
import {
  apply,
  type Code,
  compileModule,
  F64,
  f64,
  get,
  I32,
  i32,
  memoryArgument,
  NO_RESULT,
  OP,
  repeatWhile,
  returnIf,
  set,
  V128,
  type WasmFunction,
} from './wasm.ts';

const OWN = Object.keys(ELEMENTARY);

export const MATH_IMPORTS = [
  ...['sin', 'cos', 'tan', 'asin', 'acos', 'atan', ...OWN].map((name) => ({ name, params: [F64], result: F64 })),
  ...['atan2', 'pow'].map((name) => ({ name, params: [F64, F64], result: F64 })),
];

const NAMES = [...OWN, ...OWN.map((name) => `batch ${name}`), 'pow', 'interval'];

const importIndex = (name: string): number => MATH_IMPORTS.findIndex((imported) => imported.name === name);

/** The index of the function that computes an operation, or -1. That of `batch NAME` does so for a run of memory. */
export const functionIndex = (name: string): number =>
  NAMES.includes(name) ? MATH_IMPORTS.length + NAMES.indexOf(name) : importIndex(name);

const call = (name: string, ...args: Code[]): Code => apply([OP.call, functionIndex(name)], ...args);
const callMath = (name: string, ...args: Code[]): Code => apply([OP.call, importIndex(name)], ...args);

function single(name: string, { domain, formula }: Elementary): WasmFunction {
  const isOutside = apply(OP.i32IsZero, bothHold(domain));
  const body = set(LOCALS.argument, splat(get(0))).concat(
    returnIf(isOutside, callMath(name, get(0))),
    lane(formula, 0),
  );
  return { params: [F64], result: F64, locals: [[1 + LOCALS.count, V128]], body };
}

/** Works in place on the pairs from one byte address up to another, with the same results as `single`. */
function batch(name: string, { domain, formula }: Elementary): WasmFunction {
  const [AT, END] = [0, 1];
  const x = get(LOCALS.argument);
  const oneByOne = withLane(splat(call(name, lane(x, 0))), 1, call(name, lane(x, 1)));
  const body = repeatWhile(
    apply(OP.i32Below, get(AT), get(END)),
    set(LOCALS.argument, loadPair(get(AT))),
    bothHold(domain).concat(
      [OP.if, NO_RESULT],
      storePair(get(AT), 0, formula),
      OP.else,
      storePair(get(AT), 0, oneByOne),
      OP.end,
    ),
    set(AT, apply(OP.i32Add, get(AT), i32(16))),
  );
  return { params: [I32, I32], locals: [[LOCALS.count, V128]], body };
}

function power(): WasmFunction {
  const [base, exponent] = [get(0), get(1)];
  // Whole powers go to `Math`, which gives them exactly.
  const isGeneral = apply(OP.i32And, apply(OP.less, f64(0), base), apply(OP.less, apply(OP.floor, exponent), exponent));
  const general = call('exp', apply(OP.mul, exponent, call('log', base)));
  return {
    params: [F64, F64],
    result: F64,
    body: returnIf(isGeneral, general).concat(callMath('pow', base, exponent)),
  };
}

/** Takes the value, the table's byte address and its last index. */
function intervalSearch(): WasmFunction {
  const [X, TABLE, HIGH, LOW, MIDDLE, IS_BELOW] = [0, 1, 2, 3, 4, 5];
  const isWide = apply(OP.i32Below, i32(1), apply(OP.i32Sub, get(HIGH), get(LOW)));
  const address = apply(OP.i32Add, get(TABLE), apply(OP.i32ShiftLeft, get(MIDDLE), i32(3)));
  const halve = repeatWhile(
    isWide,
    set(MIDDLE, apply(OP.i32ShiftRight, apply(OP.i32Add, get(LOW), get(HIGH)), i32(1))),
    set(IS_BELOW, apply(OP.atMost, apply([OP.f64Load, ...memoryArgument(3, 0)], address), get(X))),
    set(LOW, apply(OP.select, get(MIDDLE), get(LOW), get(IS_BELOW))),
    set(HIGH, apply(OP.select, get(HIGH), get(MIDDLE), get(IS_BELOW))),
  );
  return {
    params: [F64, I32, I32],
    result: F64,
    locals: [[3, I32]],
    body: halve.concat(apply(OP.f64FromI32, get(LOW))),
  };
}

let functions: readonly WasmFunction[] | undefined;

/** In the order of `NAMES`. They follow the imports in every module. */
export function mathFunctions(): readonly WasmFunction[] {
  const each = (define: typeof single): WasmFunction[] => Object.entries(ELEMENTARY).map((entry) => define(...entry));
  functions ??= [...each(single), ...each(batch), power(), intervalSearch()].map((one, i) => ({
    ...one,
    body: Uint8Array.from(one.body),
    exportAs: NAMES[i],
  }));
  return functions;
}

/** A module whose functions begin with `mathFunctions()`. */
export const compileWithMath = (pages: number, all: readonly WasmFunction[]): WebAssembly.Module =>
  compileModule(pages, MATH_IMPORTS, all, GLOBAL_PAIRS);
