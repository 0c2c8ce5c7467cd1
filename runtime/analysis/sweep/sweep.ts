import type { Observable } from 'rxjs';
import type { Json } from '../../../core/diagram.ts';
import { describeProblem, InputError, SolverError } from '../../../core/problems.ts';
import type { RunOptions, Simulation } from '../../api.ts';
import type { CompiledSimulation } from '../../simulation.ts';
import { paced } from '../paced.ts';
import { attempt, findParameter, numbersIn, type Subject, type Variant, Variants } from '../subject.ts';
import type { SweepColumn, SweepEvent, SweepOptions, SweepRow } from './api.ts';
import { type Cases, listCases } from './cases.ts';
import { type Measure, readMeasures, recordingFor } from './measures.ts';

const STOP_COLUMNS: readonly SweepColumn[] = [
  { name: 'stop.time', unit: 's' },
  { name: 'stop.kind' },
  { name: 'stop.reason' },
];
/** If none of so many cases, from across the sweep, can be compiled, the fault is the sweep's own. */
const TRIAL_CASES = 25;

function toField(value: Json, { unit }: SweepColumn): number | string {
  const numbers = typeof value === 'string' ? numbersIn(value, unit) : undefined;
  if (numbers?.length === 1 && Number.isFinite(numbers[0])) return numbers[0];
  return typeof value === 'number' || typeof value === 'string' ? value : JSON.stringify(value);
}

/** A sweep that is checked and compiled, and can run any of its cases. */
export class Sweep {
  readonly count: number;
  readonly columns: readonly SweepColumn[];
  readonly notes: readonly string[];
  private readonly cases: Cases;
  private readonly variants: Variants;
  private readonly measures: readonly Measure[];
  private readonly runOptions: RunOptions;

  constructor(
    subject: Subject,
    private readonly options: SweepOptions,
  ) {
    this.variants = new Variants(subject);
    const simulation = this.compileAny(listCases(options));
    const varied = options.vary.map(({ name }) => ({ name, unit: findParameter(simulation, name)?.unit }));
    this.cases = listCases(
      options,
      varied.map(({ unit }) => unit),
    );
    // Faulty settings are the sweep's fault, and not each case's.
    (simulation as CompiledSimulation).compiled.settingsFor({ solver: options.solver }, new Map());
    this.count = this.cases.count;
    this.notes = simulation.notes;
    this.measures = readMeasures(options.results, simulation);
    this.runOptions = { ...recordingFor(this.measures, subject.diagram, simulation), solver: options.solver };
    this.columns = [...varied, ...this.measures.map(({ name, unit }) => ({ name, unit })), ...STOP_COLUMNS];
  }

  run(index: number): SweepRow {
    const values = this.cases.valuesOf(index);
    try {
      const { simulation, set } = this.variantFor(values);
      const result = simulation.solve({ ...this.runOptions, set });
      const { time, kind, reason } = result.stop;
      const measured = this.measures
        .map(({ read }) => read(result))
        .map((value) => (Number.isFinite(value) ? (value as number) : null));
      return [...this.fieldsOf(values), ...measured, time, kind, reason];
    } catch (error) {
      if (error instanceof SolverError) return this.fail(index, describeProblem(error.problem), error.time);
      if (error instanceof InputError) return this.fail(index, error.message.replaceAll('\n', ' '));
      throw error;
    }
  }

  /** The row of a case that has failed. */
  fail(index: number, reason: string, time: number | null = null): SweepRow {
    return [...this.fieldsOf(this.cases.valuesOf(index)), ...this.measures.map(() => null), time, 'failure', reason];
  }

  private fieldsOf(values: readonly Json[]): SweepRow {
    return values.map((value, k) => toField(value, this.columns[k]));
  }

  private variantFor(values: readonly Json[]): Variant {
    const entries = this.options.vary.map(({ name }, k) => [name, values[k]] as const);
    const isCell = ([name, value]: readonly [string, Json]): boolean => name === 'cell' && typeof value === 'string';
    return this.variants.with(
      Object.fromEntries(entries.filter((entry) => !isCell(entry))),
      entries.find(isCell)?.[1] as string | undefined,
    );
  }

  private compileAny({ count, valuesOf }: Cases): Simulation {
    const trials = Math.min(count, TRIAL_CASES);
    for (let k = 0; k < trials; k++) {
      const variant = attempt(() => this.variantFor(valuesOf(k && Math.round((k * (count - 1)) / (trials - 1)))));
      if (!(variant instanceof InputError)) return variant.simulation;
    }
    return this.variantFor(valuesOf(0)).simulation;
  }
}

/** Runs a sweep's cases one after another, on this thread. Unsubscribing cancels it. */
export const sweep = (subject: Subject, options: SweepOptions): Observable<SweepEvent> =>
  paced(function* (): Generator<SweepEvent> {
    const study = new Sweep(subject, options);
    yield { type: 'start', columns: study.columns, count: study.count };
    for (let index = 0; index < study.count; index++) yield { type: 'row', index, row: study.run(index) };
  });
