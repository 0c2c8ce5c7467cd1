import { basename } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../core/problems.ts';
import { axisLabel, displayUnit, renderFigure, SERIES_COLOURS, timeUnit } from '../formats/plot/index.ts';
import { type Ranking, rankParameters } from '../runtime/analysis/ranking.ts';
import { printable, tell } from './failure.ts';
import { refuseOverwrite, writeFile } from './files.ts';
import { describeConfounded, formatError, roughly, unitText } from './fit/report.ts';
import { follow } from './follow.ts';
import { splitList } from './forms.ts';
import { loadProject } from './load.ts';
import {
  addDiagramOptions,
  addSolverOptions,
  collect,
  type DiagramFlags,
  loadOptionsOf,
  type SolverFlags,
  solverSettingsOf,
} from './options.ts';
import { alignColumns } from './summary.ts';

interface SensitivityFlags extends DiagramFlags, SolverFlags {
  readonly param?: readonly string[];
  readonly signal?: string;
  readonly json?: boolean;
  readonly plot?: string;
}

/** A wider table would not fit a terminal. `--json` has all of it. */
const MOST_CORRELATED = 12;

function formatRanking({ signal, unit, effects, correlation, confounded, ineffective, zeros }: Ranking): string {
  const rows = effects.map((effect, k) => [
    `${k + 1}`,
    effect.name,
    `${roughly(effect.value)} ${unitText(effect.unit)}`,
    formatError(effect.rms, unit),
    formatError(effect.peak, unit),
  ]);
  const top = correlation.slice(0, MOST_CORRELATED);
  const triangle = top.map((row, i) => [
    `${i + 1}`,
    ...top.map((_, j) => (j < i ? row[j].toFixed(3).padStart(6) : '')),
  ]);
  const heads = ['', ...top.map((_, j) => (j + 1 < top.length ? `${j + 1}`.padStart(6) : ''))];
  return [
    `The change in ${signal} when a parameter rises by 1%:`,
    ...alignColumns([['', 'parameter', 'value', 'RMS', 'peak'], ...rows]),
    ...(top.length > 1
      ? ['', 'The correlation of those changes:', ...alignColumns([heads, ...triangle.slice(1)])]
      : []),
    ...describeConfounded(confounded, 'This run'),
    ...(ineffective.length > 0 ? ['', `No effect: ${ineffective.join(', ')}.`] : []),
    ...(zeros.length > 0 ? ['', `Not ranked, since they are 0: ${zeros.join(', ')}.`] : []),
  ].join('\n');
}

function plotRanking({ signal, unit, time, effects }: Ranking, title: string): string {
  const shown = effects.slice(0, SERIES_COLOURS.length);
  const peak = Math.max(0, ...shown.map((effect) => effect.peak));
  const [clock, size] = [timeUnit(time[time.length - 1]), displayUnit(unit, peak / 10)];
  const series = shown.map(({ name, change }) => ({ name, x: time.map(clock.convert), y: change.map(size.convert) }));
  const panel = {
    x: { label: axisLabel('time', clock) },
    y: { label: axisLabel(`change in ${signal}`, size) },
    series,
  };
  return renderFigure({ title, subtitle: 'The effect of raising each parameter by 1%', panels: [panel] });
}

async function run(source: string, flags: SensitivityFlags): Promise<void> {
  const { plot, signal } = flags;
  if (plot !== undefined && !/\.svg$/i.test(plot)) throw new InputError(`--plot writes SVG, so end ${plot} in .svg.`);
  const project = await loadProject(source, loadOptionsOf(flags));
  const options = {
    params: flags.param?.flatMap((text) => splitList(text, ',')),
    signal,
    solver: solverSettingsOf(flags),
  };
  let ranking: Ranking | undefined;
  await follow(rankParameters(project, options), (event, bar) => {
    if (event.type === 'done') ranking = event.result;
    else bar.update(printable(event.name), event.fraction);
  }).catch((error: unknown) => Promise.reject(project.locate(error, options)));
  if (!ranking) return;
  refuseOverwrite([plot], project.inputs());
  for (const warning of ranking.warnings) tell(`warning: ${warning}`);
  const { time: _, effects, ...rest } = ranking;
  const summary = { ...rest, effects: effects.map(({ change: _change, ...effect }) => effect) };
  writeFile('-', `${flags.json ? JSON.stringify(summary, null, 2) : printable(formatRanking(ranking))}\n`);
  if (plot !== undefined) writeFile(plot, plotRanking(ranking, project.diagram.name ?? basename(source, '.json')));
}

export function addSensitivityCommand(program: Command): void {
  const command = program
    .command('sensitivity')
    .description('rank parameters by their effect on a signal, and show which act alike')
    .argument('<diagram>', 'a file, or the name of a bundled example')
    .option('--param <names>', 'a parameter to rank, or several with commas; by default, all (repeatable)', collect)
    .option('--signal <name>', 'the recorded signal; by default the voltage, or else the first')
    .option('--json', 'print the ranking as JSON')
    .option('--plot <file>', 'draw the largest effects against time, as SVG');
  addSolverOptions(addDiagramOptions(command)).action(run);
}
