import type { Observable } from 'rxjs';
import type { SolverSettings } from '../../core/diagram.ts';
import { dot } from '../../core/linear-algebra/index.ts';
import { didYouMean, InputError, quote, SolverError } from '../../core/problems.ts';
import type { RunOptions, Simulation } from '../api.ts';
import { compile, inspect } from '../index.ts';
import { type Channel, sensitivityName } from '../results.ts';
import { paced } from './paced.ts';
import { resampler } from './resample.ts';
import { confoundedGroups, largestMagnitude, principalDirections } from './statistics.ts';
import { findParameter, type Subject } from './subject.ts';

/** The run is looked at this many times, evenly spaced. */
const POINTS = 1000;
/** Effects are those of raising a parameter by this share. */
const CHANGE = 0.01;
const DIFFERENCE_STEP = 1e-4;
/** An effect under this share of the signal is rounding. */
const LEAST_EFFECT = 1e-12;

export interface RankingOptions {
  /** By default every tunable number of the diagram, of its own blocks and of its cell. */
  readonly params?: readonly string[];
  /** A recorded signal. By default `voltage`, or else the first. */
  readonly signal?: string;
  readonly solver?: SolverSettings;
}

/** How the signal changes, to first order, when a parameter rises by 1%. */
export interface Effect {
  readonly name: string;
  readonly value: number;
  readonly unit?: string;
  readonly rms: number;
  readonly peak: number;
  /** At each of the ranking's times. */
  readonly change: Float64Array;
}

export interface Ranking {
  readonly signal: string;
  readonly unit?: string;
  readonly time: Float64Array;
  /** The largest first. */
  readonly effects: readonly Effect[];
  /** The cosine between each two `effects`. Near 1 or -1, this run cannot tell the two parameters apart. */
  readonly correlation: readonly (readonly number[])[];
  /** Groups whose effects can all but cancel. They are looked for only among parameters that were named. */
  readonly confounded: readonly (readonly string[])[];
  readonly ineffective: readonly string[];
  /** Those that are 0, so that 1% of them is nothing. */
  readonly zeros: readonly string[];
  readonly warnings: readonly string[];
}

export type RankingEvent =
  | { readonly type: 'progress'; readonly name: string; readonly fraction: number }
  | { readonly type: 'done'; readonly result: Ranking };

export function allParameters({ diagram, environment, set }: Subject, simulation: Simulation): string[] {
  const { blocks } = inspect(diagram, environment, { set });
  const ofBlocks = Object.keys(diagram.blocks).flatMap((block) =>
    Object.keys(blocks.get(block)?.params ?? {}).map((name) => `${block}.${name}`),
  );
  const ofCell = Object.entries(diagram.cell === undefined ? {} : environment.cell(diagram.cell).values)
    .filter(([, { value }]) => typeof value !== 'string' || !value.includes('cell.'))
    .map(([name]) => (findParameter(simulation, `cell.${name}`) ? `cell.${name}` : `cell.${name}.scale`));
  return [...new Set([...Object.keys(diagram.params ?? {}), ...ofBlocks, ...ofCell])].filter((name) => {
    const parameter = findParameter(simulation, name);
    return parameter?.tunable && typeof parameter.value === 'number' && Number.isFinite(parameter.value);
  });
}

function chooseSignal({ channels }: Simulation, wanted: string | undefined): Channel {
  const single = channels.filter(({ width }) => width === 1);
  const channel =
    single.find(({ name }) => name === (wanted ?? 'voltage')) ?? (wanted === undefined ? single[0] : undefined);
  if (channel) return channel;
  const hint = didYouMean(
    wanted ?? '',
    single.map(({ name }) => name),
  );
  throw new InputError({
    message: `The diagram records no single value${wanted ? ` called ${quote(wanted)}` : ''}.`,
    hint,
  });
}

function readParameter(simulation: Simulation, name: string): Pick<Effect, 'name' | 'value' | 'unit'> {
  const { value, unit, tunable } = simulation.parameter(name);
  if (typeof value !== 'number')
    throw new InputError({ param: name, message: 'It is a list, and only single numbers are ranked.' });
  if (!tunable) throw new InputError({ param: name, message: 'It shapes the equations, so it has no derivative.' });
  return { name, value, unit };
}

function* work(subject: Subject, options: RankingOptions): Generator<RankingEvent> {
  const { solver } = options;
  const simulation = compile(subject.diagram, subject.environment, { set: subject.set });
  const { name: signal, unit } = chooseSignal(simulation, options.signal);
  const parameters = [...new Set(options.params ?? allParameters(subject, simulation))].map((name) =>
    readParameter(simulation, name),
  );
  const stop = simulation.solve({ solver }).stop.time;
  const time = Float64Array.from({ length: POINTS }, (_, i) => ((i + 0.5) / POINTS) * stop);
  const sample = (channel: string, more: RunOptions): Float64Array => {
    const result = simulation.solve({ solver: { ...solver, stop }, output: { times: [...time] }, ...more });
    return resampler(result.time, time)(result.signals[channel]);
  };
  const base = sample(signal, {});
  const isExact = simulation.isDifferentiable && (solver?.step ?? subject.diagram.solver?.step) === undefined;
  // One at a time, so that a parameter also acts through those that are worked out from it.
  const changeBy = (name: string, value: number): Float64Array =>
    isExact
      ? sample(sensitivityName(signal, name), { sensitivities: [name] }).map((slope) => CHANGE * value * slope)
      : sample(signal, { set: { [name]: value * (1 - DIFFERENCE_STEP) } }).map(
          (y, i) => (CHANGE * (base[i] - y)) / DIFFERENCE_STEP,
        );

  const effects: Effect[] = [];
  const [ineffective, warnings]: string[][] = [[], []];
  for (const [k, parameter] of parameters.entries()) {
    const { name, value } = parameter;
    if (value === 0) continue;
    yield { type: 'progress', name, fraction: k / parameters.length };
    try {
      const change = changeBy(name, value);
      const peak = largestMagnitude(change);
      if (!Number.isFinite(peak)) warnings.push(`${quote(name)} has no finite derivative.`);
      else if (peak <= LEAST_EFFECT * largestMagnitude(base)) ineffective.push(name);
      else effects.push({ ...parameter, change, peak, rms: Math.sqrt(dot(change, change, POINTS) / POINTS) });
    } catch (error) {
      if (!(error instanceof SolverError || error instanceof InputError)) throw error;
      warnings.push(`${quote(name)} is left out. ${error.message}`);
    }
  }
  effects.sort((a, b) => b.rms - a.rms);
  const correlation = effects.map((a) =>
    effects.map((b) => dot(a.change, b.change, POINTS) / (POINTS * a.rms * b.rms)),
  );
  const groups = options.params ? confoundedGroups(principalDirections(correlation)) : [];
  const confounded = groups.map((group) => group.map((i) => effects[i].name));
  const zeros = parameters.filter(({ value }) => value === 0).map(({ name }) => name);
  yield {
    type: 'done',
    result: { signal, unit, time, effects, correlation, confounded, ineffective, zeros, warnings },
  };
}

/** Ranks parameters by their effect on one signal over a whole run. Unsubscribing cancels it. */
export const rankParameters = (subject: Subject, options: RankingOptions = {}): Observable<RankingEvent> =>
  paced(() => work(subject, options));
