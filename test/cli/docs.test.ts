import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readDiagram } from '../../formats/diagram.ts';
import { commandPath, scratch } from '../support/command.ts';
import { root } from '../support/needs.ts';
import { compileDiagram } from '../support/simulate.ts';

const read = (path) => readFileSync(join(root, path), 'utf8');
const listings = (page, language) =>
  Array.from(read(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm')), ([, text]) => text);

const PAGES = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);
// The studies' commands need measurements, and are run with the other tests of studies.
const COMMANDS = PAGES.filter((page) => page !== 'docs/studies.md').flatMap((page) =>
  listings(page, 'sh').map((listing) => [page, listing.replaceAll('npm start --', 'cellwire')]),
);

const anchorsOf = (page) =>
  Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

describe('the docs', () => {
  it.each(COMMANDS)('show commands that run, in %s', (_, listing) => {
    const { cellwire, path } = scratch({ 'my-cell.json': read('diagrams/cells/lg-m50.json') });
    symlinkSync(join(root, 'diagrams'), path('diagrams'), 'junction');
    // A bare `npm start` opens the editor, and does not end.
    const lines = listing.split('\n').filter((line) => line && line !== 'npm start');
    expect(lines).not.toEqual([]);
    for (const line of lines) {
      expect(line).toMatch(/^cellwire /);
      const [, ...args] = line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
      // The closed loops take long, and their own tests run them to the end.
      if (/^cellwire run \S*(fast-charge|soc-estimation)/.test(line)) args.push('--stop', '30');
      const { status, stderr } = cellwire(...args);
      expect(status, `${line}\n${stderr}`).toBe(0);
    }
  });

  it.each(PAGES)('link to what exists, in %s', (page) => {
    const prose = read(page).replace(/^```[\s\S]*?^```|`.*?`/gm, '');
    const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  it.each(listings('docs/api.md', 'js'))('show programs that run, listing %#', (listing) => {
    const { folder, path } = scratch({ 'main.mjs': listing });
    commandPath();
    mkdirSync(path('node_modules'));
    symlinkSync(root, path('node_modules/cellwire'), 'junction');
    const { status, stdout, stderr } = spawnSync(process.execPath, ['main.mjs'], { cwd: folder, encoding: 'utf8' });
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/\d/);
    expect(stdout).not.toMatch(/NaN|undefined/);
  });

  it('show a diagram that compiles', () => {
    const { channels } = compileDiagram(readDiagram(listings('docs/diagrams.md', 'json')[0]));
    expect(channels.map(({ name, unit }) => `${name} [${unit}]`)).toEqual(['voltage [V]', 'current [A]']);
  });

  it('quote the custom blocks as they are', () => {
    expect(listings('docs/custom-blocks.md', 'ts')).toEqual([read('diagrams/custom/sensors.ts')]);
    const { layout: _, ...pair } = JSON.parse(read('diagrams/custom/rc-pair.json'));
    expect(listings('docs/custom-blocks.md', 'json').map((text) => JSON.parse(text))).toContainEqual(pair);
  });
});
