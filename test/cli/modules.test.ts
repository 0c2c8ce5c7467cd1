import { describe, expect, it } from 'vitest';
import { bundleModules, loadModules } from '../../cli/modules.ts';
import { importBlocks } from '../../workspace/modules.ts';
import { scratch } from '../support/command.ts';

const block = (type, more = '') => `defineBlock({ type: '${type}', ports: () => ({}), continuous() { ${more} } })`;
const IMPORT = "import { defineBlock } from 'cellwire';\n";

async function load(files, ...specifiers) {
  return loadModules(specifiers, scratch(files).folder);
}

describe('modules', () => {
  it('load as TypeScript, as CommonJS and from a package, with no copy of cellwire near them', async () => {
    const files = {
      'a.ts': `${IMPORT}import { Kind } from './kind.js'; export const kind: number = Kind.A; export default ${block('a')};`,
      'kind.ts': 'export enum Kind { A }',
      'b.cjs': `const { defineBlock } = require('cellwire'); require('node:os'); module.exports = { b: ${block('b')} };`,
      'node_modules/pack/package.json': { name: 'pack', type: 'module', exports: './main.js' },
      'node_modules/pack/main.js': `${IMPORT}export const c = ${block('c')}; export default [c, ${block('d')}];`,
    };
    const blocks = await load(files, './a.ts', './b.cjs', 'pack');
    expect(blocks.map(({ type }) => type)).toEqual(['a', 'b', 'c', 'd']);
  });

  it('can read files beside themselves', async () => {
    const source = `${IMPORT}import { readFileSync } from 'node:fs';
      export default { ...${block('x')}, doc: readFileSync(new URL('doc.txt', import.meta.url), 'utf8') };`;
    const [{ doc }] = await load({ 'lib/a.ts': source, 'lib/doc.txt': 'Found.' }, './lib/a.ts');
    expect(doc).toBe('Found.');
  });

  it('make one bundle for a browser, which imports nothing', async () => {
    const code = await bundleModules(
      ['./a.ts'],
      scratch({ 'a.ts': `${IMPORT}export default ${block('a')};` }).folder,
      'browser',
    );
    expect(code).not.toMatch(/\bimport\b|\brequire\(/);
    const blocks = await importBlocks(() => import(`data:text/javascript;base64,${btoa(code)}`));
    expect(blocks.map(({ type }) => type)).toEqual(['a']);
  });

  it.each([
    ['\nconst = 1;', /^a\.ts:2: Expected identifier/],
    ["import { defineBlok } from 'cellwire'; defineBlok();", /^a\.ts:1: No matching export in "cellwire"/],
    ["import './gone.ts';", /^a\.ts:1: Could not resolve "\.\/gone\.ts"/],
    ["throw new Error('no licence');", 'Module "./a.ts" failed as it loaded: no licence'],
    ['export const one = 1;', 'Module "./a.ts" exports no block.'],
    [`${IMPORT}export default [${block('x')}, ${block('x')}];`, 'Block type "x" is defined in "./a.ts" and again'],
  ])('are refused clearly, case %#', async (source, message) => {
    await expect(load({ 'a.ts': source }, './a.ts')).rejects.toThrow(message);
  });

  it('take the blame for what their code throws', async () => {
    const sampled = "sampled: () => ({ period: 1, output() { throw new Error('late'); } })";
    const [custom] = await load(
      { 'a.ts': `${IMPORT}export default { ...${block('x', 'null.x;')}, ${sampled} };` },
      './a.ts',
    );
    expect(() => custom.continuous()).toThrow('The code in "./a.ts" failed in continuous(): Cannot read');
    expect(() => custom.sampled().output()).toThrow('The code in "./a.ts" failed in output(): late');
  });
});
