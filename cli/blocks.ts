import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Environment } from '../core/environment.ts';
import { didYouMean, InputError, quote } from '../core/problems.ts';
import { BUILT_IN_CELLS } from '../workspace/cells.ts';
import { type BlockHelp, byFamily, firstLine, type HelpRow, helpFor } from './block-help.ts';
import { printable } from './failure.ts';
import { writeFile } from './files.ts';
import { loadProject } from './load.ts';
import { alignColumns } from './summary.ts';

interface BlocksFlags {
  readonly json?: boolean;
  readonly diagram?: string;
  readonly trust?: boolean;
}

const WIDTH = 100;

/** Breaks each line at spaces. What runs over keeps the line's own indent. */
function wrap(text: string, indent = ''): string {
  const piece = new RegExp(`\\S.{0,${WIDTH - indent.length - 1}}(?= |$)|\\S+`, 'g');
  const lines = text.split('\n').flatMap((line) => {
    const own = line.slice(0, line.length - line.trimStart().length);
    return line.match(piece)?.map((part) => indent + own + part) ?? [''];
  });
  return lines.join('\n');
}

function section(title: string, rows: readonly HelpRow[]): string {
  const entries = rows.map((row) => {
    const given = ['', 'required', 'optional'].includes(row.default) ? row.default : `default ${row.default}`;
    const details = [row.form, given].filter(Boolean).join('; ');
    return [`  ${row.name}${details && ` (${details})`}`, row.doc && wrap(row.doc, '      ')]
      .filter(Boolean)
      .join('\n');
  });
  return rows.length > 0 ? [title, ...entries].join('\n') : '';
}

function formatHelp({ type, family, doc, equations, isSubsystem, inputs, outputs, params }: BlockHelp): string {
  const parts = [
    `${type} (${family}${isSubsystem ? ', a subsystem' : ''})`,
    wrap(doc),
    equations.length > 0 && ['Equations (LaTeX)', ...equations].join('\n  '),
    section('Inputs', inputs),
    section('Outputs', outputs),
    section('Parameters', params),
  ];
  return parts.filter(Boolean).join('\n\n');
}

function formatList(families: ReturnType<typeof byFamily>): string {
  const rows = (types: (typeof families)[number][1]): string[][] =>
    types.map(({ type, doc }) => [type, firstLine(doc)]);
  return families.map(([family, types]) => [family, ...alignColumns(rows(types))].join('\n')).join('\n\n');
}

function describe(name: string | undefined, environment: Environment, json?: boolean): string {
  const { library } = environment;
  const definition = name?.endsWith('.json') ? environment.subsystem(resolve(name)).diagram : library.get(name ?? '');
  if (name && definition) {
    const help = helpFor(name, definition, environment);
    return json ? JSON.stringify(help, null, 2) : formatHelp(help);
  }
  const families = byFamily(environment).filter(([family]) => name === undefined || family === name);
  if (name !== undefined && families.length === 0) {
    const hint = didYouMean(name, library.keys()) ?? '"cellwire blocks" lists them all.';
    throw new InputError({ message: `There is no block type ${quote(name)}.`, hint });
  }
  if (json) {
    const types = families.flatMap(([family, list]) => list.map(({ type, doc }) => ({ type, family, doc })));
    return JSON.stringify(types, null, 2);
  }
  const cells = `Built-in cells: ${[...BUILT_IN_CELLS.keys()].join(', ')}`;
  return `${formatList(families)}\n\n${cells}\n"cellwire blocks TYPE" shows a block's ports and parameters.`;
}

async function blocks(name: string | undefined, { json, diagram, trust }: BlocksFlags): Promise<void> {
  const { environment } = await loadProject(diagram ?? { blocks: {} }, { trust });
  writeFile('-', `${printable(describe(name, environment, json))}\n`);
}

export function addBlocksCommand(program: Command): void {
  program
    .command('blocks')
    .description("list the library, or show one block's help")
    .argument('[type]', 'a block type, a family, or a subsystem file')
    .option('--json', 'print JSON')
    .option('--diagram <diagram>', "include the blocks of this diagram's modules")
    .option('--trust', 'run the code of those modules')
    .action(blocks);
}
