// What `linearize` and `impedance` have in common.
import { basename } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../core/problems.ts';
import { type Figure, renderFigure } from '../../formats/plot/index.ts';
import type { Frequencies, PointOptions, Work } from '../../runtime/analysis/linear/api.ts';
import type { Simulation } from '../../runtime/api.ts';
import { printable, tell } from '../failure.ts';
import { refuseOverwrite, writeFile } from '../files.ts';
import { readAmount, readFrequencies } from '../forms.ts';
import { loadProject } from '../load.ts';
import {
  addDiagramOptions,
  addSolverOptions,
  type DiagramFlags,
  loadOptionsOf,
  type SolverFlags,
  solverSettingsOf,
} from '../options.ts';
import { ProgressBar } from '../progress.ts';
import { csvText, type Table } from './tables.ts';

export interface LinearFlags extends DiagramFlags, SolverFlags {
  readonly at?: string;
  readonly frequencies?: string;
  readonly out?: string;
  readonly plot?: string;
  readonly json?: boolean;
}

/** A result in each of the forms that can be asked for. */
export interface Report {
  readonly notes: readonly string[];
  readonly json: unknown;
  text(): string[];
  table(): Table;
  figure(): Figure;
}

export const pointOptionsOf = (flags: LinearFlags): PointOptions & { readonly frequencies?: Frequencies } => ({
  at: flags.at === undefined ? undefined : readAmount(flags.at),
  solver: solverSettingsOf(flags),
  frequencies: flags.frequencies === undefined ? undefined : readFrequencies('--frequencies', flags.frequencies),
});

export const addLinearOptions = (command: Command): Command =>
  addSolverOptions(addDiagramOptions(command.argument('<diagram>', 'a file, or the name of a bundled example')))
    .option('--at <time|end>', 'the point of the run to work at (default: its start)')
    .option('--frequencies <low:high[:count]|a,b,c>', 'in hertz, or with units, as in 1mHz:1kHz')
    .option('--json', 'print the whole result as JSON');

function refuseConflicts({ out, plot, json }: LinearFlags): void {
  if ([out === '-', plot === '-', json].filter(Boolean).length > 1)
    throw new InputError('Only one of --json, --out - and --plot - can have standard output.');
  if (plot !== undefined && /\.(?!svg$)[a-z]+$/i.test(plot))
    throw new InputError({
      message: `--plot writes SVG, which ${plot} would not suggest.`,
      hint: 'End the name in .svg.',
    });
  if (out !== undefined && /\.(?!(csv|json|txt)$)[a-z]+$/i.test(out))
    throw new InputError(`--out writes .csv or .json, and cannot write ${out}.`);
}

function withProgress<Result>(work: Work<Result>): Result {
  const bar = new ProgressBar();
  try {
    for (;;) {
      const { done, value } = work.next();
      if (done) return value;
      // Each stage has a fraction of its own, from which the bar's time left would be wrong.
      bar.update(value.fraction === undefined ? value.stage : `${value.stage}: ${Math.floor(100 * value.fraction)}%`);
    }
  } finally {
    bar.clear();
  }
}

/** A list of numbers stays on one line, so that a matrix reads as one. */
const jsonText = (value: unknown): string =>
  `${JSON.stringify(value, null, 2).replace(/\[\n[^[\]{}"]*\]/g, (list) => list.replace(/\s+/g, ''))}\n`;

export async function analyse(
  source: string,
  flags: LinearFlags,
  work: (simulation: Simulation) => Work<Report>,
): Promise<void> {
  const { out, plot, json } = flags;
  refuseConflicts(flags);
  const project = await loadProject(source, loadOptionsOf(flags));
  const simulation = project.compile();
  refuseOverwrite([out, plot], project.inputs());
  let report: Report;
  try {
    report = withProgress(work(simulation));
  } catch (error) {
    throw project.locate(error, { solver: solverSettingsOf(flags) });
  }
  for (const note of new Set([...simulation.notes, ...report.notes])) tell(`note: ${note}`);
  if (out !== undefined) writeFile(out, /\.json$/i.test(out) ? jsonText(report.json) : csvText(report.table()));
  const title = project.diagram.name ?? basename(project.file ?? '', '.json');
  if (plot !== undefined) writeFile(plot, renderFigure({ title, ...report.figure() }));
  if (json) writeFile('-', jsonText(report.json));
  else if (out !== '-' && plot !== '-') writeFile('-', `${printable(report.text().join('\n'))}\n`);
}
