import { type Command, Option } from 'commander';
import { InputError } from '../core/problems.ts';
import { writeDiagram } from '../formats/diagram-writer.ts';
import { REDUCTION_METHODS, type ReduceOptions, type Reduction } from '../workspace/reduction/api.ts';
import { reduceBlock } from '../workspace/reduction/reduce.ts';
import { printable, tell } from './failure.ts';
import { refuseOverwrite, writeFile } from './files.ts';
import { loadProject } from './load.ts';
import {
  addDiagramOptions,
  collect,
  type DiagramFlags,
  loadOptionsOf,
  readCount,
  readNumber,
  readValue,
  splitAssignment,
} from './options.ts';
import { alignColumns, countOf, formatValue } from './summary.ts';

interface ReduceFlags extends DiagramFlags, Pick<ReduceOptions, 'block' | 'method' | 'linear'> {
  readonly out: string;
  readonly order?: readonly string[];
  readonly poles?: readonly string[];
  readonly bandwidth?: string;
  readonly sampleTime?: string;
  readonly maxStep?: string;
  readonly input?: readonly string[];
  readonly output?: readonly string[];
  readonly trials?: string;
  readonly json?: boolean;
}

function byName<T>(flag: string, form: string, texts: readonly string[], read: (text: string) => T): Record<string, T> {
  const pairs = texts.map((text) => splitAssignment(flag, text, form));
  return Object.fromEntries(pairs.map(([name, value]) => [name, read(value)]));
}

function ordersOf(texts: readonly string[]): ReduceOptions['orders'] {
  const read = (text: string): number => readCount('--order', text);
  return texts.length === 1 && !texts[0].includes('=') ? read(texts[0]) : byName('--order', 'PART=N', texts, read);
}

function optionsOf(flags: ReduceFlags): ReduceOptions {
  const { block, method, linear, order = [], poles, bandwidth, sampleTime, trials } = flags;
  const positive = (flag: string, text?: string): number | undefined =>
    text === undefined ? undefined : readNumber(flag, text, 'a number above 0', (value) => value > 0);
  const readPoles = (list: string): number[] =>
    list.split(',').map((text) => readNumber('--poles', text, 'numbers below 0', (value) => value < 0));
  return {
    block,
    method,
    linear,
    orders: ordersOf(order),
    poles: poles && byName('--poles', 'PART=A,B,C', poles, readPoles),
    bandwidth: positive('--bandwidth', bandwidth),
    sampleTime: positive('--sample-time', sampleTime),
    maxStep: positive('--max-step', flags.maxStep),
    inputs: flags.input,
    outputs: flags.output,
    trials: trials === undefined ? undefined : readValue(trials),
  };
}

function formatReduction({ states, parts, errors }: Reduction, out: string): string {
  const short = (value: number): number => Number(value.toPrecision(3));
  const partRows = parts.map(({ name, order, poles, spectralRadius }) => [
    name,
    String(order),
    poles ? `poles ${poles.map(short).join(', ')} 1/s` : `spectral radius ${spectralRadius?.toFixed(6)}`,
  ]);
  const errorRows = errors.map(({ name, unit, rms, largest }) => [
    name,
    `${formatValue(short(rms), unit)} RMS`,
    `${formatValue(short(largest), unit)} at most`,
  ]);
  return [
    `${out === '-' ? 'The model has' : `Wrote ${out}, with`} ${countOf(states, 'state')}:`,
    ...alignColumns(partRows),
    ...(errors.length > 0 ? ['Errors against the block, under random pulses:', ...alignColumns(errorRows)] : []),
  ].join('\n');
}

async function reduceCommand(source: string, flags: ReduceFlags): Promise<void> {
  const { out, json } = flags;
  if (out === '-' && json) throw new InputError('--json and "--out -" cannot share standard output.');
  const [options, loading] = [optionsOf(flags), loadOptionsOf(flags)];
  const project = await loadProject(source, loading);
  refuseOverwrite([out], project.inputs());
  let reduction: Reduction;
  try {
    reduction = reduceBlock({ ...project, set: loading.set }, options);
  } catch (error) {
    throw project.locate(error);
  }
  // Cells and subsystems are read only as the diagram compiles.
  refuseOverwrite([out], project.inputs());
  const { diagram, ...report } = reduction;
  writeFile(out, writeDiagram(diagram));
  for (const warning of report.warnings) tell(`warning: ${warning}`);
  if (json) console.log(JSON.stringify(report));
  else if (out === '-') tell(formatReduction(reduction, out));
  else console.log(printable(formatReduction(reduction, out)));
}

export function addReduceCommand(program: Command): void {
  const command = program
    .command('reduce')
    .description('make a small model of a block, and write it as a subsystem file')
    .argument('<diagram>', 'a diagram file, or the name of a bundled example')
    .requiredOption('--out <file>', 'where to write the subsystem; - for standard output')
    .option('--block <name>', 'the block to reduce; by default "cell", or the only one with states')
    .addOption(
      new Option('--method <method>', 'residue-grouping for a cell (the default), or dmd for any block').choices(
        REDUCTION_METHODS,
      ),
    )
    .option('--order <[part=]n>', 'the number of modes, of every part or of one (repeatable)', collect)
    .option(
      '--poles <part=a,b>',
      "residue-grouping: a part's poles in 1/s, in place of fitted ones (repeatable)",
      collect,
    )
    .option('--bandwidth <hz>', 'residue-grouping: the highest frequency to follow; by default 10')
    .option('--linear', "residue-grouping: linearise the model at the block's state of charge")
    .option('--sample-time <seconds>', "dmd: the model's step; by default 1")
    .option('--max-step <seconds>', "dmd: the block's longest step in the trials; by default the sample time")
    .option('--input <port>', 'dmd: an input to drive (repeatable)', collect)
    .option('--output <signal>', 'dmd: a signal to give, at any depth (repeatable)', collect)
    .option('--trials <json>', 'dmd: the runs to learn from, as the dmd-ekf block takes them')
    .option('--json', 'print the parts and the errors as JSON');
  addDiagramOptions(command).action(reduceCommand);
}
