import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { root } from '../../support/needs.ts';
import { inspectDiagram, openDiagram } from '../../support/simulate.ts';

const COMPARISON = 'diagrams/compare-chargers.json';

describe('the control examples', () => {
  const methods = openDiagram(COMPARISON).diagram.params.method.options;
  const isWired = (method) => {
    expect(
      inspectDiagram(COMPARISON, { set: { method, knowledge: 'mismatched', 'cell.cell.nx': 2 } }).problems,
    ).toEqual([]);
  };
  it.each(methods)('wire %s into the comparison', isWired, 60_000);

  it('include the charger that the docs show', () => {
    const [, listing] = /```json\n(.*?)```/s.exec(readFileSync(join(root, 'docs/control.md'), 'utf8'));
    expect(inspectDiagram({ cell: 'lg-m50', blocks: { charger: JSON.parse(listing) } }).problems).toEqual([]);
  });
});
