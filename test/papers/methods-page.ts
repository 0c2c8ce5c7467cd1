import type { Outcome, Paper } from './paper.ts';

export interface Report {
  readonly name: string;
  readonly paper: Omit<Paper, 'checks'>;
  readonly outcomes: readonly Outcome[];
  /** Of processor time. */
  readonly seconds: number;
}

const INTRODUCTION = `# Methods from the literature

Each paper's method is a general block, option or analysis, and each has a diagram that runs as shipped.
\`npm run reproduce\` runs every paper's checks on those diagrams through the public API, and fails on a miss;
\`npm run reproduce -- moura\` picks papers by name, and \`npm run reproduce -- --write\` makes this page.
A check that involves noise is a median over seeds. "Exact" means the paper's own cell and test. "Substitute cell"
means that the paper withholds values or data, and that a published cell stands in. A check that we know not to hold
is still measured: it is a *known gap*, and is listed under its paper below.`;

const cell = (text: string): string => text.replaceAll('|', '\\|');
const figure = ({ name, expected, measured }: Outcome): string => `${name}: ${expected}; ours ${measured}`;

function row({ paper, outcomes }: Report): string {
  const cells = [
    paper.citation,
    `${paper.system}: ${paper.blocks.map((type) => `\`${type}\``).join(', ')}`,
    paper.diagrams.map((name) => `[${name}](../diagrams/papers/${name}.json)`).join(', '),
    outcomes
      .filter(({ headline }) => headline)
      .map(figure)
      .join('. '),
    paper.basis,
    `${outcomes.filter(({ holds }) => holds).length} of ${outcomes.length}`,
  ];
  return `| ${cells.map(cell).join(' | ')} |`;
}

function departures({ paper, outcomes }: Report): string[] {
  const gaps = outcomes
    .filter(({ holds }) => !holds)
    .map((one) => `**Does not reproduce.** ${figure(one)}. ${one.gap ?? ''}`.trim());
  const points = [...gaps, ...(paper.notes ?? [])];
  const heading = `### ${paper.citation.replace(/\).*/, ')')}`;
  return points.length > 0 ? [heading, points.map((point) => `- ${point}`).join('\n')] : [];
}

export function methodsPage(reports: readonly Report[]): string {
  const sorted = reports.toSorted((a, b) => a.name.localeCompare(b.name));
  const header = '| Paper | System and blocks | Diagram | Its figure, and ours | Basis | Checks that hold |';
  const table = [header, '| --- | --- | --- | --- | --- | --- |', ...sorted.map(row)].join('\n');
  return `${[INTRODUCTION, table, '## Departures from the papers', ...sorted.flatMap(departures)].join('\n\n')}\n`;
}
