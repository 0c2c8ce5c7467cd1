import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError, quote } from '../../core/problems.ts';
import type { FitData, FitOptions, FitSignal, FitStage, FreeParameter } from '../../runtime/analysis/fit/api.ts';
import type { SearchMethod } from '../../runtime/analysis/search/search.ts';
import { readAmount, splitList } from '../forms.ts';
import { addTableOptions, readTableFile, type TableFlags } from '../import.ts';
import {
  addDiagramOptions,
  addSolverOptions,
  collect,
  type DiagramFlags,
  readCount,
  readNumber,
  readSeed,
  readValue,
  type SolverFlags,
  solverSettingsOf,
  splitAssignment,
} from '../options.ts';

/** A data file, with the options that follow it. */
export interface DataFlags {
  readonly file: string;
  readonly validate: boolean;
  readonly with: string[];
  readonly at: string[];
  window?: string;
  split?: string;
}

export interface FitFlags
  extends DiagramFlags,
    SolverFlags,
    TableFlags,
    Pick<FitOptions, 'drive' | 'interpolation' | 'skipEdges' | 'selection'> {
  readonly free?: readonly string[];
  readonly freeEach?: readonly string[];
  readonly over?: string;
  readonly signal?: readonly string[];
  readonly noise?: readonly string[];
  readonly stage?: readonly string[];
  readonly method?: string;
  readonly seed?: string;
  readonly iterations?: string;
  readonly population?: string;
  readonly crossover?: string;
  readonly mutation?: string;
  readonly json?: boolean;
  readonly out?: string;
  readonly plot?: string;
  readonly saveCell?: string;
}

/** Gives the list that the data files will be gathered in, since their options depend on their order. */
export function addFitOptions(command: Command): DataFlags[] {
  const files: DataFlags[] = [];
  const latest = (flag: string): DataFlags => {
    if (files.length === 0)
      throw new InputError(`${flag} is about the --data or --validate before it, and there is none.`);
    return files[files.length - 1];
  };
  const add = (validate: boolean) => (file: string) => files.push({ file, validate, with: [], at: [] });
  command
    .optionsGroup('Data:')
    .option('--data <file>', 'measurements to fit (repeatable)', add(false))
    .option('--validate <file>', 'measurements that only judge the result (repeatable)', add(true))
    .option('--with <name=value>', 'for the file before: set a parameter (repeatable)', (text) =>
      latest('--with').with.push(text),
    )
    .option('--at <name=value>', 'for the file before: a condition for --over (repeatable)', (text) =>
      latest('--at').at.push(text),
    )
    .option('--window <from:to>', 'for the file before: compare only between these times', (window) =>
      Object.assign(latest('--window'), { window }),
    )
    .option('--split <column>', 'for the file before: a run for each value of this column', (split) =>
      Object.assign(latest('--split'), { split }),
    )
    .option(
      '--signal <name[=column]>',
      'compare this recorded signal; by default, all that have a column (repeatable)',
      collect,
    )
    .option('--noise <signal=amount>', "weigh a signal's errors against this, not its spread (repeatable)", collect)
    .option('--drive <block.port>', "the output that the data's current replaces, if it is not found")
    .option('--no-drive', "run the diagram as drawn, without the data's current")
    .addOption(new Option('--interpolation <kind>', 'of the current between rows').choices(['linear', 'hold']))
    .option('--skip-edges', 'leave out the row on each side of a step in the current')
    .optionsGroup('Search:')
    .option('--free <name=low:high[:log|linear]>', 'a parameter to fit, and its bounds (repeatable)', collect)
    .option(
      '--free-each <name=low:high[:log|linear]>',
      'one that takes a value for each condition (repeatable)',
      collect,
    )
    .option('--over <name[,name]>', 'the conditions that --free-each makes a table or an Arrhenius law of')
    .option(
      '--stage <names[@signals,files]>',
      'fit these parameters, or all, to these signals and files (repeatable)',
      collect,
    )
    .option('--method <list>', 'lm (the default), swarm or genetic, or several in turn, as in swarm,lm')
    .option('--seed <n>', 'for the random numbers')
    .option('--iterations <n>', 'the most iterations or generations')
    .option('--population <n>', 'the size of a swarm or a generation')
    .option('--crossover <chance>', 'genetic: that a pair is crossed')
    .option('--mutation <chance>', 'genetic: that a bit flips')
    .addOption(new Option('--selection <kind>', 'genetic: how parents are chosen').choices(['tournament', 'roulette']))
    .optionsGroup('Results:')
    .option('--json', 'print the result as JSON')
    .option('--out <file>', 'write the measured and simulated values as CSV')
    .option('--plot <file>', 'draw the fit and its residuals as SVG')
    .option('--save-cell <file>', 'write the fitted cell as BPX');
  addSolverOptions(addDiagramOptions(command.optionsGroup('Diagram:')), { stop: false });
  addTableOptions(command.optionsGroup('Reading the data:'));
  return files;
}

