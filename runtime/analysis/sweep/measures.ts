// What a sweep keeps of each run.
import { type Diagram, own } from '../../../core/diagram.ts';
import { didYouMean, InputError, quote } from '../../../core/problems.ts';
import { multiplyUnits } from '../../../core/units.ts';
import type { RunOptions, Simulation } from '../../api.ts';
import type { Channel, Result } from '../../results.ts';
import type { CompiledSimulation } from '../../simulation.ts';
import { attempt } from '../subject.ts';
import type { SweepColumn } from './api.ts';

type Reduction = (values: Float64Array, time: Float64Array) => number;

function integral(values: Float64Array, time: Float64Array): number {
  let total = 0;
  for (let i = 1; i < time.length; i++) total += ((values[i] + values[i - 1]) / 2) * (time[i] - time[i - 1]);
  return total;
}

function mean(values: Float64Array, time: Float64Array): number {
  const duration = time[time.length - 1] - time[0];
  return duration > 0 ? integral(values, time) / duration : values[0];
}

const REDUCTIONS: Readonly<Record<string, Reduction>> = {
  first: (values) => values[0],
  final: (values) => values[values.length - 1],
  min: (values) => values.reduce((a, b) => Math.min(a, b)),
  max: (values) => values.reduce((a, b) => Math.max(a, b)),
  mean,
  rms: (values, time) =>
    Math.sqrt(
      mean(
        values.map((value) => value * value),
        time,
      ),
    ),
  integral,
};

export interface Measure extends SweepColumn {
  /** Undefined for a block's report. */
  readonly signal?: string;
  /** It needs the rows between the first and the last. */
  readonly needsRows?: boolean;
  read(result: Result): number | undefined;
}

function measuresOf({ name: signal, unit, width }: Channel, reduction: string | undefined): Measure[] {
  const how = reduction ?? 'final';
  return Array.from({ length: width }, (_, j) => {
    const element = width === 1 ? signal : `${signal}[${j}]`;
    return {
      name: reduction ? `${reduction}(${element})` : element,
      unit: how === 'integral' ? multiplyUnits(unit, 's') : unit,
      signal,
      needsRows: how !== 'first' && how !== 'final',
      read({ signals, time }) {
        const values = own(signals, signal);
        // A case on another mesh has other elements, which do not belong in these columns.
        if (values?.length !== width * time.length) return undefined;
        return REDUCTIONS[how](width === 1 ? values : values.filter((_, i) => i % width === j), time);
      },
    };
  });
}

function readMeasure(text: string, { channels, compiled }: CompiledSimulation): Measure[] {
  const { reports } = compiled.system;
  const report = reports.find(({ name }) => name === text);
  const recorded = (signal: string): Channel | undefined => channels.find(({ name }) => name === signal);
  if (report && !recorded(text))
    return [{ name: text, unit: report.unit, read: (result) => own(result.reports, text)?.value }];
  const [, reduction, signal = text] = (recorded(text) ? undefined : /^(\w+)\((.+)\)$/.exec(text)) ?? [];
  if (reduction !== undefined && !own(REDUCTIONS, reduction)) {
    throw new InputError({
      message: `There is no measure ${quote(reduction)}.`,
      hint: didYouMean(reduction, Object.keys(REDUCTIONS)),
    });
  }
  const channel = recorded(signal) ?? attempt(() => compiled.system.signal(signal));
  if (!(channel instanceof InputError)) return measuresOf({ ...channel, name: signal }, reduction);
  const hint =
    channel.problems[0].hint ??
    didYouMean(
      signal,
      [...channels, ...reports].map(({ name }) => name),
    );
  throw new InputError({ message: `There is no signal or report ${quote(signal)}.`, hint });
}

export const readMeasures = (results: readonly string[] | undefined, simulation: Simulation): Measure[] =>
  results?.flatMap((text) => readMeasure(text, simulation as CompiledSimulation)) ??
  simulation.channels.flatMap((channel) => measuresOf(channel, undefined));

/** What a run must record for these measures, and no more. */
export function recordingFor(measures: readonly Measure[], diagram: Diagram, { channels }: Simulation): RunOptions {
  const signals = [...new Set(measures.flatMap(({ signal }) => signal ?? []))];
  const areRecorded = signals.every((signal) => channels.some(({ name }) => name === signal));
  const keepsOutput = diagram.output?.times !== undefined || measures.some(({ needsRows }) => needsRows);
  return {
    record: areRecorded
      ? undefined
      : Object.fromEntries(signals.map((signal) => [signal, own(diagram.record, signal) ?? signal])),
    output: keepsOutput ? undefined : { times: [] },
  };
}
