import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readDiagram } from '../../formats/diagram.ts';
import { commandPath, scratch } from '../support/command.ts';
import { root } from '../support/needs.ts';
import { compileDiagram } from '../support/simulate.ts';

const read = (path) => readFileSync(join(root, path), 'utf8');
const listings = (page, language) =>
  Array.from(read(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm')), ([, text]) => text);

describe('the docs', () => {
  it.each(listings('docs/command-line.md', 'sh'))('show commands that run, listing %#', (listing) => {
    const { cellwire } = scratch();
    for (const line of listing.trim().split('\n')) {
      const [, ...args] = line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
      const { status, stderr } = cellwire(...args);
      expect(status, `${line}\n${stderr}`).toBe(0);
    }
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
