import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

/**
 * A sphere's response to a flux N through its surface, with time in units of R²/D:
 * surface - mean = -(N R / D) (direct + Σ weights[k] rates[k] / (s + rates[k])).
 * The slowest mode is first. `direct` and the weights, which are above zero, add up to the steady lag of 1/5.
 */
export interface Modes {
  readonly rates: readonly number[];
  readonly weights: readonly number[];
  readonly direct: number;
  /** For each mode, ∫ 3 r² x dr up to `radius` of its profile, which is 1 at the surface. By default, `sharedShapes`. */
  enclosed?(radius: number): number[];
}

export const STEADY_LAG = 1 / 5;

/** The first positive roots of tan x = x, whose squares are the rates of a sphere's modes. */
export function sphereRoots(count: number): number[] {
  return Array.from({ length: count }, (_, k) => {
    let root = (k + 1.5) * Math.PI;
    // Each pass of this contraction gains at least 1.3 digits.
    for (let pass = 0; pass < 14; pass++) root = (k + 1) * Math.PI + Math.atan(root);
    return root;
  });
}

/** The slowest modes exactly; the rest follow the flux at once. */
export function eigenModes(count: number): Modes {
  const rates = sphereRoots(count).map((root) => root * root);
  const weights = rates.map((rate) => 2 / rate);
  return { rates, weights, direct: weights.reduce((rest, weight) => rest - weight, STEADY_LAG) };
}

/**
 * The exact response is the continued fraction 1/(5 + s/(7 + s/(9 + ...))). Cut short, it is the Padé approximant,
 * and the resolvent of a tridiagonal matrix, whose eigenvalues give the poles far more exactly than a polynomial would.
 */
export function padeModes(count: number): Modes {
  const matrix = Matrix.zeros(2 * count, 2 * count);
  for (let i = 1; i < 2 * count; i++) {
    const coupling = 1 / Math.sqrt((2 * i + 3) * (2 * i + 5));
    matrix.set(i - 1, i, coupling).set(i, i - 1, coupling);
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  // They rise, and come in pairs of opposite sign.
  return {
    rates: realEigenvalues.slice(0, count).map((value) => value ** -2),
    weights: Array.from({ length: count }, (_, k) => 2 * STEADY_LAG * eigenvectorMatrix.get(0, k) ** 2),
    direct: 0,
  };
}

/** ∫ 3 r² x dr up to `radius` of the steady profile under a constant flux, scaled to 1 at the surface. */
export const enclosedByParabola = (radius: number): number => 1.5 * radius ** 3 * (radius ** 2 - 1);

/** The sphere's modes beyond these weigh a thousandth of the steady lag. */
const TRUE_MODES = sphereRoots(1000);

/** Profiles for modes that are only a fit: each stands for the sphere's true modes that make up its weight, in order. */
export function sharedShapes({ weights }: Modes, radius: number): number[] {
  let [index, taken] = [0, 0];
  return weights.map((weight) => {
    let [total, needed] = [0, weight];
    while (needed > 0 && index < TRUE_MODES.length) {
      const root = TRUE_MODES[index];
      const left = 2 / root ** 2 - taken;
      const share = Math.min(needed, left);
      const angle = root * radius;
      total += (share * 3 * (Math.sin(angle) - angle * Math.cos(angle))) / (root * root * Math.sin(root));
      needed -= share;
      [index, taken] = share === left ? [index + 1, 0] : [index, taken + share];
    }
    return total / weight;
  });
}
