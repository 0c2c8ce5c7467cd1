import { describe, expect, it } from 'vitest';
import { solveDiagram } from '../support/simulate.ts';

const choice = { options: ['off', 'on'], default: 'off' };
const diagram = {
  params: { a: choice, b: choice },
  outputs: { inSeries: {}, alone: { default: -1 } },
  blocks: {
    source: { type: 'constant', params: { value: 2 } },
    square: { type: 'function', params: { expression: 'in^2' }, when: { not: { a: 'off', b: 'off' } } },
  },
  wires: [
    ['source.out', 'square.in'],
    ['source.out', 'outputs.inSeries'],
    ['square.out', 'outputs.inSeries'],
    ['square.out', 'outputs.alone'],
  ],
  solver: { stop: 0 },
};

describe('an optional block', () => {
  it("leaves the plain wire, or the output's default, while all that its `not` names holds", () => {
    expect(solveDiagram(diagram).final).toEqual({ inSeries: 2, alone: -1 });
  });

  it('leaves an output with no default out of what is recorded', () => {
    expect(solveDiagram({ ...diagram, outputs: { inSeries: {}, alone: {} } }).final).toEqual({ inSeries: 2 });
  });

  it.each([{ a: 'on' }, { b: 'on' }, { a: 'on', b: 'on' }])('takes their place with %j', (set) => {
    expect(solveDiagram(diagram, { set }).final).toEqual({ inSeries: 4, alone: 4 });
  });
});
