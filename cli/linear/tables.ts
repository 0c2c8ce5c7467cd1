// Linear results as rows, for the commands and the editor.
import { magnitudeOf, phaseOf } from '../../formats/plot/frequency.ts';
import { csvField, csvHeading } from '../../formats/results/index.ts';
import type { Complex, Linearization, Spectrum } from '../../runtime/analysis/linear/api.ts';
import { formatNumber, formatValue } from '../summary.ts';

/** Its first row has the headings. */
export type Table = readonly (readonly (string | number)[])[];

export type Measured = Spectrum & { readonly soc?: number };

const csvCell = (field: string | number): string =>
  typeof field === 'string' ? csvField(field) : Number.isNaN(field) ? '' : `${field}`;

export const csvText = (table: Table): string => table.map((row) => `${row.map(csvCell).join(',')}\n`).join('');

export function spectraTable(spectra: readonly Measured[]): Table {
  const headings = ['frequency [Hz]', 'real [Ohm]', 'imaginary [Ohm]', 'magnitude [Ohm]', 'phase [deg]'];
  const rows = spectra.flatMap((spectrum) => {
    const { frequencies, real, imaginary, soc } = spectrum;
    const columns = [frequencies, real, imaginary, magnitudeOf(spectrum), phaseOf(spectrum)];
    return frequencies.map((_, i) => [...columns.map((column) => column[i]), ...(soc === undefined ? [] : [soc])]);
  });
  return [spectra[0].soc === undefined ? headings : [...headings, 'soc'], ...rows];
}

export function bodeTable({ frequencies, responses }: Linearization): Table {
  const headings = responses.flatMap(({ input, output, unit }) => [
    csvHeading(`gain ${output}/${input}`, unit),
    `phase ${output}/${input} [deg]`,
  ]);
  const columns = responses.flatMap((response) => [magnitudeOf(response), phaseOf(response)]);
  return [
    ['frequency [Hz]', ...headings],
    ...frequencies.map((each, i) => [each, ...columns.map((column) => column[i])]),
  ];
}

export function poleRow({ real, imaginary }: Complex): string[] {
  const size = Math.hypot(real, imaginary);
  const value = `${formatNumber(real)}${imaginary === 0 ? '' : ` ± ${formatNumber(imaginary)}j`}`;
  const meaning =
    imaginary !== 0
      ? `${formatNumber(size / (2 * Math.PI))} Hz, damping ratio ${formatNumber(-real / size)}`
      : real === 0
        ? 'an integrator'
        : `time constant ${formatValue(1 / size, 's')}`;
  return [value, real > 0 ? `${meaning}; unstable` : meaning];
}
