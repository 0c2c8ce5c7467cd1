import type { Diagram, Json } from '../../core/diagram.ts';
import type { Environment } from '../../core/environment.ts';
import { BUILT_IN_SCOPE } from '../../core/expression/scope.ts';
import { readQuantity, refuseValue } from '../../core/params.ts';
import { InputError } from '../../core/problems.ts';
import type { ParameterInfo, Simulation } from '../api.ts';
import { compile } from '../index.ts';

/** A number in SI, or a quantity such as `5 mOhm`. */
export type Amount = number | string;

/** Values by name, as `set` takes them. */
export type Values = Readonly<Record<string, Json>>;

/** What a study is about: a diagram, with any values that were changed from outside. */
export interface Subject {
  readonly diagram: Diagram;
  readonly environment: Environment;
  readonly set?: Values;
}

/** The result of `work`, or the input error that it throws. */
export function attempt<T>(work: () => T): T | InputError {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

export function readAmount(amount: Amount, unit?: string): number {
  const { signal } = readQuantity(amount, BUILT_IN_SCOPE, unit);
  return signal.length === 1 && Number.isFinite(signal[0])
    ? (signal[0] as number)
    : refuseValue('a finite number', amount);
}

/** The numbers of a value that is made of nothing else: a number, a quantity, or a list of them. */
export function numbersIn(value: Json, unit?: string): number[] | undefined {
  const quantity = attempt(() => readQuantity(value, BUILT_IN_SCOPE, unit));
  return quantity instanceof InputError ? undefined : (quantity.signal as number[]);
}

export function findParameter(simulation: Simulation, name: string): ParameterInfo | undefined {
  const found = attempt(() => simulation.parameter(name));
  return found instanceof InputError ? undefined : found;
}

/** A compiled diagram, and the values that are left to give to its runs. */
export interface Variant {
  readonly simulation: Simulation;
  readonly set: Values;
}

const KEPT_VARIANTS = 16;

/**
 * Compiles a subject once for each combination of the values that shape its equations. What is compiled depends on
 * those values alone, and never on what was asked for earlier, so neither do the results.
 */
export class Variants {
  private readonly kept = new Map<string, Simulation | InputError>();

  constructor(private readonly subject: Subject) {}

  /** `cell` is in place of the diagram's. */
  with(values: Values, cell?: string): Variant {
    const entries = Object.entries(values);
    let tuned = entries.filter(([, value]) => numbersIn(value));
    for (;;) {
      const compiled = this.compile(Object.fromEntries(entries.filter((entry) => !tuned.includes(entry))), cell);
      if (compiled instanceof InputError) {
        if (tuned.length === 0) throw compiled;
        // The diagram may not be whole without them.
        tuned = [];
        continue;
      }
      const tunable = tuned.filter(([name, value]) => {
        const parameter = findParameter(compiled, name);
        return parameter?.tunable && [parameter.value].flat().length === numbersIn(value)?.length;
      });
      if (tunable.length === tuned.length) return { simulation: compiled, set: Object.fromEntries(tuned) };
      tuned = tunable;
    }
  }

  private compile(shaping: Values, cell: string | undefined): Simulation | InputError {
    const { diagram, environment, set } = this.subject;
    const key = JSON.stringify([shaping, cell]);
    const compiled =
      this.kept.get(key) ??
      attempt(() => compile(cell ? { ...diagram, cell } : diagram, environment, { set: { ...set, ...shaping } }));
    this.kept.delete(key);
    this.kept.set(key, compiled);
    if (this.kept.size > KEPT_VARIANTS) this.kept.delete(this.kept.keys().next().value as string);
    return compiled;
  }
}
