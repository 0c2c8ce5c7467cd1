// Runs the papers' checks, or those whose names hold an argument. `--write` rewrites docs/methods.md from them all.
import { fork } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { root } from '../support/needs.ts';
import { methodsPage, type Report } from './methods-page.ts';
import { Checks, type Outcome, type Paper } from './paper.ts';

const SUFFIX = '.paper.ts';

async function reproduce(name: string): Promise<Report> {
  const { checks, ...paper }: Paper = (await import(`./${name}${SUFFIX}`)).default;
  const check = new Checks();
  for (const diagram of paper.diagrams) {
    if (!existsSync(join(root, `diagrams/papers/${diagram}.json`))) check.that(diagram, false, 'a diagram', 'no file');
  }
  await checks(check).catch((error) => check.that('The checks run', false, 'no error', error.stack));
  if (check.outcomes.length === 0) check.that('The paper has checks', false, 'some', 'none');
  const { user, system } = process.cpuUsage();
  return { name, paper, outcomes: check.outcomes, seconds: (user + system) / 1e6 };
}

function inProcessOfItsOwn(name: string): Promise<Report> {
  return new Promise((resolve, reject) => {
    fork(import.meta.filename, { env: { ...process.env, CELLWIRE_PAPER: name } })
      .on('message', resolve)
      .on('close', () => reject(new Error(`The checks of ${name} ended with no report.`)));
  });
}

const verdict = ({ holds, gap }: Outcome): string => (holds ? 'holds' : gap ? 'known gap' : 'MISS');

function print({ name, outcomes, seconds }: Report): void {
  const header = [`${name} (${seconds.toFixed(0)} s)`, 'expected', 'measured', 'verdict'];
  const rows = [header, ...outcomes.map((one) => [`  ${one.name}`, one.expected, one.measured, verdict(one)])];
  const widths = header.map((_, column) => Math.min(90, Math.max(...rows.map((row) => row[column].length))));
  for (const row of rows)
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column] + 2))
        .join('')
        .trimEnd(),
    );
  console.log();
}

async function reproduceAll(wanted: string[], write: boolean): Promise<void> {
  const all = readdirSync(import.meta.dirname).flatMap((file) =>
    file.endsWith(SUFFIX) ? [file.slice(0, -SUFFIX.length)] : [],
  );
  const waiting = all.filter(
    (name) => write || wanted.length === 0 || wanted.some((part) => name.includes(part.toLowerCase())),
  );
  if (waiting.length === 0) throw new Error(`No paper matches. There are: ${all.join(', ')}`);
  const reports: Report[] = [];
  const work = async (): Promise<void> => {
    for (let name = waiting.shift(); name; name = waiting.shift()) {
      const report = await inProcessOfItsOwn(name);
      print(report);
      reports.push(report);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  const verdicts = reports.flatMap(({ outcomes }) => outcomes.map(verdict));
  const count = (kind: string): number => verdicts.filter((one) => one === kind).length;
  console.log(
    `${reports.length} papers: ${count('holds')} checks hold, ${count('known gap')} known gaps, ${count('MISS')} misses`,
  );
  if (write) writeFileSync(join(root, 'docs/methods.md'), methodsPage(reports));
  if (count('MISS') > 0) process.exitCode = 1;
}

const { CELLWIRE_PAPER: single } = process.env;
const args = process.argv.slice(2);
if (single) process.send(await reproduce(single), () => process.exit());
else
  await reproduceAll(
    args.filter((arg) => arg !== '--write'),
    args.includes('--write'),
  );
