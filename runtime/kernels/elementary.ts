// The elementary functions that battery models lean on, for two doubles at a time and with no branches. They are good
// to a few units in the last place.
import {
  abs,
  add,
  addBits,
  and,
  choose,
  constantPair,
  div,
  equal,
  least,
  less,
  mul,
  shiftLeft,
  shiftRight,
  sqrt,
  sub,
  subBits,
  xor,
} from './simd.ts';
import { type Code, get, i32, OP, set } from './wasm.ts';

/** The locals that the formulas work in. The argument is in `X`. */
const [X, Y, K, R, R2, R4, R8, SCALE, M, ROOT] = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
export const LOCALS = { argument: X, count: 10 };

export interface Elementary {
  /** Where the formula holds. Elsewhere `Math` is asked. */
  readonly domain: Code;
  readonly formula: Code;
}

const constants: number[] = [];

/** Constants are globals, since the engine loads one in a single instruction, and takes four to build one in place. */
function pair(value: number): Code {
  const index = constants.findIndex((other) => Object.is(other, value));
  return [OP.globalGet, index < 0 ? constants.push(value) - 1 : index];
}

const [x, y, k, r, m] = [X, Y, K, R, M].map(get);
const one = pair(1);
const sequence = (...parts: Code[]): Code => ([] as number[]).concat(...parts);
const withSignOfX = (magnitude: Code): Code => xor(magnitude, and(x, pair(-0)));
const within = (bound: number): Code => less(abs(x), pair(bound));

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
  const squarings = powers.slice(1).map((power, i) => set(power, mul(get(powers[i]), get(powers[i]))));
  return sequence(...squarings, fold(coefficients.map(pair), 0));
}

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
const LN2_HIGH = Math.floor(Math.LN2 * 2 ** 32) / 2 ** 32;
const LN2_LOW = 1.9082149292705877e-10;
/** Adding this rounds to a whole number, and leaves that number in the low bits. */
const ROUNDER = 1.5 * 2 ** 52;
const MANTISSA_BITS = i32(52);

/** Sets `SCALE` and `M` such that exp(Y) = SCALE * (1 + M), for `Y` of at most 700 in size. */
const SPLIT_EXPONENTIAL = sequence(
  set(K, add(mul(y, pair(Math.LOG2E)), pair(ROUNDER))),
  set(SCALE, addBits(shiftLeft(k, MANTISSA_BITS), one)),
  set(K, sub(k, pair(ROUNDER))),
  set(R, sub(sub(y, mul(k, pair(LN2_HIGH))), mul(k, pair(LN2_LOW)))),
  set(M, add(mul(polynomial(Array.from({ length: 12 }, (_, i) => 1 / factorial(i + 2))), get(R2)), r)),
);

const exponential = (argument: Code): Code =>
  sequence(set(Y, argument), SPLIT_EXPONENTIAL, mul(get(SCALE), add(one, m)));

/** Sets `M` to exp(argument) - 1, with no cancellation near zero. */
const exponentialLessOne = (argument: Code): Code =>
  sequence(set(Y, argument), SPLIT_EXPONENTIAL, set(M, add(mul(get(SCALE), m), sub(get(SCALE), one))));

/** Sets `K` and `M` such that the argument is 2^K M, with M near 1. */
const splitExponent = (argument: Code): Code =>
  sequence(
    // The exponent's bits, with their bias.
    set(K, shiftRight(addBits(subBits(argument, pair(Math.SQRT1_2)), one), MANTISSA_BITS)),
    set(M, addBits(subBits(argument, shiftLeft(k, MANTISSA_BITS)), one)),
    set(K, sub(addBits(k, pair(ROUNDER)), pair(ROUNDER + 1023))),
  );

/** K log 2 + log M, given (M - 1) / (M + 1) as its two parts. log M is twice the atanh of that, which is a series. */
function logarithmFrom(above: Code, below: Code): Code {
  const series = polynomial(Array.from({ length: 10 }, (_, i) => 1 / ((2 * i + 3) * 4 ** (i + 1))));
  const logarithm = add(mul(k, pair(Math.LN2)), add(mul(series, mul(y, r)), y));
  // Doubled first, or the smallest numbers would round away.
  return sequence(set(Y, div(mul(pair(2), above), below)), set(R, mul(y, y)), logarithm);
}

/** log(|x| + ROOT). Near zero the ratio is |x| / (ROOT + 1), which has no cancellation. */
function inverseHyperbolicSine(): Code {
  const [root, isNearZero] = [get(ROOT), equal(k, pair(0))];
  const [above, below] = [choose(abs(x), sub(m, one), isNearZero), add(choose(root, m, isNearZero), one)];
  return sequence(
    set(ROOT, sqrt(add(one, mul(x, x)))),
    set(SCALE, add(abs(x), root)),
    splitExponent(get(SCALE)),
    withSignOfX(logarithmFrom(above, below)),
  );
}

export const ELEMENTARY = {
  exp: { domain: within(700), formula: exponential(x) },
  log: {
    domain: and(less(pair(1e-300), x), within(Infinity)),
    formula: sequence(splitExponent(x), logarithmFrom(sub(m, one), add(m, one))),
  },
  sinh: {
    domain: within(700),
    formula: sequence(exponentialLessOne(abs(x)), withSignOfX(mul(pair(0.5), add(m, div(m, add(m, one)))))),
  },
  cosh: { domain: within(700), formula: sequence(set(M, exponential(x)), mul(pair(0.5), add(m, div(one, m)))) },
  tanh: {
    domain: within(Infinity),
    formula: sequence(exponentialLessOne(least(abs(add(x, x)), pair(40))), withSignOfX(div(m, add(m, pair(2))))),
  },
  asinh: { domain: within(1e100), formula: inverseHyperbolicSine() },
} satisfies Record<string, Elementary>;

/** The values of the globals that the formulas read. */
export const GLOBAL_PAIRS: readonly Code[] = constants.map(constantPair);
