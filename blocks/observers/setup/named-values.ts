import {
  didYouMean,
  InputError,
  isJsonObject,
  type Json,
  type Param,
  parseUnit,
  type Quantity,
  quote,
  readQuantity,
  refuseValue,
} from '../../../core/index.ts';

/** The key of a value that was written without a name. */
export const UNNAMED = '';

interface Given {
  readonly values: readonly number[];
  readonly dimension: Quantity['dimension'];
}

/** The values of a parameter such as `{ "voltage": "2 mV" }`. What the names mean is known only once the model is. */
export class NamedValues {
  constructor(
    private readonly given: ReadonlyMap<string, Given> = new Map(),
    private readonly areDeviations = false,
  ) {}

  get names(): string[] {
    return [...this.given.keys()].filter((name) => name !== UNNAMED);
  }

  count(name: string): number {
    return this.given.get(name)?.values.length ?? 0;
  }

  allowOnly(known: readonly string[]): void {
    const stranger = this.names.find((name) => !known.includes(name));
    if (stranger === undefined) return;
    throw new InputError({
      message: `No value can be given for ${quote(stranger)}.`,
      hint: didYouMean(stranger, known),
    });
  }

  /** One value for each of `units`, if `name` has any. A single value is repeated. */
  get(name: string, units: readonly (string | undefined)[]): number[] | undefined {
    const entry = this.given.get(name);
    if (!entry) return undefined;
    const { values, dimension } = entry;
    const subject = name === UNNAMED ? 'The value' : `The value for ${quote(name)}`;
    if (values.length !== 1 && values.length !== units.length) {
      throw new InputError(`${subject} must be one number or a list of ${units.length}, but has ${values.length}.`);
    }
    const odd = units.find((unit) => unit && dimension?.some((power, i) => power !== parseUnit(unit).dimension[i]));
    if (odd) throw new InputError(`${subject} must be ${odd === '1' ? 'a pure number' : `in ${odd}`}.`);
    if (values.some((value) => (this.areDeviations ? !(value >= 0 && value < Infinity) : Number.isNaN(value)))) {
      throw new InputError(`${subject} must be a ${this.areDeviations ? 'finite number, 0 or above' : 'number'}.`);
    }
    return units.map((_, i) => values[i % values.length]);
  }
}

type Quantities = ReadonlyMap<string, Quantity>;
type NamedParam = Param<Quantities, NamedValues> & Required<Pick<Param<Quantities, NamedValues>, 'toNumeric'>>;

function named(doc: string, areDeviations: boolean): NamedParam {
  const refuseCelsius = (value: Json): Json =>
    areDeviations && /deg ?[CF]|°/.test(JSON.stringify(value))
      ? refuseValue('a difference of temperature in K', value)
      : value;
  return {
    kind: 'json',
    doc,
    default: {},
    read(value, { scope }) {
      const entries = isJsonObject(value) ? Object.entries(value) : [[UNNAMED, value] as const];
      return new Map(entries.map(([name, item]) => [name, readQuantity(refuseCelsius(item), scope)]));
    },
    toNumeric(quantities, context) {
      const given = [...quantities].map(([name, { signal, dimension }]): [string, Given] => [
        name,
        { values: signal.map((expr) => context.number(expr)), dimension },
      ]);
      return new NamedValues(new Map(given), areDeviations);
    },
  };
}

/** A parameter that gives values by name. */
export const namedValues = (doc: string): NamedParam => named(doc, false);

/** A parameter that gives standard deviations by name. */
export const namedDeviations = (doc: string): NamedParam => named(doc, true);
