import { describe, expect, it } from 'vitest';
import { FARADAY, GAS_CONSTANT } from '../../core/constants.ts';
import { CELL_FILES, cycled, driven, hardStarts, largest, MODELS } from '../reference/cells.ts';
import { dataFile, describeWithData } from '../support/needs.ts';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';

const COARSE = { nx: 5, nr: 8 };
const COARSE_CELL = { 'cell.nx': 5, 'cell.nr': 8 };

// Chen et al. (2020): the negative electrode's lithium between the two ends of the window, and both at full charge.
const AREA = 0.065 * 1.58;
const CAPACITY = FARADAY * AREA * 85.2e-6 * 0.75 * (29866 - 0.0263458 * 33133);
const SOLID_LITHIUM = AREA * (85.2e-6 * 0.75 * 29866 + 75.6e-6 * 0.665 * 17038);
const SALT = AREA * 1000 * (85.2e-6 * 0.25 + 12e-6 * 0.47 + 75.6e-6 * 0.335);

/** The trapezoidal integral over a run of `term(row)`. */
const integrate = ({ time }, term) =>
  time.slice(1).reduce((total, t, i) => total + 0.5 * (t - time[i]) * (term(i) + term(i + 1)), 0);

describe.each(MODELS)('cell/%s', (model) => {
  const run = (steps, params, options) => solveDiagram(cycled(model, steps, { ...COARSE, ...params }), options);

  it('rests at its open-circuit voltage, and makes no heat', () => {
    const { signals } = run(['Rest for 1 hour'], { soc: 0 });
    expect(largest([...signals.voltage, ...signals.openCircuitVoltage].map((v) => v - 2.5))).toBeLessThan(1e-6);
    expect(largest([...signals.heat])).toBeLessThan(1e-6);
  });

  it('counts coulombs, keeps its lithium and relaxes to equilibrium', () => {
    const { final, balances } = run([
      'Discharge at 1C for 30 minutes',
      'Charge at 2 A for 10 minutes',
      'Rest for 5 hours',
    ]);
    expect(final.soc).toBeCloseTo(1 - (5 * 1800 - 2 * 600) / CAPACITY, 6);
    expect(final.voltage).toBeCloseTo(final.openCircuitVoltage, 3);
    expect(balances.lithium.initial).toBeCloseTo(SOLID_LITHIUM + (model === 'spm' ? 0 : SALT), 9);
    expect(Math.abs(balances.lithium.relativeChange)).toBeLessThan(1e-9);
  });

  it('turns into heat whatever energy a closed cycle loses', () => {
    const steps = ['Discharge at 1C for 10 minutes', 'Charge at 1C for 10 minutes', 'Rest for 3 hours'];
    const set = { 'cell.heatTransferCoefficient': 0, 'cell.contactResistance': 0.01 };
    const result = run(steps, { soc: 0.5, thermal: 'lumped' }, { set, output: { every: 1 } });
    const { voltage, current } = result.signals;
    const lost = -integrate(result, (i) => voltage[i] * current[i]);
    const heatCapacity = 2.42e-5 * 1.767575e6;
    expect(((result.final.temperature - 298.15) * heatCapacity) / lost).toBeCloseTo(1, 3);
  });

  it('holds a voltage while the current tapers', () => {
    const { final, stop } = run(['Charge at 1C until 4.2 V', 'Hold at 4.2 V until C/20'], { soc: 0.3 });
    expect(stop.kind).toBe('end');
    expect(final.voltage).toBeCloseTo(4.2, 6);
    expect(final.current).toBeCloseTo(-0.25, 5);
  });

  it('follows a wired ambient when isothermal, and tends to it when lumped', () => {
    const diagram = cycled(model, ['Rest for 10 minutes'], COARSE);
    diagram.blocks.air = { type: 'constant', params: { value: '10 degC' } };
    diagram.wires.push(['air.out', 'cell.ambient']);
    expect(solveDiagram(diagram).final.temperature).toBe(283.15);
    const decay = Math.exp((-600 * 10 * 0.00531) / (2.42e-5 * 1.767575e6));
    const { final } = solveDiagram(diagram, { set: { 'cell.thermal': 'lumped' } });
    expect(final.temperature).toBeCloseTo(283.15 + 15 * decay, 2);
  });

  it('takes its surroundings to be at its first temperature', () => {
    expect(run(['Rest for 1 hour'], { thermal: 'lumped', temperature: '0 degC' }).final.temperature).toBeCloseTo(
      273.15,
      6,
    );
  });

  it('stops 0.25 V past a cut-off, and only when the current drives it there', () => {
    const simulation = compileDiagram(driven(model, { ...COARSE, soc: 0.5 }));
    const solve = (set) => simulation.solve({ set, solver: { stop: 600 } });
    const { stop, final } = solve({ 'cell.minVoltage': 3.75 });
    expect(stop).toMatchObject({ kind: 'limit', reason: 'minimum voltage' });
    expect(final.voltage).toBeCloseTo(3.5, 5);
    expect(solve({ 'cell.maxVoltage': 3 }).stop.kind).toBe('end');
    expect(solve({ 'cell.maxVoltage': 3, rate: -1 }).stop).toMatchObject({ reason: 'maximum voltage', time: 0 });
  });

  it('stops on an empty or a full particle when the voltage limits are out of the way', () => {
    const simulation = compileDiagram(driven(model, { ...COARSE, voltageMargin: 10 }));
    const reason = (rate) => simulation.solve({ set: { rate }, solver: { stop: 1e5 } }).stop.reason;
    expect([reason(0.2), reason(-0.2)]).toEqual(['negative particle empty', 'negative particle full']);
  });

  it("keeps its capacity when a study changes the particles' radius, but not the thickness", () => {
    const simulation = compileDiagram(cycled(model, ['Discharge at 1C for 10 minutes'], COARSE));
    const used = (set) => 1 - simulation.solve({ set }).final.soc;
    expect(used({ 'cell.negative.particleRadius': '3 um' })).toBeCloseTo(3000 / CAPACITY, 6);
    expect(used({ 'cell.negative.thickness': '170.4 um' })).toBeCloseTo(1500 / CAPACITY, 6);
  });

  it('runs on one cell and one shell', () => {
    const { final } = run(['Discharge at 1C for 10 minutes'], { nx: 1, nr: 1 });
    expect(final.soc).toBeCloseTo(1 - 3000 / CAPACITY, 6);
  });

  it('explains a state of charge in per cent', () => {
    expect(() => run(['Rest for 1 s'], { soc: 80 })).toThrow(/soc/);
  });

  it.each(['lg-m50', 'marquis-2019', 'ecker-2015'])('ends every hard start of %s on a named limit', (cell) => {
    expect(hardStarts(cell, model, 3, [0.1, 10]).filter(({ fault }) => fault)).toEqual([]);
  });
});