function readFree(flag: string, text: string): FreeParameter {
  const form = 'NAME=LOW:HIGH, and then perhaps :log or :linear';
  const [name, bounds] = splitAssignment(flag, text, form);
  const [low, high, scale, ...rest] = splitList(bounds, ':');
  if (!low || !high || rest.length > 0 || (scale !== undefined && scale !== 'log' && scale !== 'linear')) {
    throw new InputError(`${flag} takes ${form}, not ${quote(text)}.`);
  }
  return { name, low: readAmount(low), high: readAmount(high), scale, each: flag === '--free-each' };
}

function readData(data: DataFlags, all: readonly DataFlags[], flags: TableFlags): FitData {
  const { file, validate, window = ':', split } = data;
  const ends = splitList(window, ':').map((end) => (end === '' ? undefined : readAmount(end)));
  if (ends.length !== 2)
    throw new InputError(`--window takes FROM:TO, where either may be left out, not ${quote(window)}.`);
  const assigned = <T>(flag: string, texts: readonly string[], read: (text: string) => T): Record<string, T> =>
    Object.fromEntries(texts.map((text) => splitAssignment(flag, text)).map(([name, value]) => [name, read(value)]));
  const namesakes = all.filter((other) => basename(other.file) === basename(file));
  const repeats = namesakes.filter((other) => other.file === file);
  const name = `${namesakes.length > repeats.length ? file : basename(file)}${repeats.length > 1 ? `#${repeats.indexOf(data) + 1}` : ''}`;
  const [set, conditions] = [assigned('--with', data.with, readValue), assigned('--at', data.at, readAmount)];
  return { name, table: readTableFile(file, flags), set, conditions, from: ends[0], to: ends[1], split, validate };
}

function readSignals({ signal = [], noise = [] }: FitFlags): FitSignal[] | undefined {
  const signals = new Map<string, FitSignal>();
  for (const text of signal) {
    const [name, column] = text.includes('=') ? splitAssignment('--signal', text, 'NAME=COLUMN') : [text];
    signals.set(name, { name, column });
  }
  for (const text of noise) {
    const [name, amount] = splitAssignment('--noise', text, 'SIGNAL=AMOUNT');
    signals.set(name, { ...signals.get(name), name, noise: readAmount(amount) });
  }
  return signals.size > 0 ? [...signals.values()] : undefined;
}

function readStage(text: string, data: readonly FitData[]): FitStage {
  const at = text.includes('@') ? text.indexOf('@') : text.length;
  const [free, targets] = [text.slice(0, at), text.slice(at + 1)].map((list) => splitList(list, ',').filter(Boolean));
  const dataCalled = (target: string): string | undefined =>
    [target, basename(target)].find((wanted) => data.some(({ name }) => name === wanted));
  const some = (names: string[]): string[] | undefined => (names.length > 0 ? names : undefined);
  return {
    free: free.join() === 'all' ? undefined : some(free),
    signals: some(targets.filter((target) => !dataCalled(target))),
    data: some(targets.flatMap((target) => dataCalled(target) ?? [])),
  };
}

export function fitOptionsOf(flags: FitFlags, files: readonly DataFlags[]): FitOptions {
  const { drive, interpolation, skipEdges, selection } = flags;
  const free = [
    ...(flags.free ?? []).map((text) => readFree('--free', text)),
    ...(flags.freeEach ?? []).map((text) => readFree('--free-each', text)),
  ];
  if (files.length === 0)
    throw new InputError({ message: 'There is no data to fit.', hint: 'Name a file with --data.' });
  if (free.length === 0) throw new InputError({ message: 'No parameter is free.', hint: 'Add --free NAME=LOW:HIGH.' });
  const data = files.map((file) => readData(file, files, flags));
  const count = (name: 'iterations' | 'population'): number | undefined =>
    flags[name] === undefined ? undefined : readCount(`--${name}`, flags[name]);
  const chance = (name: 'crossover' | 'mutation'): number | undefined =>
    flags[name] === undefined
      ? undefined
      : readNumber(`--${name}`, flags[name], 'a number from 0 to 1', (x) => x >= 0 && x <= 1);
  return {
    data,
    free,
    signals: readSignals(flags),
    stages: flags.stage?.map((text) => readStage(text, data)),
    over: flags.over === undefined ? undefined : splitList(flags.over, ','),
    method: splitList(flags.method ?? 'lm', ',') as SearchMethod[],
    seed: readSeed(flags.seed),
    iterations: count('iterations'),
    population: count('population'),
    crossover: chance('crossover'),
    mutation: chance('mutation'),
    solver: solverSettingsOf(flags),
    selection,
    drive,
    interpolation,
    skipEdges,
  };
}
