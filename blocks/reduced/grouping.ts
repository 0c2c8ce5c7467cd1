import { type Modes, STEADY_LAG, sphereRoots } from '../electrochemistry/particles/modes.ts';

/**
 * A sphere's modes up to the rate `fastest`, in `count` bins that are even on a logarithmic scale (Smith 2006). Each
 * bin becomes one mode, with the sum of their weights and the weighted mean of their rates. No bin is left empty.
 */
export function groupedModes(count: number, fastest: number): Modes {
  const exact = sphereRoots(Math.ceil(Math.sqrt(fastest) / Math.PI) + count).map((root) => root * root);
  const slowest = exact[0] / 2;
  const [rates, weights]: number[][] = [[], []];
  for (let bin = 1, first = 0; bin <= count; bin++) {
    const edge = slowest * (fastest / slowest) ** (bin / count);
    const members = exact.filter((rate, k) => k === first || (k > first && rate <= edge));
    const weight = members.reduce((total, rate) => total + 2 / rate, 0);
    weights.push(weight);
    // Each mode's weight times its rate is 2.
    rates.push((2 * members.length) / weight);
    first += members.length;
  }
  return { rates, weights, direct: weights.reduce((rest, weight) => rest - weight, STEADY_LAG) };
}
