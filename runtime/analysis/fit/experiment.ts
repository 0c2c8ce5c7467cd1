import { own } from '../../../core/diagram.ts';
import { InputError, quote, SolverError, within } from '../../../core/problems.ts';
import type { RunOptions } from '../../api.ts';
import { isDue } from '../../clock.ts';
import { type Stop, sensitivityName } from '../../results.ts';
import { resampler } from '../resample.ts';
import { type Subject, type Values, type Variant, Variants } from '../subject.ts';
import type { FitOptions } from './api.ts';
import { driveWith, findDrive } from './drive.ts';
import { currentOf, type Part, type Series, selectSeries } from './measurements.ts';
import { type Piece, simplify } from './waveform.ts';

/** What a run gives at the rows of each series. */
export interface Prediction {
  readonly values: readonly Float64Array[];
  /** For each series, the derivative by each of the parameters that were asked for. */
  readonly slopes: readonly (readonly Float64Array[])[];
  /** Set if the run ended before the data did. Its last values then stand for the rest. */
  readonly earlyStop?: Stop;
}

/** One piece of data, with the compiled diagram that plays it. */
export class Experiment {
  readonly series: readonly Series[];
  /** False where derivatives must be taken by differences. */
  readonly hasExactSlopes: boolean;
  private readonly options: RunOptions;
  private readonly end: number;

  constructor(
    readonly part: Part,
    readonly variant: Variant,
    /** The output that the data's current stands in for. */
    readonly drive: string | undefined,
    { diagram }: Subject,
    { signals, skipEdges, solver }: FitOptions,
  ) {
    const { channels, isDifferentiable } = variant.simulation;
    const selection = { signals, skipEdges, isDriven: drive !== undefined };
    this.series = within({ file: part.name }, () => selectSeries(part, channels, selection));
    const times = [...new Set(this.series.flatMap(({ time }) => [...time]))].sort((a, b) => a - b);
    this.end = times[times.length - 1];
    const paths = this.series.map(({ signal }) => [signal, own(diagram.record, signal)]);
    const record = paths.every(([, path]) => path) ? Object.fromEntries(paths) : undefined;
    this.options = { solver: { ...solver, stop: this.end }, output: { times }, record };
    // A fixed step is part of the model, and sensitivities would replace it.
    this.hasExactSlopes = isDifferentiable && (solver?.step ?? diagram.solver?.step) === undefined;
  }

  /** Throws a `SolverError` or an `InputError` for values that cannot be solved. */
  predict(values: Values, by: readonly string[] = []): Prediction {
    const { simulation, set } = this.variant;
    const { time, signals, stop } = simulation.solve({
      ...this.options,
      set: { ...set, ...values },
      sensitivities: by,
    });
    const readers = this.series.map((series) => resampler(time, series.time, series.isBefore));
    const predicted = this.series.map(({ signal }, k) => readers[k](signals[signal]));
    const bad = this.series.find((_, k) => !predicted[k].every(Number.isFinite));
    if (bad) throw new SolverError(stop.time, { message: `${quote(bad.signal)} is not a finite number.` });
    const slopes = this.series.map(({ signal }, k) =>
      by.map((name) =>
        readers[k](signals[sensitivityName(signal, name)]).map((slope) => (Number.isFinite(slope) ? slope : 0)),
      ),
    );
    return { values: predicted, slopes, earlyStop: isDue(this.end, stop.time) ? undefined : stop };
  }
}

function waveformOf({ table, name }: Part, { interpolation }: FitOptions): Piece[] | undefined {
  const current = currentOf(table)?.values;
  if (!current) return undefined;
  const hasValue = (_: number, row: number): boolean => Number.isFinite(current[row]);
  const [time, value] = [table.time.filter(hasValue), current.filter(hasValue)];
  if (time.length === 0) throw new InputError({ file: name, message: 'The column of current has no numbers.' });
  return simplify(time, value, interpolation);
}

/** They share what is compiled, but for those whose own values shape the equations. */
export function openExperiments(subject: Subject, parts: readonly Part[], options: FitOptions): Experiment[] {
  const port = options.drive === false ? undefined : findDrive(subject.diagram, options.drive);
  const currents = parts.map((part) => (port === undefined ? undefined : waveformOf(part, options)));
  const driven =
    port === undefined
      ? undefined
      : driveWith(
          subject,
          port,
          currents.filter((current) => current !== undefined),
        );
  const [asDrawn, asDriven] = [new Variants(subject), new Variants(driven ?? subject)];
  return parts.map((part, k) =>
    driven && currents[k]
      ? new Experiment(part, asDriven.with({ ...part.set, ...driven.play(currents[k]) }), port, driven, options)
      : new Experiment(part, asDrawn.with(part.set ?? {}), undefined, subject, options),
  );
}
