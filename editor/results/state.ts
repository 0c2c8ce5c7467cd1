import { create } from 'zustand';
import type { DataTable, DataTableOptions } from '../../core/data-table.ts';
import type { Range } from '../../formats/plot/scale.ts';
import type { Summary } from '../../runtime/results.ts';
import { sameJson, sameSubstance } from '../run/changes.ts';
import type { Traces } from '../run/recorder.ts';
import type { RunRequest, Started } from '../worker/messages.ts';

export interface RunOutcome {
  /** Equal for runs that give the same numbers. */
  readonly id: string;
  readonly request: RunRequest;
  readonly traces: Traces;
  readonly started?: Started;
  readonly summary?: Summary;
  /** Why it ended; undefined while it goes on. */
  readonly ending?: string;
  /** The next run is listed beside it, not in its place. */
  readonly kept: boolean;
}

export interface ListedRun extends RunOutcome {
  readonly number: number;
  /** The user's choice. Without one, a run shows while it is the one before the latest. */
  readonly shown?: boolean;
}

export interface Measurement {
  /** From the document. */
  readonly path: string;
  readonly table: DataTable;
  readonly options: DataTableOptions;
  /** The time in the file that the run's start stands for, in seconds. */
  readonly start: number;
  /** The column that the user chose for a channel, by its index; -1 for none. */
  readonly pairs: ReadonlyMap<string, number>;
}

export interface ResultsState {
  /** The latest first. */
  readonly runs: readonly ListedRun[];
  readonly measurements: readonly Measurement[];
  /** The stretch of time that is zoomed to, in seconds. */
  readonly zoom?: Range;
  /** The time of the profiles; by default, the end. */
  readonly profileTime?: number;
  /** The wide vectors that are drawn as lines, and not as heat maps. */
  readonly lined?: readonly string[];
  /** The `id` of the open tab. */
  readonly view: string;
  /** The channel whose wire was clicked last. */
  readonly highlighted?: string;
  readonly expanded: boolean;
}

const EMPTY: ResultsState = { runs: [], measurements: [], view: 'time', expanded: false };
const MOST_RUNS = 12;
/** Earlier runs give way once together they hold this many numbers. */
const MOST_NUMBERS = 50_000_000;

export const useResults = create<ResultsState>(() => EMPTY);

/** Where the pointer is, in the units of the x axis of the plots that share its `link`. */
export const useCursor = create<{ readonly link?: string; readonly x: number; readonly y?: number }>(() => ({ x: 0 }));

export const clearResults = (): void => useResults.setState(EMPTY, true);

const sizeOf = ({ traces }: RunOutcome): number =>
  Object.values(traces.signals).reduce((sum, { length }) => sum + length, traces.time.length);

const sameNumbers = (a: Float64Array, b: Float64Array | undefined): boolean =>
  a.length === b?.length && a.every((value, i) => Object.is(value, b[i]));

/** A file that may have changed causes a new run, which is no news if it comes out the same. */
function repeats({ request, traces, ending }: RunOutcome, other: RunOutcome | undefined): boolean {
  if (ending === undefined || ending !== other?.ending) return false;
  return (
    sameSubstance(request.diagram, other.request.diagram) &&
    sameJson(request.set, other.request.set) &&
    Object.entries(other.traces.signals).every(([name, signal]) => sameNumbers(signal, traces.signals[name]))
  );
}

export function showRun(outcome: RunOutcome): void {
  useResults.setState(({ runs: listed }) => {
    const runs = listed[0]?.id === outcome.id && repeats(outcome, listed[1]) ? listed.slice(1) : listed;
    const [latest] = runs;
    const isAgain = latest?.id === outcome.id || repeats(outcome, latest);
    const replaces = isAgain || latest?.kept === false;
    const number = (latest?.number ?? 0) + (replaces ? 0 : 1);
    let room = MOST_NUMBERS;
    const earlier = runs.slice(replaces ? 1 : 0, MOST_RUNS - (replaces ? 0 : 1)).filter((run) => {
      room -= sizeOf(run);
      return room >= 0;
    });
    return { runs: [{ ...outcome, number, kept: outcome.kept || (isAgain && latest.kept) }, ...earlier] };
  });
}

export function changeRun(number: number, change: Partial<Pick<ListedRun, 'kept' | 'shown'>>): void {
  useResults.setState(({ runs }) => ({
    runs: runs.map((run) => (run.number === number ? { ...run, ...change } : run)),
  }));
}

export function switchDrawing(channel: string): void {
  useResults.setState(({ lined = [] }) => ({
    lined: lined.includes(channel) ? lined.filter((each) => each !== channel) : [...lined, channel],
  }));
}

export function removeRun(number: number): void {
  useResults.setState(({ runs }) => ({ runs: runs.filter((run) => run.number !== number) }));
}

export const isShown = (run: ListedRun, index: number): boolean => index === 0 || (run.shown ?? index === 1);
