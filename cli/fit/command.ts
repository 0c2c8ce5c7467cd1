import { basename } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../core/problems.ts';
import { renderFigure } from '../../formats/plot/render.ts';
import { residualFigure } from '../../formats/plot/residuals.ts';
import type { FitOptions, FitProgress, FitResult } from '../../runtime/analysis/fit/api.ts';
import { fit } from '../../runtime/analysis/fit/fit.ts';
import { saveCell } from '../../workspace/save-cell.ts';
import { printable, tell } from '../failure.ts';
import { openOutput, refuseOverwrite, writeFile } from '../files.ts';
import { follow } from '../follow.ts';
import { loadProject, type Project } from '../load.ts';
import { loadOptionsOf } from '../options.ts';
import { addFitOptions, type DataFlags, type FitFlags, fitOptionsOf } from './flags.ts';
import { comparisonsAsCsv, formatFit, roughly, summariseFit } from './report.ts';

function checkOutputs({ json, out, plot, saveCell: cellFile }: FitFlags, { diagram }: Project): void {
  if ([json, out === '-', plot === '-', cellFile === '-'].filter(Boolean).length > 1) {
    throw new InputError('Only one of --json, --out -, --plot - and --save-cell - can have standard output.');
  }
  if (plot !== undefined && !/(^-|\.svg)$/i.test(plot))
    throw new InputError(`--plot writes SVG, so end ${plot} in .svg.`);
  if (out !== undefined && /\.(json|xlsx?|mat|parquet|h5|svg)$/i.test(out)) {
    throw new InputError({
      message: `--out writes CSV, and cannot write ${out}.`,
      hint: '--json prints the result, and --save-cell writes a cell.',
    });
  }
  if (cellFile !== undefined && diagram.cell === undefined)
    throw new InputError('The diagram names no cell, so there is none to save.');
}

/** Undefined after an interruption, which prints the best values so far. */
async function search(project: Project, options: FitOptions, onCompiled: () => void): Promise<FitResult | undefined> {
  let latest: FitProgress | undefined;
  let result: FitResult | undefined;
  await follow(fit(project, options), (event, bar) => {
    if (event.type === 'note') tell(`note: ${event.message}`);
    else if (event.type === 'done') result = event.result;
    else {
      if (!latest) onCompiled();
      latest = event;
      const leg = event.searches > 1 ? `search ${event.search + 1} of ${event.searches}, ` : '';
      bar.update(`${leg}iteration ${event.iteration}, cost ${roughly(event.cost)}`, event.fraction);
    }
  }).catch((error: unknown) => Promise.reject(project.locate(error, options)));
  if (!result) tell(`Interrupted.${latest ? ` The best values so far: ${JSON.stringify(latest.params)}` : ''}`);
  return result;
}

function writeCell(path: string, project: Project, result: FitResult): void {
  const { text, unsaved } = saveCell({ ...project, set: { ...project.set, ...result.set } }, project.read);
  writeFile(path, text);
  const lost = Object.keys(result.params).filter((name) => unsaved.includes(name) || !Object.hasOwn(result.set, name));
  if (lost.length > 0) tell(`warning: ${path} has no place for ${lost.join(', ')}.`);
}

async function run(source: string, flags: FitFlags, files: readonly DataFlags[]): Promise<void> {
  const { out, plot, saveCell: cellFile } = flags;
  const options = fitOptionsOf(flags, files);
  const project = await loadProject(source, loadOptionsOf(flags));
  checkOutputs(flags, project);
  for (const { name, table } of options.data) for (const note of table.notes) tell(`note: ${name}: ${note}`);

  const guardInputs = (): void =>
    refuseOverwrite([out, plot, cellFile], [...project.inputs(), ...files.map(({ file }) => file)]);
  const result = await search(project, options, guardInputs);
  if (!result) return;
  for (const warning of result.warnings) tell(`warning: ${warning}`);
  if (flags.json) writeFile('-', `${JSON.stringify(summariseFit(result), null, 2)}\n`);
  else if ([out, plot, cellFile].includes('-')) tell(formatFit(result));
  else writeFile('-', `${printable(formatFit(result))}\n`);
  if (out !== undefined) {
    const output = openOutput(out);
    for (const text of comparisonsAsCsv(result.comparisons)) output.write(text);
    output.close();
  }
  const title = project.diagram.name ?? basename(source, '.json');
  if (plot !== undefined) writeFile(plot, renderFigure(residualFigure(result.comparisons, { title })));
  if (cellFile !== undefined) writeCell(cellFile, project, result);
}

export function addFitCommand(program: Command): void {
  const command = program
    .command('fit')
    .description("fit a diagram's parameters to measurements")
    .argument('<diagram>', 'a file, or the name of a bundled example');
  const files = addFitOptions(command);
  command.action((source: string, flags: FitFlags) => run(source, flags, files));
}
