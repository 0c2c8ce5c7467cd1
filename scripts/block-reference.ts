// Writes docs/blocks.md from the block definitions. With --check it only fails if that file is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BlockHelp, byFamily, type HelpRow, helpFor } from '../cli/block-help.ts';
import { PACKAGE_FOLDER, readFile } from '../cli/files.ts';
import { createEnvironment } from '../workspace/environment.ts';

const FILE = join(PACKAGE_FOLDER, 'docs/blocks.md');

const INTRODUCTION = `# Block reference

\`npm run docs\` generates this page from the blocks' definitions, and \`cellwire blocks TYPE\` prints the same.
A port with no unit takes any. Where ports depend on parameters, those shown are for the defaults, with \`cell/spm\`
as the model. [Diagrams](diagrams.md) says how values are written.`;

const cell = (text: string): string => text.replaceAll('|', '\\|').replace(/\s*\n\s*/g, ' ');
const code = (text: string): string => (['', 'required', 'optional'].includes(text) ? text : `\`${text}\``);
const line = (cells: readonly string[]): string => `| ${cells.map(cell).join(' | ')} |`;

function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  return rows.length > 0 ? [headings, headings.map(() => '---'), ...rows].map(line).join('\n') : '';
}

function entry({ type, doc, equations, isSubsystem, inputs, outputs, params }: BlockHelp): string[] {
  const port = (side: string) => (row: HelpRow) => [
    code(row.name),
    [side, row.default && (row.default === 'optional' ? row.default : `default ${code(row.default)}`)]
      .filter(Boolean)
      .join(', '),
    row.form,
    row.doc,
  ];
  return [
    `### ${type}`,
    isSubsystem ? `${doc} ([Subsystem](../diagrams/library/${type}.json).)` : doc,
    ...equations.map((equation) => `\`\`\`math\n${equation}\n\`\`\``),
    table(['Port', 'Direction', 'Unit', 'Meaning'], [...inputs.map(port('in')), ...outputs.map(port('out'))]),
    table(
      ['Parameter', 'Takes', 'Default', 'Meaning'],
      params.map((row) => [code(row.name), row.form, code(row.default), row.doc]),
    ),
  ];
}

function reference(): string {
  const environment = createEnvironment({ read: readFile });
  const families = byFamily(environment);
  const link = ({ type }: { type: string }): string => `[${type}](#${type.replaceAll('/', '')})`;
  const contents = table(
    ['Family', 'Blocks'],
    families.map(([family, types]) => [family, types.map(link).join(', ')]),
  );
  const entries = Array.from(environment.library, ([type, definition]) => helpFor(type, definition, environment));
  const sections = families.flatMap(([family]) => [
    `## Family: ${family}`,
    ...entries.filter((help) => help.family === family).flatMap(entry),
  ]);
  return `${[INTRODUCTION, contents, ...sections].filter(Boolean).join('\n\n')}\n`;
}

if (!process.argv.includes('--check')) writeFileSync(FILE, reference());
else if (readFileSync(FILE, 'utf8').replaceAll('\r\n', '\n') !== reference()) {
  console.error('docs/blocks.md is out of date. Run: npm run docs');
  process.exitCode = 1;
}
