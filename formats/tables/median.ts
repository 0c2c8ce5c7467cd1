/** Of a sample of the numbers, which is enough to tell their size by; NaN if there are none. */
export function median(values: Float64Array): number {
  const stride = Math.ceil(values.length / 1000);
  const sample = values.filter((value, i) => i % stride === 0 && !Number.isNaN(value));
  return sample.sort()[sample.length >> 1] ?? Number.NaN;
}
