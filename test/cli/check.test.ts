import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/command.ts';

describe('cellwire check', () => {
  it('goes on past a faulty diagram, and gives every fault its file and line', () => {
    const { cellwire } = scratch({
      'in/bad.json': '{ "blocks": {\n"a": { "type": "constent" },\n"b": { "type": "parts/b.json" } } }',
      'in/parts/b.json': '{ "blocks": {\n"c": { "type": "constant", "params": {\n"valu": 1 } } } }',
    });
    const { status, stdout, stderr } = cellwire('check', 'in/bad.json', 'custom-equations');
    expect(status).toBe(2);
    expect(stderr).toMatch(/error: in\/bad.json:2: block "a".*Did you mean "constant"\?/);
    expect(stderr).toMatch(/error: in\/parts\/b.json:3: block "b.c".*Did you mean "value"\?/);
    expect(stdout).toMatch(/custom-equations.json: ok \(2 blocks, 1 unknown\)\n$/);
  });

  it("runs no code without --trust, not even a subsystem file's", () => {
    const { cellwire, path } = scratch({
      'd.json': { blocks: { a: { type: 'parts/a.json' } } },
      'parts/a.json': { modules: ['own.ts'], blocks: { b: { type: 'own' } } },
      'parts/own.ts': `import { writeFileSync } from 'node:fs';
        import { defineBlock } from 'cellwire';
        writeFileSync('ran', '');
        export default defineBlock({ type: 'own', ports: () => ({ outputs: { out: {} } }), continuous: () => ({ out: 1 }) });`,
    });
    const refused = cellwire('check', 'd.json');
    expect(refused.stderr).toMatch(/^error: parts\/a.json.*own.ts.*--trust/);
    expect([refused.status, existsSync(path('ran'))]).toEqual([2, false]);
    expect([cellwire('check', 'd.json', '--trust').status, existsSync(path('ran'))]).toEqual([0, true]);
  });
});

describe('cellwire blocks', () => {
  it('lists the library by family', () => {
    expect(scratch().cellwire('blocks').stdout).toMatch(/\nsources\n(.*\n)*? {2}constant +A constant/);
  });

  it("gives a block's ports and parameters, also of a custom one", () => {
    const { stdout } = scratch().cellwire('blocks', 'thermistor', '--diagram', 'custom-module', '--trust');
    expect(stdout).toContain('Inputs\n  temperature (K)');
    expect(stdout).toContain('nominal (number, Ohm, above 0; default "10 kOhm")');
  });

  it('suggests a type', () => {
    const { status, stderr } = scratch().cellwire('blocks', 'dfn');
    expect([status, stderr]).toEqual([2, 'error: There is no block type "dfn". Did you mean "cell/dfn"?\n']);
  });
});
