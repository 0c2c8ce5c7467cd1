// The cases of a sweep. Each follows from its number alone, so they can be run anywhere and in any order.
import type { Json } from '../../../core/diagram.ts';
import { InputError, quote, within } from '../../../core/problems.ts';
import { createRandom } from '../../../core/random.ts';
import { normalQuantile } from '../statistics.ts';
import { readAmount } from '../subject.ts';
import type { SweepOptions, Variation } from './api.ts';

export const MOST_CASES = 10_000_000;

export interface Cases {
  readonly count: number;
  /** One for each variation. */
  valuesOf(index: number): Json[];
}

type Axis =
  | { readonly count: number; item(index: number): Json }
  /** From a chance between 0 and 1. */
  | { readonly count?: undefined; draw(chance: number): number };

/** So that a step of 0.1 gives 0.3, and one of 10 a whole number. */
const tidy = (value: number): number => Number(value.toPrecision(14));

function readAxis(variation: Variation, unit: string | undefined): Axis {
  if ('values' in variation) {
    const { values } = variation;
    if (values.length === 0) throw new InputError('It has no values.');
    return { count: values.length, item: (index) => values[index] };
  }
  if ('mean' in variation) {
    const [mean, deviation] = [readAmount(variation.mean, unit), readAmount(variation.deviation, unit)];
    if (deviation < 0) throw new InputError('A standard deviation cannot be negative.');
    if (/deg[CF]|°[CF]/.test(`${variation.deviation}`))
      throw new InputError('A standard deviation is a difference, so write it in K.');
    return { draw: (chance) => mean + deviation * normalQuantile(chance) };
  }
  const { count, scale } = variation;
  const [low, high] = [readAmount(variation.low, unit), readAmount(variation.high, unit)];
  if (scale === 'log' && !(low > 0 && high > 0)) throw new InputError('A log scale needs bounds above 0.');
  const draw = (share: number): number =>
    scale === 'log' ? low * (high / low) ** share : low * (1 - share) + high * share;
  if (count === undefined) return { draw };
  if (!Number.isInteger(count) || count < 2)
    throw new InputError(`A range needs a whole count of 2 or more, not ${count}.`);
  return { count, item: (index) => tidy(draw(index / (count - 1))) };
}

/** For each sample, a chance from 0 to 1. In a Latin hypercube, each has a slice of that range to itself. */
function chancesFor(
  name: string,
  { samples = 1, sampling = 'latin', seed = 0 }: SweepOptions,
): (sample: number) => number {
  const anywhere = (sample: number): number => createRandom(seed, `${name} ${sample}`).uniform();
  if (sampling === 'random') return anywhere;
  const random = createRandom(seed, name);
  const slices = new Uint32Array(samples);
  for (let i = 0; i < samples; i++) {
    const j = Math.floor(random.uniform() * (i + 1));
    slices[i] = slices[j];
    slices[j] = i;
  }
  return (sample) => (slices[sample] + anywhere(sample)) / samples;
}

function checkSamples({ vary, samples }: SweepOptions, axes: readonly Axis[]): void {
  const sampled = vary.find((_, k) => axes[k].count === undefined);
  if (sampled && samples === undefined) {
    throw new InputError({
      param: sampled.name,
      message: 'It is sampled, so the sweep needs a number of samples.',
      hint: 'Give one, or give the range a count.',
    });
  }
  if (!sampled && samples !== undefined) throw new InputError('There is no range or distribution to sample.');
  if (samples !== undefined && !(Number.isInteger(samples) && samples >= 1))
    throw new InputError('The samples must be a whole number from 1.');
}

/** The first list changes slowest, and the samples fastest. With `units`, quantities are checked against them. */
export function listCases(options: SweepOptions, units: readonly (string | undefined)[] = []): Cases {
  const { vary, samples = 1 } = options;
  if (vary.length === 0) throw new InputError('Nothing is varied.');
  const twice = vary.find(({ name }, k) => vary.findIndex((other) => other.name === name) < k);
  if (twice) throw new InputError(`${quote(twice.name)} is varied twice.`);
  const axes = vary.map((variation, k) => within({ param: variation.name }, () => readAxis(variation, units[k])));
  checkSamples(options, axes);
  const casesFrom = (first: number): number =>
    axes.slice(first).reduce((total, { count = 1 }) => total * count, samples);
  if (casesFrom(0) > MOST_CASES) throw new InputError(`A sweep has at most ${MOST_CASES} cases, not ${casesFrom(0)}.`);

  const readers = axes.map((axis, k) => {
    const stride = casesFrom(k + 1);
    if (axis.count !== undefined) return (index: number) => axis.item(Math.floor(index / stride) % axis.count);
    const chanceOf = chancesFor(vary[k].name, options);
    return (index: number) => axis.draw(chanceOf(index % samples));
  });
  return { count: casesFrom(0), valuesOf: (index) => readers.map((read) => read(index)) };
}
