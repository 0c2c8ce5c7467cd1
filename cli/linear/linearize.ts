import type { Command } from 'commander';
import { bodeFigure } from '../../formats/plot/frequency.ts';
import type { Linearization, PointValue, Work } from '../../runtime/analysis/linear/api.ts';
import { linearizing } from '../../runtime/analysis/linear/linearize.ts';
import type { Simulation } from '../../runtime/api.ts';
import { readLinearInputs } from '../forms.ts';
import { collect } from '../options.ts';
import { alignColumns, countOf, formatNumber, formatValue } from '../summary.ts';
import { addLinearOptions, analyse, type LinearFlags, pointOptionsOf, type Report } from './shared.ts';
import { bodeTable, poleRow } from './tables.ts';

interface LinearizeFlags extends LinearFlags {
  readonly input?: readonly string[];
  readonly output?: readonly string[];
  readonly steady?: boolean;
}

/** Longer lists and larger matrices are for `--json`. */
const MOST_PRINTED = 10;

function section(title: string, rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 0) return [];
  const rest = rows.length > MOST_PRINTED ? [`  and ${rows.length - MOST_PRINTED} more`] : [];
  return [title, ...alignColumns(rows.slice(0, MOST_PRINTED)), ...rest];
}

function formatLinearization(model: Linearization, steady: boolean): string[] {
  const { time, states, inputs, outputs, poles, ranks } = model;
  const values = (list: readonly PointValue[]) => list.map(({ name, value, unit }) => [name, formatValue(value, unit)]);
  const sizes = [countOf(states.length, 'state'), countOf(inputs.length, 'input'), countOf(outputs.length, 'output')];
  const isSmall = [states, inputs, outputs].every(({ length }) => length <= MOST_PRINTED);
  const matrices = (['A', 'B', 'C', 'D'] as const).flatMap((name) =>
    section(
      name,
      model[name].filter(({ length }) => length > 0).map((row) => row.map(formatNumber)),
    ),
  );
  const unstable = poles.filter(({ real }) => real > 0).length;
  return [
    `${steady ? 'At the steady state reached from' : 'At'} ${formatValue(time, 's')}: ${sizes.join(', ')}`,
    ...section('Inputs', values(inputs)),
    ...section('Outputs', values(outputs)),
    ...(isSmall ? [...section('States', values(states)), ...matrices] : ['--json gives the states and the matrices.']),
    ...section(
      `Poles [1/s], the slowest first${unstable > 0 ? `; ${unstable} unstable` : ''}`,
      poles.filter(({ imaginary }) => imaginary >= 0).map(poleRow),
    ),
    `Controllability rank ${ranks.controllability} of ${states.length}`,
    `Observability rank ${ranks.observability} of ${states.length}`,
  ];
}

function* linearize(simulation: Simulation, flags: LinearizeFlags): Work<Report> {
  const { steady = false } = flags;
  const model = yield* linearizing(simulation, {
    ...pointOptionsOf(flags),
    ...readLinearInputs(flags.input),
    outputs: flags.output,
    steady,
  });
  return {
    notes: model.notes,
    json: model,
    text: () => formatLinearization(model, steady),
    table: () => bodeTable(model),
    figure: () => bodeFigure(model),
  };
}

export function addLinearizeCommand(program: Command): void {
  addLinearOptions(program.command('linearize').description('give the linear model of a diagram at a point of its run'))
    .option('--input <name[=value]>', 'a port to cut and hold, a parameter, or none (repeatable)', collect)
    .option('--output <signal>', 'a signal at any depth (repeatable; default: those recorded)', collect)
    .option('--steady', 'go on to the steady state, with the inputs held')
    .option('--out <file>', 'write everything as .json, or the frequency response as .csv')
    .option('--plot <file>', 'draw a Bode plot as SVG')
    .action((source: string, flags: LinearizeFlags) =>
      analyse(source, flags, (simulation) => linearize(simulation, flags)),
    );
}
