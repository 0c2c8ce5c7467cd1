import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../core/problems.ts';
import { FIELDS } from '../../formats/bpx/fields.ts';
import { readBpx } from '../../formats/bpx/index.ts';
import { evaluator } from '../../formats/bpx/values.ts';
import { BUILT_IN_CELLS } from '../../workspace/cells.ts';
import { dataFile, describeWithData } from '../support/needs.ts';

const NEGATIVE = ['Parameterisation', 'Negative electrode'];
const CELL = ['Parameterisation', 'Cell'];

/** The built-in LG M50 with some values replaced; undefined removes one. */
function edited(...changes) {
  const json = structuredClone(BUILT_IN_CELLS.get('lg-m50'));
  for (const [path, value] of changes) {
    let parent = json;
    for (const key of path.slice(0, -1)) parent = parent[key] ??= {};
    parent[path.at(-1)] = value;
  }
  return JSON.parse(JSON.stringify(json));
}

const read = (...changes) => readBpx(edited(...changes), 'cell.json');
const readFile = (name) => readBpx(JSON.parse(readFileSync(dataFile('bpx', name), 'utf8')), name);

describe('reading BPX', () => {
  it.each([...BUILT_IN_CELLS])('finds %s complete, with nothing to remark on', (name, json) => {
    expect(readBpx(json, name).notes).toEqual([]);
    const isMechanical = (value) => /youngs|poissons|partialMolar|criticalStress/.test(value);
    expect(Object.keys(readBpx(json, name).missing).filter((value) => !isMechanical(value))).toEqual([]);
  });

  it('converts to SI', () => {
    expect(read().values.capacity).toEqual({ value: 18000, unit: 'C' });
  });

  it("reads formulas with Python's precedence", () => {
    const { value } = read([[...NEGATIVE, 'OCP [V]'], '-x**2 + 2**3**2 - 2**-1']).values['negative.ocp'];
    expect(evaluator(value)(3)).toBe(-9 + 512 - 0.5);
  });

  it('sorts a table and continues it in a straight line', () => {
    const table = { x: [0.5, 0.25, 0.75], y: [0.5, 1, 0.25] };
    const ocp = evaluator(read([[...NEGATIVE, 'OCP [V]'], table]).values['negative.ocp'].value);
    expect([0, 0.375, 1].map(ocp)).toEqual([1.5, 0.75, 0]);
  });

  it('reads hand-edited spelling, quoted numbers and nulls like a clean file', () => {
    const text = JSON.stringify(edited([[...CELL, 'Thermal conductivity [W.m-1.K-1]'], null]))
      .replace('"Parameterisation"', '"parameterization"')
      .replaceAll('"Thickness [m]"', '" thickness[m]"')
      .replace('"Porosity":0.25', '"POROSITY":" 0.25"');
    expect(readBpx(JSON.parse(text), 'cell.json')).toEqual(read());
  });

  it('takes full charge, 1000 mol/m3, the reference temperature and no cooling where there is no state', () => {
    const { values } = read([['State'], undefined]);
    const names = ['initialSoc', 'electrolyte.initialConcentration', 'ambientTemperature', 'heatTransferCoefficient'];
    expect(names.map((name) => values[name].value)).toEqual([1, 1000, 'cell.referenceTemperature', 0]);
  });

  it('lists unused fields, and names the lookalike of a missing one', () => {
    const cell = read([[...NEGATIVE, 'Thickness [m]'], undefined], [[...NEGATIVE, 'Thickness [um]'], 85.2]);
    expect(cell.notes).toEqual(['cell.json: No model uses "Negative electrode" > "Thickness [um]".']);
    expect(cell.missing).toEqual({
      'negative.thickness':
        'cell.json has no "Parameterisation" > "Negative electrode" > "Thickness [m]", only "Thickness [um]".',
    });
  });

  it('doubts an electrode that is more than full', () => {
    expect(read([[...NEGATIVE, 'Particle radius [m]'], 11.72e-6]).notes[0]).toMatch(
      /fill 175% of "Negative electrode"/,
    );
  });

  it.each([
    [['Header'], undefined, /not a BPX file/],
    [['Header', 'BPX'], '2.0.0', /version "2.0.0" is not supported/],
    [NEGATIVE, [1], /"Negative electrode" must be a JSON object/],
    [[...NEGATIVE, 'porosity'], 0.3, /"Porosity" is there twice/],
    [[...NEGATIVE, 'Porosity'], 25, /"Porosity": The value must be at most 1/],
    [[...NEGATIVE, 'Porosity'], '0,25', /"Porosity": Expected a number.*with a point/],
    [[...NEGATIVE, 'Thickness [m]'], -1e-5, /"Thickness \[m\]": The value must be above 0/],
    [[...NEGATIVE, 'Minimum stoichiometry'], 0.95, /"Minimum stoichiometry" must be below/],
    [[...CELL, 'Reference temperature [K]'], 25, /at least 100 K.*in kelvin/],
    [[...NEGATIVE, 'OCP [V]'], 'tanhh(x)', /"OCP \[V\]": "tanhh" is not defined. Did you mean "tanh"/],
    [[...NEGATIVE, 'OCP [V]'], 'cell.minVoltage * x', /"cell.minVoltage" is not defined/],
    [[...NEGATIVE, 'OCP [V]'], '2 mV * x', /plain arithmetic/],
    [[...NEGATIVE, 'OCP [V]'], '(x - 0.5) ** 0.5', /must be finite, but is NaN at a stoichiometry of/],
    [[...NEGATIVE, 'OCP [V]'], { x: [0, 1], y: [1] }, /2 x values but 1 y/],
    [[...NEGATIVE, 'OCP [V]'], { x: [0, null], y: [1, 0] }, /item 2 of "x"/],
    [[...NEGATIVE, 'Diffusivity [m2.s-1]'], '1e-14 * (0.5 - x)', /must be above 0/],
    [[...NEGATIVE, 'Particle'], { a: {}, b: {}, c: {}, d: {} }, /"Particle" must name 1 to 3 materials, not 4/],
    [[...NEGATIVE, 'Particle'], { Graphite: { 'Particle radius [m]': 0 } }, /"Graphite" > "Particle radius \[m\]": /],
    [[...NEGATIVE, 'OCP (lithiation) [V]'], '0.1 - x', /"OCP \(lithiation\) \[V\]" needs the other branch/],
    [['State', 'Degradation'], { LLI: 0.1 }, /"LLI": a degraded state is not supported/],
  ])('refuses %j = %j', (path, value, message) => {
    expect(() => read([path, value])).toThrow(message);
  });

  it('reports every fault at once, each with the file', () => {
    const both = () => read([[...NEGATIVE, 'Porosity'], 0], [[...CELL, 'Volume [m3]'], true]);
    expect(both).toThrow(/^cell.json: .*Volume.*\ncell.json: .*Porosity/);
  });

  it('gives a cell or an input error, whatever stands in any place', () => {
    const paths = FIELDS.flatMap(({ path }) => path.map((_, i) => path.slice(0, i + 1)));
    const place = fc.constantFrom(...paths, ['Header', 'BPX'], ['State', 'Degradation'], [...NEGATIVE, 'Particle']);
    const pieces = ['x', '2', '1e400', '**', '-', '/', '(', ')', '[', ']', ',', 'exp(', 'max(', ' m', '$0', '?', ':'];
    const formula = fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((parts) => parts.join(''));
    const list = fc.array(fc.oneof(fc.double(), fc.jsonValue({ maxDepth: 0 })), { maxLength: 3 });
    const hostile = fc.constantFrom({ toString: 1 }, [{ toString: 1 }], JSON.parse('{"__proto__": 1}'));
    const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), formula, fc.record({ x: list, y: list }), hostile);
    const property = fc.property(place, value, (path, json) => {
      let cell = { values: {} };
      try {
        cell = read([path, json]);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
      expect(
        Object.values(cell.values).filter(({ value }) => typeof value === 'number' && !Number.isFinite(value)),
      ).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describeWithData('published BPX files', () => {
  it('reads the same values from the 0.x and the 1.x layout', () => {
    const [old, current] = ['nmc_pouch_cell_BPX.json', 'nmc_pouch_cell_BPX_v1.json'].map(readFile);
    expect(current.values).toEqual({ ...old.values, heatTransferCoefficient: { value: 10, unit: 'W/(m2 K)' } });
    expect(old.notes.join()).toMatch(/No model uses "Cell" > "Thermal conductivity \[W.m-1.K-1\]", "Validation"/);
  });

  it('reads a file with SPM values only, and says what it lacks', () => {
    expect(readFile('nmc_pouch_cell_BPX_SPM.json').missing['separator.thickness']).toMatch(
      /for the SPM alone.*use cell\/spm/,
    );
  });

  it('doubts a diffusivity in cm2/s', () => {
    expect(readFile('enertech_ai2020_BPX_v1.json').notes.join()).toMatch(/cm2\/s/);
  });

  it('numbers the materials of a blend, and says which is which', () => {
    const { values, notes } = readFile('nmc_pouch_cell_BPX_blended_electrode.json');
    const names = ['negative.materials', 'positive.materials', 'positive.particleRadius', 'positive2.particleRadius'];
    expect(names.map((name) => values[name].value)).toEqual([1, 2, 8e-6, 1e-6]);
    expect(notes.join()).toMatch(/"Large Particles" is cell.positive, "Small Particles" is cell.positive2/);
  });

  it('takes the mean of the branches in place of a placeholder potential', () => {
    const { values } = readFile('nmc_pouch_cell_BPX_user-defined_hysteresis.json');
    expect(values['negative.ocp'].value).toBe(
      '(cell.negative.lithiationOcp(x) + cell.negative.delithiationOcp(x)) / 2',
    );
  });
});
