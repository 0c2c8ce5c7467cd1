/** The inner product of `length` elements of `a` and of `b`, from the given places. */
export function dot(a: Float64Array, b: Float64Array, length: number, aStart = 0, bStart = 0): number {
  let total = 0;
  for (let i = 0; i < length; i++) total += a[aStart + i] * b[bStart + i];
  return total;
}

/** `target += factor * source`, over `length` elements from the given places. */
export function addScaled(
  target: Float64Array,
  source: Float64Array,
  factor: number,
  length: number,
  targetStart = 0,
  sourceStart = 0,
): void {
  if (factor === 0) return;
  for (let i = 0; i < length; i++) target[targetStart + i] += factor * source[sourceStart + i];
}

/** Copies `length` elements between the given places. Unlike `subarray`, it allocates nothing. */
export function copy(
  target: Float64Array,
  source: Float64Array,
  length: number,
  targetStart = 0,
  sourceStart = 0,
): void {
  for (let i = 0; i < length; i++) target[targetStart + i] = source[sourceStart + i];
}

/** `out = A B`, where `out` is `rows` by `columns` and is neither factor. With one column, `b` is a vector. */
export function multiply(
  out: Float64Array,
  a: Float64Array,
  b: Float64Array,
  rows: number,
  inner: number,
  columns: number,
): void {
  if (columns === 1) {
    multiplyABt(out, a, b, rows, inner, 1);
    return;
  }
  out.fill(0, 0, rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++) addScaled(out, b, a[i * inner + k], columns, i * columns, k * columns);
  }
}

/** `out = A B'`, where `b` is `columns` by `inner`. */
export function multiplyABt(
  out: Float64Array,
  a: Float64Array,
  b: Float64Array,
  rows: number,
  inner: number,
  columns: number,
): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) out[i * columns + j] = dot(a, b, inner, i * inner, j * inner);
  }
}

/** `out = A' B`, where `a` is `inner` by `rows`. */
export function multiplyAtB(
  out: Float64Array,
  a: Float64Array,
  b: Float64Array,
  rows: number,
  inner: number,
  columns: number,
): void {
  out.fill(0, 0, rows * columns);
  for (let k = 0; k < inner; k++) {
    for (let i = 0; i < rows; i++) addScaled(out, b, a[k * rows + i], columns, i * columns, k * columns);
  }
}

/** `out = A'`, where `a` is `rows` by `columns`. */
export function transpose(out: Float64Array, a: Float64Array, rows: number, columns: number): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) out[j * rows + i] = a[i * columns + j];
  }
}

export function setIdentity(a: Float64Array, size: number): void {
  a.fill(0, 0, size * size);
  for (let i = 0; i < size; i++) a[i * size + i] = 1;
}

/** Replaces `a` by the mean of itself and its transpose. */
export function symmetrise(a: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const mean = (a[i * size + j] + a[j * size + i]) / 2;
      a[i * size + j] = mean;
      a[j * size + i] = mean;
    }
  }
}

export function swapRows(a: Float64Array, first: number, second: number, columns: number): void {
  for (let j = 0; j < columns; j++) {
    const held = a[first * columns + j];
    a[first * columns + j] = a[second * columns + j];
    a[second * columns + j] = held;
  }
}
