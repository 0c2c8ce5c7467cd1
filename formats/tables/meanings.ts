import { type DataColumn, type DataTableOptions, findColumn } from '../../core/data-table.ts';
import { InputError, quote } from '../../core/problems.ts';
import { formatDimension, parseUnit, toSI, type Unit } from '../../core/units.ts';
import type { FileColumn } from './columns.ts';
import { hasWord, type Quantity, readHeading, siUnitOf } from './headings.ts';
import { median } from './median.ts';
import { measures, readUnit } from './unit-names.ts';

/** Words of a column that is about the measurement, but is not the measurement. */
const SECONDARY = new RegExp(
  '^(control|ctrl|set(point)?|target|demand|limit|max|min|[vt]m(ax|in)|avg|ave|mean' +
    '|aux|ref|end|start|ocv|anode|cathode|hysteresis|error|estimate|load|charger?)$',
);
const AMBIENT = /^(t?amb(ient)?|t?env(ironment)?|chamber|oven|room)$/;

/** An unplugged sensor reads far outside what any test reaches. */
function isPlausible({ quantity, unit, numbers }: FileColumn): boolean {
  if (quantity !== 'temperature') return true;
  const kelvin = unit ? toSI(median(numbers), unit) : median(numbers) + 273.15;
  return !(kelvin < 150 || kelvin > 1500);
}

function rank(column: FileColumn): number {
  const { isNamed, unit, words, numbers } = column;
  const isLive = numbers.some((value) => value !== 0 && !Number.isNaN(value));
  return (
    4 * Number(isNamed) +
    Number(unit !== undefined) +
    Number(isLive) -
    4 * Number(hasWord(column, SECONDARY)) -
    words.length / 10
  );
}

/** The column that best has each meaning. */
export function findMeanings(columns: readonly FileColumn[], options: DataTableOptions): Map<string, FileColumn> {
  const meanings = new Map<string, FileColumn>();
  if (options.currentColumn) meanings.set('current', findColumn(columns, options.currentColumn));
  if (options.voltageColumn) meanings.set('voltage', findColumn(columns, options.voltageColumn));
  const choose = (meaning: string, fits: (column: FileColumn) => boolean): void => {
    const taken = [...meanings.values()];
    const [best] = columns
      .filter((column) => !taken.includes(column) && fits(column) && isPlausible(column))
      .sort((a, b) => rank(b) - rank(a));
    if (best && !meanings.has(meaning)) meanings.set(meaning, best);
  };
  for (const quantity of ['current', 'voltage', 'power', 'speed'])
    choose(quantity, (column) => column.quantity === quantity);
  choose('temperature', (column) => column.quantity === 'temperature' && !hasWord(column, AMBIENT));
  choose('ambient', (column) => column.quantity === 'temperature' && hasWord(column, AMBIENT));
  for (const [meaning, pattern] of [
    ['cycle', /^(cycle|cyc)( (index|number|count|id|no|c))?$/],
    ['step', /^(step( (index|number|id|no))?|ns)$/],
  ] as const) {
    choose(
      meaning,
      ({ words, quantity, numbers }) => !quantity && pattern.test(words.join(' ')) && numbers.every(Number.isInteger),
    );
  }
  return meanings;
}

/** The columns with the units that the user gave. */
export function withUnits(columns: readonly FileColumn[], options: DataTableOptions): FileColumn[] {
  const meanings = [...findMeanings(columns, options)];
  const named = columns.map((column) => ({ ...column, meaning: meanings.find(([, each]) => each === column)?.[0] }));
  const result = [...columns];
  for (const [wanted, text] of Object.entries(options.units ?? {})) {
    const i = named.indexOf(findColumn(named, wanted));
    const { name, label } = columns[i];
    const heading = readHeading(`${label} [${text}]`);
    result[i] = { ...columns[i], ...heading, name, label, unit: heading.unit ?? parseUnit(text) };
  }
  return result;
}

/** Even a lorry's pack stays below this, so a larger number counts millivolts. */
const MOST_VOLTS = 1600;

function assumedUnit(quantity: Quantity, numbers: Float64Array): string | undefined {
  if (quantity === 'voltage') return median(numbers) > MOST_VOLTS ? 'mV' : 'V';
  if (quantity === 'temperature') return median(numbers) > 200 ? 'K' : 'degC';
  return quantity === 'speed' ? undefined : siUnitOf(quantity);
}

const askForUnit = (message: string): never => {
  throw new InputError({ message, hint: 'Give its unit with the option "units", or write it in the header.' });
};

/** The columns in SI, each with its meaning. */
export function toDataColumns(
  columns: readonly FileColumn[],
  meanings: ReadonlyMap<string, FileColumn>,
  notes: string[],
): DataColumn[] {
  const voltage = meanings.get('voltage');
  const countsMillivolts = voltage && !voltage.unit && assumedUnit('voltage', voltage.numbers) === 'mV';
  return columns.map((column) => {
    const { name, label, position, numbers, unitText } = column;
    const meaning = [...meanings].find(([, each]) => each === column)?.[0];
    const isElectrical = meaning === 'current' || meaning === 'voltage';
    const quantity = isElectrical ? meaning : column.quantity;
    let unit: Unit | undefined = column.unit;
    if (isElectrical && unitText && !measures(unit, siUnitOf(meaning))) {
      askForUnit(`Column ${quote(name)} is in ${quote(unitText)}, which is not known as a unit of ${meaning}.`);
    }
    if (!unit && meaning === 'current' && countsMillivolts) {
      askForUnit(`Column ${quote(name)} has no unit, and could be in A or, like the voltage, in thousandths.`);
    }
    if (!unit && quantity && (quantity === 'temperature' || (meaning && !unitText))) {
      const assumed = assumedUnit(quantity, numbers);
      if (assumed && meaning) notes.push(`Column ${quote(name)} has no unit; it is read in ${assumed}.`);
      unit = assumed ? readUnit(assumed) : undefined;
    }
    if (!unit && meaning && quantity)
      notes.push(`The unit of column ${quote(name)} is not known; its numbers are unchanged.`);
    const known = unit;
    const values = known ? numbers.map((value) => toSI(value, known)) : numbers;
    return { name, label, position, meaning, unit: known && formatDimension(known.dimension), values };
  });
}
