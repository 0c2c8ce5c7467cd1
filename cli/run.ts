import { basename } from 'node:path';
import type { Command } from 'commander';
import { isJsonObject } from '../core/diagram.ts';
import { InputError, within } from '../core/problems.ts';
import { parseJson } from '../formats/json.ts';
import { createResultWriter, resultFormatOf } from '../formats/results/index.ts';
import { decodeText } from '../formats/text.ts';
import type { RunOptions, SavedState, Simulation } from '../runtime/api.ts';
import type { Channel, Rows } from '../runtime/results.ts';
import { printable, tell } from './failure.ts';
import { type Output, openOutput, readFile, refuseOverwrite, writeFile } from './files.ts';
import { loadProject, type Project } from './load.ts';
import {
  addDiagramOptions,
  addSolverOptions,
  collect,
  type DiagramFlags,
  loadOptionsOf,
  readCount,
  readInterval,
  type SolverFlags,
  solverSettingsOf,
  splitAssignment,
} from './options.ts';
import { streamRun, timeRun } from './stream.ts';
import { formatSummary, type Outcome } from './summary.ts';

interface RunFlags extends DiagramFlags, SolverFlags {
  readonly out?: string;
  readonly plot?: string;
  readonly json?: boolean;
  readonly every?: string;
  readonly record?: readonly string[];
  readonly repeat?: string;
  readonly saveState?: string;
  readonly resume?: string;
}

/** Where a run's rows go. */
interface Sink {
  /** False once nobody reads them. */
  add(rows: Rows): boolean;
  end(outcome: Outcome): void;
}

function resultSink(path: string, channels: readonly Channel[]): Sink {
  const writer = createResultWriter(resultFormatOf(path), channels);
  let output: Output | undefined;
  // Opened late, so that a run which is refused leaves an earlier result as it was.
  const write = (text: string): Output => {
    const header = output ? '' : writer.header;
    output ??= openOutput(path);
    output.write(header + text);
    return output;
  };
  return {
    add: (rows) => !write(writer.rows(rows)).isAbandoned,
    end: (outcome) => write(writer.end(outcome)).close(),
  };
}

async function plotSink(path: string, channels: readonly Channel[], { diagram, file }: Project): Promise<Sink> {
  const plot = new (await import('../formats/plot/index.ts')).TimePlot(channels);
  const title = diagram.name ?? basename(file ?? '', '.json');
  return {
    add(rows) {
      plot.add(rows);
      return true;
    },
    end: () =>
      writeFile(path, plot.svg({ title, subtitle: diagram.cell && `Cell: ${basename(diagram.cell, '.json')}` })),
  };
}

function readState(file: string): SavedState {
  const bytes = readFile(file);
  const state = within({ file }, () => parseJson(decodeText(bytes)));
  if (isJsonObject(state) && typeof state.format === 'number' && typeof state.time === 'number') {
    return state as SavedState;
  }
  throw new InputError({ file, message: 'This is not a saved state.', hint: '--save-state writes one.' });
}

function refuseConflicts({ out, plot, saveState, json }: RunFlags): void {
  if ([out === '-', plot === '-', saveState === '-', json].filter(Boolean).length > 1) {
    throw new InputError('Only one of --json, --out -, --plot - and --save-state - can have standard output.');
  }
  if (plot !== undefined && /\.(png|jpe?g|pdf|gif|webp|csv)$/i.test(plot)) {
    throw new InputError({
      message: `--plot writes SVG, which ${plot} would not suggest.`,
      hint: 'End the name in .svg.',
    });
  }
  if (out !== undefined && /\.(xlsx?|mat|parquet|h5|svg)$/i.test(out)) {
    throw new InputError(`--out writes .csv, .json or .bdf.csv, and cannot write ${out}.`);
  }
}

/** The outcome with the median time of `count` runs, of which it was the first. */
async function timed(first: Outcome, count: number, simulation: Simulation, options: RunOptions): Promise<Outcome> {
  const times = [first.stats.solveMs];
  while (times.length < count && !process.exitCode) {
    const time = await timeRun(simulation, options);
    if (time !== undefined) times.push(time);
  }
  times.sort((a, b) => a - b);
  const solveMs = (times[(times.length - 1) >> 1] + times[times.length >> 1]) / 2;
  return { ...first, stats: { ...first.stats, solveMs } };
}

async function run(source: string, flags: RunFlags): Promise<void> {
  const { out, plot, saveState, resume } = flags;
  refuseConflicts(flags);
  const repeat = readCount('--repeat', flags.repeat ?? '1');
  const options: RunOptions = {
    solver: solverSettingsOf(flags),
    output: flags.every === undefined ? undefined : { every: readInterval('--every', flags.every) },
    from: resume === undefined ? undefined : readState(resume),
  };
  const record = flags.record?.map((text) =>
    text.includes('=') ? splitAssignment('--record', text, 'NAME=SIGNAL') : [text, text],
  );
  const project = await loadProject(source, { ...loadOptionsOf(flags), record: Object.fromEntries(record ?? []) });
  const simulation = project.compile();
  const { channels } = simulation;
  refuseOverwrite([out, plot, saveState], [...project.inputs(), ...(resume ? [resume] : [])]);
  const sinks: Sink[] = [];
  if (out !== undefined) sinks.push(resultSink(out, channels));
  if (plot !== undefined) sinks.push(await plotSink(plot, channels, project));
  for (const note of simulation.notes) tell(`note: ${note}`);
  if (sinks.length > 0 && channels.length === 0)
    tell('warning: Nothing is recorded. Add "record", a scope or --record.');

  const takeRows = (rows: Rows): boolean => sinks.map((sink) => sink.add(rows)).every(Boolean);
  const ending = await streamRun(simulation, options, takeRows);
  if (ending.outcome) {
    const isWhole = ['end', 'limit'].includes(ending.outcome.stop.kind);
    for (const sink of sinks) sink.end(ending.outcome);
    if (saveState !== undefined && !ending.error) writeFile(saveState, `${JSON.stringify(ending.run?.snapshot())}\n`);
    const outcome = isWhole ? await timed(ending.outcome, repeat, simulation, options) : ending.outcome;
    if (flags.json) writeFile('-', `${JSON.stringify(outcome, null, 2)}\n`);
    else if ([out, plot, saveState].includes('-')) tell(formatSummary(outcome, channels));
    else if (!ending.error) writeFile('-', `${printable(formatSummary(outcome, channels))}\n`);
  }
  if (ending.error) throw project.locate(ending.error, options);
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('run a diagram')
    .argument('<diagram>', 'a file, or the name of a bundled example')
    .option('--out <file>', 'write the rows: .csv, .json or .bdf.csv; - is CSV on standard output')
    .option('--plot <file>', 'draw the recorded signals as SVG')
    .option('--json', 'print the summary as JSON');
  addSolverOptions(addDiagramOptions(command))
    .option('--every <time>', "the time between rows, in place of the diagram's output")
    .option('--record <[name=]signal>', 'record one more signal (repeatable)', collect)
    .option('--repeat <n>', 'solve n times, and report the median time')
    .option('--save-state <file>', 'save the state at the end, or at Ctrl-C')
    .option('--resume <file>', 'continue from a saved state')
    .action(run);
}
