import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import schema from '../../core/diagram.schema.json';
import { PARAM_KINDS } from '../../core/diagram.ts';
import { validateDiagram } from '../../core/schema.ts';
import { readDiagram, writeDiagram } from '../../formats/diagram.ts';
import { root } from '../support/needs.ts';
import { refusal } from '../support/problems.ts';

const TEXT = `{
  "format": 1,
  "name": "Two blocks",
  "params": {
    "k": 2
  },
  "blocks": {
    "a": { "type": "from-the-future", "params": { "odd": [{ "deep": null }] } },
    "b": { "type": "gain" }
  },
  "wires": [
    ["a.out", "b.in"],
    ["b.out", "a.in", "feedback"]
  ],
  "solver": { "stop": "1 h" },
  "layout": {
    "a": [0, 0],
    "inputs.u": [10, 20, { "flip": true }]
  }
}
`;

describe('reading a diagram', () => {
  it.each([
    ['"wires"', '"wire"', 'd.json:11: Unknown key "wire". Did you mean "wires"?'],
    [
      '"type": "gain"',
      '"type": "gain", "factor": 2',
      `d.json:9: block "b": Unknown key "factor". A block's parameters go inside "params".`,
    ],
    ['{ "type": "gain" }', '{}', 'd.json:9: block "b": "type" is missing.'],
    ['"b": {', '"b.c": {', 'd.json:9: In "blocks": expected a name without dots, not "b.c".'],
    ['"b.in"', '"b"', 'd.json:12: In "wires[0][1]": expected a port, written "block.port", not "b".'],
    [
      '"stop": "1 h"',
      '"rtol": "1e-3"',
      'd.json:15: In "solver.rtol": expected a number above 0 and below 1, not "1e-3". Write it without quotes.',
    ],
    ['"k": 2', '"k": { "defualt": 2 }', 'd.json:5: In "params.k": unknown key "defualt". Did you mean "default"?'],
    [
      '"format": 1',
      '"format": 2, "new": 0',
      'd.json:2: The diagram has format 2, and this version of Cellwire reads up to format 1. Update Cellwire.',
    ],
  ])('names the line and the fault when %s becomes %s', (good, bad, message) => {
    expect(refusal(() => readDiagram(TEXT.replace(good, bad), 'd.json')).message).toBe(message);
  });

  it('reports every fault at once, inside subsystems too', () => {
    const problems = validateDiagram({ blocks: { a: 3 }, subsystems: { s: { blocks: {}, wires: {} } }, name: 1 });
    expect(problems.map(({ message }) => message).sort()).toEqual([
      'Expected a block, such as { "type": "gain" }, not 3.',
      'In "name": expected text, not 1.',
      'In "subsystems.s.wires": expected a list, not {}.',
    ]);
  });

  it('says what a cell file or a list is not', () => {
    expect(() => readDiagram('{"Header": {}, "Parameterisation": {}}')).toThrow('a BPX cell file, not a diagram');
    expect(() => readDiagram('[]')).toThrow('Expected a diagram');
  });

  it('cuts a long list of faults short', () => {
    expect(validateDiagram({ blocks: {}, wires: Array(1000).fill(0) }).at(-1).message).toBe(
      'There are 950 more faults.',
    );
  });

  it('knows every kind of parameter', () => {
    expect(schema.definitions.declaration.properties.kind.enum).toEqual(PARAM_KINDS);
  });
});

describe('writing a diagram', () => {
  it('gives back the text that it read, unknown types included', () => {
    expect(writeDiagram(readDiagram(Buffer.from(`\uFEFF${TEXT.replaceAll('\n', '\r\n')}`, 'utf16le')))).toBe(TEXT);
  });

  it('orders the top keys, and leaves out what is undefined', () => {
    const { format, ...rest } = readDiagram(TEXT);
    expect(writeDiagram({ ...rest, cell: undefined, format })).toBe(TEXT);
  });

  it('fills lines with the numbers of a long table', () => {
    const x = Array.from({ length: 200 }, (_, i) => 1000 + i);
    const lines = writeDiagram({ blocks: { a: { type: 'lookup', params: { x } } } }).split('\n');
    expect(lines.length).toBeLessThan(25);
    expect(lines.filter((line) => line.length > 120)).toEqual([]);
  });

  it('keeps comments with their entries through an edit', () => {
    const commented = `// Top\n${TEXT}// End\n`
      .replace('"k": 2', '"k": 2 // Measured')
      .replace('"odd"', '/* Why */ "odd"')
      .replace('    ["b.out"', '    // Closes the loop\n    ["b.out"');
    const diagram = readDiagram(commented);
    const saved = writeDiagram({ ...diagram, wires: diagram.wires.slice(1) }, commented);
    for (const part of [
      '// Top\n{',
      '// Measured\n    "k": 2',
      '/* Why */',
      '// Closes the loop\n    ["b.out"',
      '}\n// End\n',
    ]) {
      expect(saved).toContain(part);
    }
    expect(writeDiagram(readDiagram(saved), saved)).toBe(saved);
  });

  it('loses nothing, whatever the parameters hold', () => {
    const texts = fc.json().filter((text) => !text.includes('__proto__'));
    const roundTrip = (text) => {
      const diagram = { blocks: { a: { type: 'x', params: { wires: JSON.parse(text) } } } };
      expect(JSON.stringify(readDiagram(writeDiagram(diagram)))).toBe(JSON.stringify(diagram));
    };
    fc.assert(fc.property(texts, roundTrip), { seed: 2, numRuns: 200 });
  });

  it('reads and saves every shipped diagram whole', () => {
    const files = readdirSync(join(root, 'diagrams'), { recursive: true }).filter((name) =>
      /^(?!cells\W).*\.json$/.test(name),
    );
    expect(files.length).toBeGreaterThan(3);
    for (const file of files) {
      const diagram = readDiagram(readFileSync(join(root, 'diagrams', file)), file);
      expect(readDiagram(writeDiagram(diagram)), file).toEqual(diagram);
    }
  });
});
