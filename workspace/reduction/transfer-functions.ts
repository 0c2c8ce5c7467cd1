// The porous-electrode model, linearised at rest and solved in the frequency domain (Smith 2006, chapter 6).
import Complex from 'complex.js';
import { FARADAY } from '../../core/constants.ts';

/** An electrode at one stoichiometry and temperature. */
export interface Electrode {
  readonly thickness: number;
  readonly radius: number;
  readonly surfaceAreaDensity: number;
  readonly maxConcentration: number;
  readonly diffusivity: number;
  /** Both are effective values. */
  readonly solidConductivity: number;
  readonly ionicConductivity: number;
  /** Of the surface, in Ohm m2. */
  readonly chargeTransferResistance: number;
  /** dU/dx, which is below zero. */
  readonly slope: number;
}

/** A mesh cell of the electrolyte. */
export interface Slice {
  readonly width: number;
  readonly porosity: number;
  /** The effective value. */
  readonly diffusivity: number;
}

/** The surface stoichiometry for each A/m3 of reaction: the part that the mean has, and the lag behind that. */
function particleResponse(electrode: Electrode, s: Complex): { whole: Complex; lag: Complex } {
  const { radius, diffusivity, surfaceAreaDensity, maxConcentration } = electrode;
  const scale = radius / (surfaceAreaDensity * FARADAY * diffusivity * maxConcentration);
  const square = s.mul(radius ** 2 / diffusivity);
  let lag: Complex;
  if (square.abs() < 1) {
    // Here the closed form loses its digits, and its continued fraction converges at once.
    lag = [15, 13, 11, 9, 7, 5]
      .reduce((tail, odd) => square.div(tail).add(odd), new Complex(17))
      .inverse()
      .neg();
  } else {
    const root = square.sqrt();
    const decay = root.mul(-2).exp();
    const tanh = decay.neg().add(1).div(decay.add(1));
    lag = tanh.div(tanh.sub(root)).add(square.inverse().mul(3));
  }
  return { whole: lag.sub(square.inverse().mul(3)).mul(scale), lag: lag.mul(scale) };
}

/** sinh(ν z) / sinh(ν), in a form that cannot overflow. */
const sinhRatio = (nu: Complex, z: number): Complex =>
  nu
    .mul(z - 1)
    .exp()
    .mul(nu.mul(-2 * z).expm1())
    .div(nu.mul(-2).expm1());

/** Responses to an even reaction of 1 A/m3. Profiles are means over equal mesh cells, from collector to separator. */
export interface ElectrodeResponse {
  /** The mean surface stoichiometry less the mean stoichiometry. */
  readonly lag: Complex;
  /** The surface stoichiometry less its mean. */
  readonly spread: Complex[];
  readonly reaction: Complex[];
}

export function electrodeResponse(electrode: Electrode, cells: number, s: Complex): ElectrodeResponse {
  const { thickness, solidConductivity: solid, ionicConductivity: ionic } = electrode;
  const { whole, lag } = particleResponse(electrode, s);
  const impedance = whole.mul(electrode.slope).add(electrode.chargeTransferResistance / electrode.surfaceAreaDensity);
  const nu = impedance
    .inverse()
    .mul(thickness ** 2 * (1 / ionic + 1 / solid))
    .sqrt();
  // The share of the current that is in the electrolyte at z, but for a constant.
  const carried = (z: number): Complex =>
    sinhRatio(nu, z)
      .mul(solid)
      .sub(sinhRatio(nu, 1 - z).mul(ionic))
      .div(solid + ionic);
  const faces = Array.from({ length: cells + 1 }, (_, k) => carried(k / cells));
  const reaction = faces.slice(1).map((face, k) => face.sub(faces[k]).mul(cells));
  return { lag, reaction, spread: reaction.map((local) => local.sub(1).mul(whole)) };
}

/** The change of concentration in each slice, under sources of salt in mol/(m3 s) that add up to nothing. */
export function saltResponse(slices: readonly Slice[], sources: readonly Complex[], s: Complex): Complex[] {
  const halves = slices.map(({ width, diffusivity }) => width / (2 * diffusivity));
  const opening = (k: number): number => (k > 0 && k < slices.length ? 1 / (halves[k - 1] + halves[k]) : 0);
  // The Thomas algorithm: each concentration is its offset plus its share of the next one.
  const rows = [{ offset: Complex.ZERO, share: Complex.ZERO }];
  for (const [k, { width, porosity }] of slices.entries()) {
    const { offset, share } = rows[k];
    const pivot = s
      .mul(porosity * width)
      .add(opening(k) + opening(k + 1))
      .sub(share.mul(opening(k)));
    rows.push({
      offset: sources[k]
        .mul(width)
        .add(offset.mul(opening(k)))
        .div(pivot),
      share: pivot.inverse().mul(opening(k + 1)),
    });
  }
  const changes: Complex[] = [];
  for (const { offset, share } of rows.slice(1).toReversed()) changes.unshift(offset.add(share.mul(changes[0] ?? 0)));
  return changes;
}
