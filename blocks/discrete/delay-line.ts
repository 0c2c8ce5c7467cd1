import { InputError } from '../../core/index.ts';

const MAX_VALUES = 1_000_000;

/** The last `length` samples of a vector, in a ring. It is plain data, so it can be a sampled block's state. */
export interface DelayLine {
  readonly values: Float64Array;
  oldest: number;
}

export function createDelayLine(length: number, width: number): DelayLine {
  if (length * width > MAX_VALUES) throw new InputError(`A delay may hold at most ${MAX_VALUES} values.`);
  return { values: new Float64Array(length * width), oldest: 0 };
}

export function readOldest({ values, oldest }: DelayLine, into: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] = values[oldest + i];
}

export function replaceOldest(line: DelayLine, sample: Float64Array): void {
  line.values.set(sample, line.oldest);
  line.oldest = (line.oldest + sample.length) % line.values.length;
}

export function fillLine({ values }: DelayLine, sample: ArrayLike<number>): void {
  for (let i = 0; i < values.length; i++) values[i] = sample[i % sample.length];
}
