import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readBpx } from '../../formats/bpx/index.ts';
import { saveCell } from '../../workspace/save-cell.ts';
import reference from '../reference/pybamm-saved-cell.json' with { type: 'json' };
import { dataFile, describeWithData } from '../support/needs.ts';
import { openDiagram, solveDiagram } from '../support/simulate.ts';

const DISCHARGE = 'diagrams/dfn-discharge.json';
const save = (set, options) => saveCell({ ...openDiagram(DISCHARGE, options), set }, readFileSync);

describe('a saved cell', () => {
  it('gives the curve of the changed cell, here and in PyBaMM', () => {
    const { set, time, voltage } = reference;
    const { text, unsaved } = save(set);
    const run = { output: { times: time }, solver: { stop: time.at(-1) } };
    const changed = solveDiagram(DISCHARGE, { ...run, set }).signals.voltage.slice(1);
    const saved = solveDiagram(DISCHARGE, {
      ...run,
      cell: 'saved.json',
      files: { 'saved.json': text },
    }).signals.voltage.slice(1);
    const worst = (other) => Math.max(...saved.map((value, i) => Math.abs(value - other[i])));
    expect(unsaved).toEqual([]);
    expect(worst(changed)).toBeLessThan(1e-5);
    expect(worst(voltage)).toBeLessThan(2e-3);
  });

  it('keeps the units and the grammar of the standard, and names what it has no place for', () => {
    const { text, unsaved } = save({
      'cell.capacity': '4.8 Ah',
      'cell.positive.diffusivity': '-x^2 * 1e-15 + 5e-15',
      'cell.soc': 0.5,
      'cell.heatCapacity': 70,
    });
    const { Cell, 'Positive electrode': positive } = JSON.parse(text).Parameterisation;
    expect(Cell['Nominal cell capacity [A.h]']).toBe(4.8);
    expect(positive['Diffusivity [m2.s-1]']).toBe('(((-1 * (x ** 2)) * 1e-15) + 5e-15)');
    expect(unsaved).toEqual(['cell.soc', 'cell.heatCapacity']);
    expect(() => save({ 'cell.positive.diffusivity': '1e-15 * max(x, 0.5)' })).toThrow(/BPX has no "max"/);
  });
});

describeWithData('published cells', () => {
  it('are the same after saving, of any version and with blends and hysteresis', () => {
    for (const name of readdirSync(dataFile('bpx')).filter((file) => file.endsWith('.json'))) {
      const cell = dataFile('bpx', name);
      const [before, after] = [readFileSync(cell, 'utf8'), save({}, { cell }).text].map((text) => JSON.parse(text));
      expect(readBpx(after, name).values, name).toEqual(readBpx(before, name).values);
      expect(after.Validation, name).toEqual(before.Validation);
    }
  });
});
