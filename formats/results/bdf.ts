// The Battery Data Format of the Battery Data Alliance, ontology 1.3.0. Its positive current charges the cell.
import { InputError } from '../../core/problems.ts';
import { type Channel, type Column, columnsOf, rowLength } from '../recording.ts';
import { type CsvColumn, columnWriter } from './csv.ts';
import type { ResultWriter } from './writer.ts';

interface Term {
  /** The channel that it is taken from. */
  readonly name: string;
  readonly unit: string;
  readonly heading: string;
  readonly required?: boolean;
  readonly convert?: (value: number) => number;
}

const negate = (value: number): number => -value;
// Rounded, or 298.15 K would be written as 24.999999999999943.
const toCelsius = (kelvin: number): number => Math.round((kelvin - 273.15) * 1e10) / 1e10;

const TERMS: readonly Term[] = [
  { name: 'voltage', unit: 'V', heading: 'Voltage / V', required: true },
  { name: 'current', unit: 'A', heading: 'Current / A', required: true, convert: negate },
  { name: 'power', unit: 'W', heading: 'Power / W', convert: negate },
  { name: 'cycle', unit: '1', heading: 'Cycle Count / 1' },
  { name: 'step', unit: '1', heading: 'Step ID' },
  { name: 'ambient', unit: 'K', heading: 'Ambient Temperature / degC', convert: toCelsius },
  { name: 'temperature', unit: 'K', heading: 'Surface Temperature / degC', convert: toCelsius },
  ...[1, 2, 3, 4, 5].map((n) => ({
    name: `temperature${n}`,
    unit: 'K',
    heading: `Temperature T${n} / degC`,
    convert: toCelsius,
  })),
];

function columnFor({ name, unit, required }: Term, columns: readonly Column[]): Column | undefined {
  const named = columns.find((column) => column.name.toLowerCase() === name && (column.unit ?? unit) === unit);
  if (named || !required) return named;
  const inUnit = columns.filter((column) => column.unit === unit);
  if (inUnit.length === 1) return inUnit[0];
  throw new InputError({
    message: `Battery Data Format needs the cell's ${name}, and ${inUnit.length || 'no'} recorded signals are in ${unit}.`,
    hint: `Record it under the name "${name}", or write plain CSV.`,
  });
}

/** Signals that the format has no term for follow its own columns, unchanged, as `name / unit`. */
export function bdfWriter(channels: readonly Channel[]): ResultWriter {
  const columns = columnsOf(channels);
  const standard: CsvColumn[] = TERMS.flatMap((term) => {
    const column = columnFor(term, columns);
    return column ? [{ ...term, offset: column.offset }] : [];
  });
  const others = columns
    .filter((column) => !standard.some(({ offset }) => offset === column.offset))
    .map(({ name, unit, offset }) => ({ heading: unit ? `${name} / ${unit}` : name, offset }));
  return columnWriter([{ heading: 'Test Time / s', offset: 0 }, ...standard, ...others], rowLength(channels));
}
