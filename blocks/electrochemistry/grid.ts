import { dot, mean, param, type Signal } from '../../core/index.ts';
import {
  chebyshevBasis,
  chebyshevPoints,
  chebyshevWeights,
  type Measure,
  meanOver,
  reconstruction,
  valueAt,
} from './chebyshev.ts';

/** Where the elements of a profile lie across a region, whose positions run from 0 to 1. */

export const grid = param.choice({
  options: ['uniform', 'chebyshev'],
  default: 'uniform',
  doc: "What a profile's elements are: means over equal mesh cells, or values at a region's Chebyshev points, ends included.",
});

export type Grid = 'uniform' | 'chebyshev';

/** One value alone is even through the region, on either grid. */
const isMeshed = (kind: Grid, count: number): boolean => kind === 'uniform' || count === 1;

export const regionMean = (kind: Grid, profile: Signal): Signal =>
  isMeshed(kind, profile.length) ? mean(profile) : dot(chebyshevWeights(profile.length - 1), profile);

export const gridMeasures = (kind: Grid, count: number): Measure[] =>
  isMeshed(kind, count)
    ? Array.from({ length: count }, (_, i) => meanOver(i / count, (i + 1) / count))
    : chebyshevPoints(count - 1).map(valueAt);

/** The rows that integrate a profile of `count` elements over each range. */
export function gridIntegrals(kind: Grid, count: number, ranges: readonly (readonly [number, number])[]): number[][] {
  if (isMeshed(kind, count)) {
    return ranges.map(([from, to]) =>
      Array.from({ length: count }, (_, i) => Math.max(0, Math.min(to, (i + 1) / count) - Math.max(from, i / count))),
    );
  }
  const integrals = ranges.map(
    ([from, to]): Measure =>
      (polynomial) =>
        (to - from) * meanOver(from, to)(polynomial),
  );
  return reconstruction(chebyshevBasis(count), gridMeasures(kind, count), integrals);
}
