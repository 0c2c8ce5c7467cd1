import { axisLabel, displayUnit } from './display-units.ts';
import { type Figure, type Panel, SERIES_COLOURS, type Series } from './figure.ts';
import { extent } from './scale.ts';

/** Complex values at frequencies in hertz. */
export interface FrequencyCurve {
  readonly name?: string;
  readonly frequencies: readonly number[];
  readonly real: readonly number[];
  readonly imaginary: readonly number[];
}

type Parts = Pick<FrequencyCurve, 'real' | 'imaginary'>;

export const magnitudeOf = ({ real, imaginary }: Parts): number[] =>
  real.map((part, i) => Math.hypot(part, imaginary[i]));

/** In degrees, with no jumps of a whole turn. */
export function phaseOf({ real, imaginary }: Parts): number[] {
  // It starts from -210 to 150: two integrators or a negative gain are far more usual than such a lead.
  let last = -30;
  return real.map((part, i) => {
    const angle = (180 / Math.PI) * Math.atan2(imaginary[i], part);
    if (Number.isNaN(angle)) return angle;
    last = angle + 360 * Math.round((last - angle) / 360);
    return last;
  });
}

function magnitudeAndPhase(
  curves: readonly FrequencyCurve[],
  label: string,
  convert: (magnitude: number) => number,
): Panel[] {
  const x = { label: 'frequency [Hz]', log: true };
  const lines = (of: (curve: FrequencyCurve) => number[]): Series[] =>
    curves.map((curve) => ({ name: curve.name, x: curve.frequencies, y: of(curve) }));
  return [
    { x, y: { label }, series: lines((curve) => magnitudeOf(curve).map(convert)) },
    { x, y: { label: 'phase [°]' }, series: lines(phaseOf).map((line) => ({ ...line, name: undefined })) },
  ];
}

export interface FrequencyResponses {
  readonly frequencies: readonly number[];
  readonly responses: readonly (Parts & { readonly input: string; readonly output: string })[];
}

/** Gains are of SI values. An output that an input does not reach is left out, and so is all past the last colour. */
export function bodeFigure({ frequencies, responses }: FrequencyResponses): Figure {
  const curves = responses
    .filter((response) => magnitudeOf(response).some((gain) => gain > 0))
    .map((response) => ({ ...response, frequencies, name: `${response.input} → ${response.output}` }));
  const shown = curves.slice(0, SERIES_COLOURS.length);
  return {
    subtitle: shown.length < curves.length ? `The first ${shown.length} of ${curves.length} responses` : undefined,
    panels: magnitudeAndPhase(shown, 'gain [dB]', (gain) => 20 * Math.log10(gain)),
  };
}

/** A Nyquist plot, upside down as electrochemists draw it, and under it the magnitude and phase. */
export function impedanceFigure(spectra: readonly FrequencyCurve[]): Figure {
  const unit = displayUnit('Ohm', extent(spectra.map(magnitudeOf))?.[0] ?? 0);
  const series = spectra.flatMap(({ name, frequencies, real, imaginary }, i): Series[] => {
    const [x, y] = [real.map(unit.convert), imaginary.map((part) => -unit.convert(part))];
    const colour = SERIES_COLOURS[i % SERIES_COLOURS.length];
    const atDecades = (_: number, k: number): boolean =>
      Math.abs(Math.log10(frequencies[k]) - Math.round(Math.log10(frequencies[k]))) < 1e-9;
    return [
      { name, x, y, colour, places: frequencies.map((each) => `${Number(each.toPrecision(3))} Hz`) },
      { x: x.filter(atDecades), y: y.filter(atDecades), colour, style: 'points' },
    ];
  });
  const nyquist = {
    x: { label: axisLabel('Re Z', unit) },
    y: { label: axisLabel('−Im Z', unit) },
    series,
    equalAxes: true,
  };
  const unnamed = spectra.map((spectrum) => ({ ...spectrum, name: undefined }));
  const others = magnitudeAndPhase(unnamed, axisLabel('|Z|', unit), unit.convert).map((panel) => ({
    ...panel,
    height: 0.7,
  }));
  return { subtitle: 'A dot marks each whole decade of frequency', panels: [{ ...nyquist, height: 1.8 }, ...others] };
}