describe('the cell models together', () => {
  it("give the SPM's first voltage in closed form", () => {
    const overpotential = (factor, c, max, surface) => {
      const exchange = factor * Math.sqrt(1000 * c * (max - c));
      return ((2 * GAS_CONSTANT * 298.15) / FARADAY) * Math.asinh(5 / (AREA * surface) / (2 * exchange));
    };
    const negative = overpotential(6.48e-7, 29866, 33133, (3 * 0.75 * 85.2) / 5.86);
    const positive = overpotential(3.42e-6, 17038, 63104, (3 * 0.665 * 75.6) / 5.22);
    const { signals } = solveDiagram(driven('spm'), { solver: { stop: 1 } });
    expect(signals.openCircuitVoltage[0] - signals.voltage[0]).toBeCloseTo(negative + positive, 6);
  });

  it('agree when transport across the cell is free', () => {
    const set = {
      'cell.electrolyte.conductivity': 1e4,
      'cell.electrolyte.diffusivity': 1e-5,
      'cell.positive.conductivity': 1e4,
    };
    const [spm, ...others] = MODELS.map(
      (model) => solveDiagram(driven(model, COARSE), { set, solver: { stop: 2000 } }).final,
    );
    for (const final of others) {
      expect(final.voltage).toBeCloseTo(spm.voltage, 4);
      expect(final.anodePotential).toBeCloseTo(spm.anodePotential, 4);
    }
  });

  it("give the DFN's electrolyte potential in the SPMe at a low rate", () => {
    const options = { set: { rate: 0.1 }, solver: { stop: 600 }, record: { potential: 'cell.electrolytePotential' } };
    const [spme, dfn] = ['spme', 'dfn'].map((model) => solveDiagram(driven(model, { nr: 8 }), options).final.potential);
    expect(dfn[0] - dfn[59]).toBeGreaterThan(5e-3);
    expect(largest(dfn.map((value, i) => value - spme[i]))).toBeLessThan(3e-4);
  });

  it("name the SPMe's empty electrolyte", () => {
    const { stop } = solveDiagram(driven('spme', COARSE), { set: { rate: 4 }, solver: { stop: 900 } });
    expect(stop).toMatchObject({ kind: 'limit', reason: 'electrolyte empty' });
  });
});

