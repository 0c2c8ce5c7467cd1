import type { Table } from '../../cli/linear/tables.ts';
import type { Figure } from '../../formats/plot/index.ts';
import type { Values } from '../../runtime/analysis/subject.ts';
import { showNumber } from '../inspector/values.ts';
import type { Tunable } from '../worker/messages.ts';
import type { Studies, StudyKind } from '../worker/studies.ts';
import type { Form } from './state.ts';

/** What a study shows. */
export interface Report {
  readonly figure: Figure;
  readonly tables: readonly { readonly title: string; readonly table: Table }[];
  readonly remarks: readonly string[];
  /** For export. */
  csv(): Table;
  /** Values that can be written into the diagram. */
  readonly apply?: Values;
}

export interface Field {
  readonly name: string;
  readonly label: string;
  /** What an empty field means. */
  readonly hint?: string;
  /** It is a choice, by value, and the first is the default. */
  readonly options?: Readonly<Record<string, string>>;
}

/** A kind of study, from its form to its report. Another is one more of these, and a case in the worker. */
export interface Study<Kind extends StudyKind> {
  readonly title: string;
  readonly about: string;
  /** A list of parameters stands above the fields. */
  readonly rows?: {
    readonly label: string;
    readonly columns: readonly string[];
    /** First entries for the columns, from the parameter's present value. */
    suggest?(parameter: Tunable): string[];
  };
  readonly fields: readonly Field[];
  /** Gets trimmed fields, and only the rows that have a name. Throws an `InputError` for what it cannot use. */
  optionsOf(form: Form): Studies[Kind]['options'];
  report(result: Studies[Kind]['result']): Report;
}

/** What a field says, or undefined if it is empty. */
export const ifGiven = <T>(text: string | undefined, read: (text: string) => T): T | undefined =>
  text ? read(text) : undefined;

/** A range that is worth a look around a value: by `factor` each way, or less for those that have narrow bounds. */
export function around({ name, value, unit }: Tunable, factor: number): string[] {
  const isFraction = (unit ?? '1') === '1' && value > 0 && value < 1;
  let ends = [value / factor, isFraction ? Math.min(value * factor, (1 + value) / 2) : value * factor];
  if (unit === 'K' && value > 200) ends = [value - 20, value + 20];
  if (value === 0 || /soc$/i.test(name)) ends = [0, 1];
  return ends.sort((a, b) => a - b).map((end) => showNumber(end, unit === 'K' ? 5 : 3));
}
