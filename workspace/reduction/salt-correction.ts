// The salt's modes are linear, but its diffusivity changes with the concentration. The integral of the diffusivity over
// the concentration does stay linear in a steady current (Kirchhoff's transform), which gives what the modes miss.
import type { Slice } from './transfer-functions.ts';

/** In units of the concentration at rest. */
const STEP = 0.02;
const HIGHEST = 5;
const LEVELS = Array.from({ length: 25 }, (_, k) => (k - 12) / 4);
/** A fit may turn negative past the concentrations that were measured. */
const LEAST_DIFFUSIVITY = 0.05;

export interface SaltCorrection {
  /** Linear changes of the concentration in the first slice. */
  readonly points: readonly number[];
  /** For each, what to add in every slice. */
  readonly changes: readonly (readonly number[])[];
}

/** `shape` is the linear model's steady profile. Undefined where the diffusivity is constant. */
export function saltCorrection(
  slices: readonly Slice[],
  shape: readonly number[],
  atRest: number,
  diffusivity: (concentration: number) => number,
): SaltCorrection | undefined {
  const ratios = Array.from({ length: HIGHEST / STEP }, (_, k) =>
    Math.max(diffusivity((k + 0.5) * STEP * atRest) / diffusivity(atRest) || 0, LEAST_DIFFUSIVITY),
  );
  if (ratios.every((ratio) => ratio === 1)) return undefined;
  const integrals = [0];
  for (const [k, ratio] of ratios.entries()) integrals.push(integrals[k] + STEP * ratio);
  const concentrationAt = (integral: number): number => {
    const below = Math.min(
      Math.max(
        integrals.findLastIndex((value) => value <= integral),
        0,
      ),
      ratios.length - 1,
    );
    return below * STEP + (integral - integrals[below]) / ratios[below];
  };
  const changes = LEVELS.map((level) => {
    const linear = shape.map((value) => (level * value) / shape[0]);
    const profileAt = (offset: number): number[] => linear.map((change) => concentrationAt(offset + change) - 1);
    // The offset is the one that conserves the salt.
    let [low, high] = [-100, 100];
    while (high - low > 1e-10) {
      const middle = (low + high) / 2;
      const gained = profileAt(middle).reduce(
        (total, change, k) => total + change * slices[k].porosity * slices[k].width,
        0,
      );
      [low, high] = gained > 0 ? [low, middle] : [middle, high];
    }
    return profileAt(low).map((change, k) => (level === 0 ? 0 : atRest * (change - linear[k])));
  });
  return { points: LEVELS.map((level) => level * atRest), changes };
}