describe('cell/collocation', () => {
  it('turns into heat whatever energy a closed cycle loses, and keeps its lithium', () => {
    const steps = ['Discharge at 1C for 10 minutes', 'Charge at 1C for 10 minutes', 'Rest for 3 hours'];
    const diagram = cycled('collocation', steps, { soc: 0.5, thermal: 'lumped', degree: 4 });
    const result = solveDiagram(diagram, { set: { 'cell.heatTransferCoefficient': 0 }, output: { every: 1 } });
    const lost = -integrate(result, (i) => result.signals.voltage[i] * result.signals.current[i]);
    expect(((result.final.temperature - 298.15) * 2.42e-5 * 1.767575e6) / lost).toBeCloseTo(1, 3);
    expect(Math.abs(result.balances.lithium.relativeChange)).toBeLessThan(1e-9);
  });

  it('ends every hard start on a named limit', () => {
    expect(hardStarts('lg-m50', 'collocation', 4, [0.1, 10]).filter(({ fault }) => fault)).toEqual([]);
  });
});

describe('the examples', () => {
  it('dfn-discharge starts at 4.037 V and reaches 2.5 V at 3555 s, with 960 unknowns in its cell', () => {
    const { signals, stop } = solveDiagram('diagrams/dfn-discharge.json');
    expect(Math.abs(signals.voltage[0] - 4.037)).toBeLessThan(1e-3);
    expect(Math.abs(stop.time - 600 - 3555)).toBeLessThan(1);
    expect(compileDiagram(driven('dfn')).unknowns).toBe(960);
  });

  it.each(['dfn-thermal', 'dfn-cccv'])('%s runs to its end', (name) => {
    expect(solveDiagram(`diagrams/${name}.json`, { set: COARSE_CELL }).stop.kind).toBe('end');
  });
});

describeWithData('cells from BPX files', () => {
  it.each(Object.keys(CELL_FILES))('%s delivers its capacity in dfn-discharge', (name) => {
    const { stop } = solveDiagram('diagrams/dfn-discharge.json', { cell: CELL_FILES[name], set: COARSE_CELL });
    expect(stop.kind).toBe('end');
    expect(Math.abs((stop.time - 600) / 3600 - 1)).toBeLessThan(0.06);
  });

  it.each(['nmc-pouch', 'lfp-18650', 'lg-m50-tables'])('%s ends every hard start on a named limit', (cell) => {
    const runs = hardStarts(cell, 'dfn', 8, [10]);
    expect(runs.filter(({ fault }) => fault)).toEqual([]);
  });

  it('a file with SPM values only runs the SPM, and tells the DFN what it lacks', () => {
    const options = { cell: dataFile('bpx', 'nmc_pouch_cell_BPX_SPM.json'), solver: { stop: 1000 } };
    const whole = solveDiagram(driven('spm', {}, 'nmc-pouch'), { solver: options.solver });
    expect(solveDiagram(driven('spm'), options).final.voltage).toBe(whole.final.voltage);
    expect(() => solveDiagram(driven('dfn'), options)).toThrow(
      /needs cell.separator.thickness.*SPM alone.*use cell\/spm/,
    );
  });
});
