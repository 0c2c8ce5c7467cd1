// Prints a table of every `method` in diagrams/compare-NAME.json, with every `knowledge` of the cell.
// Its columns are the recorded signals of the block `score`: the least value of a margin, and the last of any other.
import { Command } from 'commander';
import { addDiagramOptions, type DiagramFlags, loadOptionsOf } from '../cli/options.ts';
import { type Diagram, InputError, loadDiagram, type Result, SolverError } from '../index.ts';
import { BlockClock } from './block-clock.ts';

function optionsOf({ params = {} }: Diagram, name: string): string[] {
  const { options } = params[name] as { options?: string[] };
  if (!options) throw new InputError(`The diagram's parameter "${name}" needs "options".`);
  return options;
}

const MILLI: Readonly<Record<string, string>> = { V: 'mV' };

function scoreOf({ signals }: Result, name: string, unit = ''): string {
  const values = signals[name];
  const value = name.endsWith('Margin') ? values.reduce((a, b) => Math.min(a, b)) : values[values.length - 1];
  const scaled = MILLI[unit] ? 1000 * value : value;
  return String(Math.abs(scaled) >= 100 ? Math.round(scaled) : Number(scaled.toPrecision(2)));
}

const printRow = (cells: readonly string[]): void => console.log(`| ${cells.join(' | ')} |`);

async function compare(subject: string, { method, ...flags }: DiagramFlags & { method?: string[] }): Promise<void> {
  const clock = new BlockClock('method');
  const { diagram, compile } = await loadDiagram(`compare-${subject}`, {
    ...loadOptionsOf(flags),
    blocks: clock.blocks,
  });
  const isScore = ({ name }: { name: string }): boolean => !!diagram.record?.[name]?.startsWith('score.');
  const scores = compile().channels.filter(isScore);
  const titles = scores.map(({ name, unit }) => (unit && unit !== '1' ? `${name} [${MILLI[unit] ?? unit}]` : name));
  const headings = ['method', 'knowledge', ...titles, 'cost [µs/sample]'];
  printRow(headings);
  printRow(headings.map(() => '---'));
  for (const knowledge of optionsOf(diagram, 'knowledge')) {
    for (const name of method ?? optionsOf(diagram, 'method')) {
      clock.take();
      try {
        // With no output times there is a row on each side of every jump, so no margin is missed.
        const result = compile({ set: { method: name, knowledge } }).solve({ output: {} });
        const cost = clock.take();
        printRow([
          name,
          knowledge,
          ...scores.map((score) => scoreOf(result, score.name, score.unit)),
          cost === undefined ? 'continuous' : String(Number(cost.toPrecision(2))),
        ]);
        if (result.stop.kind === 'limit') console.error(`${name}, ${knowledge}: ended early on ${result.stop.reason}.`);
        for (const warning of result.warnings) console.error(`${name}, ${knowledge}: ${warning}`);
      } catch (error) {
        report(error, `${name}, ${knowledge}: `);
      }
    }
  }
}

function report(error: unknown, prefix = ''): void {
  if (!(error instanceof InputError || error instanceof SolverError)) throw error;
  console.error(prefix + error.message);
  process.exitCode = error instanceof InputError ? 2 : 1;
}

await addDiagramOptions(new Command('npm run compare --'))
  .argument('<subject>', '"chargers" or "observers"')
  .option('--method <names...>', 'only these methods')
  .action((subject, options) => compare(subject, options).catch(report))
  .parseAsync();
