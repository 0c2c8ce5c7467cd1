/** The index of the interval of sorted `data` that holds `x`; the first or last interval when `x` is outside. */
export function findInterval(data: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = data.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (data[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

type Evaluate = (a: number, b: number, c: number, data: Float64Array) => number;

/** Every primitive operation, by its value. A back end implements exactly these. Truth is 1 or 0. */
export const OPERATIONS = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  pow: (a, b) => a ** b,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  atan2: Math.atan2,
  neg: (a) => -a,
  abs: Math.abs,
  floor: Math.floor,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  asinh: Math.asinh,
  less: (a, b) => Number(a < b),
  atMost: (a, b) => Number(a <= b),
  equal: (a, b) => Number(a === b),
  and: (a, b) => Number(a !== 0 && b !== 0),
  or: (a, b) => Number(a !== 0 || b !== 0),
  not: (a) => Number(a === 0),
  select: (a, b, c) => (a !== 0 ? b : c),
  interval: (a, _b, _c, data) => findInterval(data, a),
  entry: (a, _b, _c, data) => data[a > 0 ? Math.min(Math.trunc(a), data.length - 1) : 0],
} satisfies Record<string, Evaluate>;

export type OperationName = keyof typeof OPERATIONS;

const NO_DATA = new Float64Array(0);

export const applyOperation = (op: OperationName, a: number, b = 0, c = 0, data: Float64Array = NO_DATA): number =>
  (OPERATIONS[op] as Evaluate)(a, b, c, data);
