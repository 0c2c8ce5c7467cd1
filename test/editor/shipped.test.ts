import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { arrangeMissing } from '../../editor/layout/arrange.ts';
import { findClashes, sceneOf } from '../../editor/layout/scene.ts';
import { readDiagram, writeDiagram } from '../../formats/diagram.ts';
import { sheetsOf, shippedDiagrams } from '../../scripts/sheets.ts';
import { root } from '../support/needs.ts';

describe.each(shippedDiagrams().map((file) => [relative(root, file), file]))('%s', (_, file) => {
  it('opens with every block and wire drawn, and nothing on top of a block', async () => {
    for (const { diagram, shapes } of await sheetsOf(file)) {
      const scene = sceneOf(diagram, shapes, { ...(await arrangeMissing(diagram, shapes)), ...diagram.layout });
      expect([scene.blocks.size, scene.wires.length]).toEqual([shapes.size, diagram.wires?.length ?? 0]);
      expect(findClashes(scene)).toEqual([]);
    }
  });

  it('saves unchanged', () => {
    const text = readFileSync(file, 'utf8');
    const saved = writeDiagram(readDiagram(text), text);
    expect(readDiagram(saved)).toEqual(readDiagram(text));
    expect(writeDiagram(readDiagram(saved), saved)).toBe(saved);
  });
});
