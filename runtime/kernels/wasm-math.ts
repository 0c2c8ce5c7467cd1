// The elementary functions that battery models lean on, inside WebAssembly, where a call costs a fraction of one to
// JavaScript. They are good to a few units in the last place, and leave rare arguments to `Math`.
import {
  apply,
  type Code,
  F64,
  f64,
  get,
  I32,
  i32,
  i64,
  memoryArgument,
  OP,
  repeatWhile,
  returnIf,
  set,
  type WasmFunction,
} from './wasm.ts';

const UNARY_IMPORTS = ['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'exp', 'log', 'sinh', 'cosh'];

export const MATH_IMPORTS = [
  ...UNARY_IMPORTS.map((name) => ({ name, params: [F64], result: F64 })),
  ...['atan2', 'pow'].map((name) => ({ name, params: [F64, F64], result: F64 })),
];

const OWN = ['exp', 'log', 'pow', 'sinh', 'cosh', 'tanh', 'asinh', 'interval'] as const;

const importIndex = (name: string): number => MATH_IMPORTS.findIndex((imported) => imported.name === name);

/** The index of the function that computes an operation. */
export function functionIndex(name: string): number {
  const own = (OWN as readonly string[]).indexOf(name);
  return own < 0 ? importIndex(name) : MATH_IMPORTS.length + own;
}

const call = (name: string, ...args: Code[]): Code => apply([OP.call, functionIndex(name)], ...args);
const callMath = (name: string, ...args: Code[]): Code => apply([OP.call, importIndex(name)], ...args);
const add = (a: Code, b: Code): Code => apply(OP.add, a, b);
const sub = (a: Code, b: Code): Code => apply(OP.sub, a, b);
const mul = (a: Code, b: Code): Code => apply(OP.mul, a, b);
const div = (a: Code, b: Code): Code => apply(OP.div, a, b);
const abs = (a: Code): Code => apply(OP.abs, a);
const less = (a: Code, b: Code): Code => apply(OP.less, a, b);
const not = (a: Code): Code => apply(OP.i32IsZero, a);

// Local variables. The argument is the first.
const [X, Y, K, R, R2, R4, R8, SCALE, M] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const x = get(X);
const one = f64(1);

/** The polynomial in `R`, by Estrin's scheme, whose short chains of dependence suit a pipelined processor. */
function polynomial(coefficients: readonly number[]): Code {
  const powers = [R, R2, R4, R8];
  const fold = (terms: readonly Code[], level: number): Code => {
    if (terms.length === 1) return terms[0];
    const pairs = terms.flatMap((term, i) =>
      i % 2 ? [] : [terms[i + 1] ? add(term, mul(terms[i + 1], get(powers[level]))) : term],
    );
    return fold(pairs, level + 1);
  };
  const squarings = powers.slice(1).flatMap((power, i) => set(power, mul(get(powers[i]), get(powers[i]))));
  return [...squarings, ...fold(coefficients.map(f64), 0)];
}

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
const LN2_HIGH = Math.floor(Math.LN2 * 2 ** 32) / 2 ** 32;
const LN2_LOW = 1.9082149292705877e-10;
/** Adding this rounds to a whole number, and leaves that number in the low bits. */
const ROUNDER = 1.5 * 2 ** 52;

/** Sets `SCALE` and `M` such that exp(argument) = SCALE * (1 + M), for an argument of at most 700 in size. */
const splitExponential = (argument: Code): Code => [
  ...set(Y, argument),
  ...set(K, add(mul(get(Y), f64(Math.LOG2E)), f64(ROUNDER))),
  ...set(
    SCALE,
    apply(OP.f64OfBits, apply(OP.i64ShiftLeft, apply(OP.i64Add, apply(OP.bitsOfF64, get(K)), i64(1023n)), i64(52n))),
  ),
  ...set(K, sub(get(K), f64(ROUNDER))),
  ...set(R, sub(sub(get(Y), mul(get(K), f64(LN2_HIGH))), mul(get(K), f64(LN2_LOW)))),
  ...set(M, add(mul(polynomial(Array.from({ length: 12 }, (_, i) => 1 / factorial(i + 2))), get(R2)), get(R))),
];

/** Sets `M` to exp(argument) - 1, with no cancellation near zero. */
const exponentialLessOne = (argument: Code): Code => [
  ...splitExponential(argument),
  ...set(M, add(mul(get(SCALE), get(M)), sub(get(SCALE), one))),
];

const outside = (bound: number): Code => not(less(abs(x), f64(bound)));

function logarithm(): Code {
  const bits = apply(OP.bitsOfF64, x);
  const SQRT_HALF_BITS = 0x3fe6a09e667f3bcdn;
  const exponent = apply(OP.i64ShiftRightSigned, apply(OP.i64Sub, bits, i64(SQRT_HALF_BITS)), i64(52n));
  // With x = 2^K M and M near 1, log M = 2 atanh(Y), a series in Y^2.
  const series = polynomial(Array.from({ length: 10 }, (_, i) => 2 / (2 * i + 3)));
  return [
    ...returnIf(not(apply(OP.i32And, less(f64(1e-300), x), less(x, f64(Infinity)))), callMath('log', x)),
    ...set(K, apply(OP.f64FromI64, exponent)),
    ...set(M, apply(OP.f64OfBits, apply(OP.i64Sub, bits, apply(OP.i64ShiftLeft, exponent, i64(52n))))),
    ...set(Y, div(sub(get(M), one), add(get(M), one))),
    ...set(R, mul(get(Y), get(Y))),
    ...add(mul(get(K), f64(Math.LN2)), add(mul(series, mul(get(Y), get(R))), add(get(Y), get(Y)))),
  ];
}

function inverseHyperbolicSine(): Code {
  const squared = mul(x, x);
  return [
    ...returnIf(outside(1e100), apply(OP.copySign, add(call('log', abs(x)), f64(Math.LN2)), x)),
    // log(1 + Y), with the rounding of 1 + Y divided out.
    ...set(Y, add(abs(x), div(squared, add(one, apply(OP.sqrt, add(one, squared)))))),
    ...set(M, add(one, get(Y))),
    ...returnIf(apply(OP.equal, get(M), one), x),
    ...apply(OP.copySign, mul(call('log', get(M)), div(get(Y), sub(get(M), one))), x),
  ];
}

/** Takes the value, the table's byte address and its last index. */
function intervalSearch(): WasmFunction {
  const [TABLE, HIGH, LOW, MIDDLE, IS_BELOW] = [1, 2, 3, 4, 5];
  const isWide = apply(OP.i32Below, i32(1), apply(OP.i32Sub, get(HIGH), get(LOW)));
  const address = apply(OP.i32Add, get(TABLE), apply(OP.i32ShiftLeft, get(MIDDLE), i32(3)));
  const halve = repeatWhile(
    isWide,
    set(MIDDLE, apply(OP.i32ShiftRight, apply(OP.i32Add, get(LOW), get(HIGH)), i32(1))),
    set(IS_BELOW, apply(OP.atMost, apply([OP.f64Load, ...memoryArgument(3, 0)], address), x)),
    set(LOW, apply(OP.select, get(MIDDLE), get(LOW), get(IS_BELOW))),
    set(HIGH, apply(OP.select, get(HIGH), get(MIDDLE), get(IS_BELOW))),
  );
  const body = [...halve, ...apply(OP.f64FromI32, get(LOW))];
  return { params: [F64, I32, I32], result: F64, locals: [[3, I32]], body };
}

function defineFunctions(): Record<(typeof OWN)[number], WasmFunction> {
  const unary = (...body: Code[]): WasmFunction => ({
    params: [F64],
    result: F64,
    locals: [[M, F64]],
    body: body.flat(),
  });
  const m = get(M);
  // Whole powers go to `Math`, which gives them exactly.
  const isGeneralPower = apply(OP.i32And, less(f64(0), x), less(apply(OP.floor, get(Y)), get(Y)));
  return {
    exp: unary(returnIf(outside(700), callMath('exp', x)), splitExponential(x), mul(get(SCALE), add(one, m))),
    log: unary(logarithm()),
    pow: {
      ...unary(returnIf(isGeneralPower, call('exp', mul(get(Y), call('log', x)))), callMath('pow', x, get(Y))),
      params: [F64, F64],
    },
    sinh: unary(
      returnIf(outside(700), callMath('sinh', x)),
      exponentialLessOne(abs(x)),
      apply(OP.copySign, mul(f64(0.5), add(m, div(m, add(m, one)))), x),
    ),
    cosh: unary(
      returnIf(outside(700), callMath('cosh', x)),
      set(M, call('exp', x)),
      mul(f64(0.5), add(m, div(one, m))),
    ),
    tanh: unary(
      returnIf(less(f64(20), abs(x)), apply(OP.copySign, one, x)),
      exponentialLessOne(add(x, x)),
      div(m, add(m, f64(2))),
    ),
    asinh: unary(inverseHyperbolicSine()),
    interval: intervalSearch(),
  };
}

let functions: readonly WasmFunction[] | undefined;

/** They follow the imports in every module. */
export function mathFunctions(): readonly WasmFunction[] {
  if (!functions) {
    const byName = defineFunctions();
    functions = OWN.map((name) => ({ ...byName[name], body: Uint8Array.from(byName[name].body) }));
  }
  return functions;
}
