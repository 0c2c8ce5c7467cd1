import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/command.ts';
import { root } from '../support/needs.ts';
import { compileDiagram, inspectDiagram, solveDiagram } from '../support/simulate.ts';

const giving = (value) => ({ type: 'constant', params: { value } });

const diagramWith = (declared = {}) => ({
  cell: 'lg-m50',
  params: { source: { kind: 'model', default: giving(1), without: { 'cell.density': giving(2) }, ...declared } },
  blocks: { chosen: { type: '$source' } },
  record: { value: 'chosen.out' },
  solver: { stop: 0 },
});

function cellWithoutDensity() {
  const bpx = JSON.parse(readFileSync(`${root}/diagrams/cells/lg-m50.json`, 'utf8'));
  delete bpx.Parameterisation.Cell['Density [kg.m-3]'];
  return scratch({ 'cell.json': bpx }).path('cell.json');
}

describe("a model's default for a cell without some value", () => {
  const outcome = (options) => {
    const simulation = compileDiagram(diagramWith(), options);
    return [simulation.solve().final.value, simulation.notes.filter((note) => note.includes('"source"'))];
  };

  it('is taken, with a note, only by such a cell', () => {
    expect(outcome()).toEqual([1, []]);
    expect(outcome({ cell: cellWithoutDensity() })).toEqual([
      2,
      ['There is no cell.density, so "source" is constant.'],
    ]);
  });

  it('gives way to a model that is set, and to the value being supplied', () => {
    const cell = cellWithoutDensity();
    expect(outcome({ cell, set: { source: giving(3) } })).toEqual([3, []]);
    expect(outcome({ cell, set: { 'cell.density': 2000 } })).toEqual([1, []]);
  });

  it("shows in the inspection of an observer's model", () => {
    const diagram = diagramWith({ default: 'cell/spme', without: { 'cell.density': 'cell/spm' } });
    diagram.blocks.chosen = { type: 'ekf', params: { model: '$source' } };
    const modelsOf = (cell) => inspectDiagram({ ...diagram, cell }).blocks.get('chosen').models;
    expect(['lg-m50', cellWithoutDensity()].map(modelsOf)).toEqual([{ model: 'cell/spme' }, { model: 'cell/spm' }]);
  });

  it.each([
    [{ without: { 'cell.densty': 'clock' } }, /"source".*no value "densty".*Did you mean "density"/],
    [{ without: { density: 'clock' } }, /a value of the cell, written "cell.NAME"/],
    [{ kind: 'number', default: 1 }, /params.source.kind.*one of model/],
  ])('refuses %j', (declared, message) => expect(() => solveDiagram(diagramWith(declared))).toThrow(message));
});
