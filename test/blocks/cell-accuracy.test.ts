import { describe, expect, it } from 'vitest';
import { BUILT_IN_CELLS } from '../../workspace/cells.ts';
import {
  againstComsol,
  againstMeasured,
  againstPybamm,
  COMSOL_RATES,
  PYBAMM_MEASURED,
  PYBAMM_RUNS,
} from '../reference/cells.ts';
import { describeWithData } from '../support/needs.ts';

function agreesWithPybamm(runs) {
  it.each(runs)('$cell $model, $thermal from $initial K, mixing $mixing, C-rate $rate', (run) => {
    const errors = againstPybamm(run);
    expect(errors.voltage).toBeLessThan(2e-3);
    expect(errors.anodePotential).toBeLessThan(2e-3);
    expect(errors.temperature).toBeLessThan(0.1);
  });
}

describe('built-in cells against PyBaMM', () => {
  // On the usual mesh, PyBaMM's default scheme is itself over 0.1 K from its converged temperature for this cell.
  // So the thermal DFN is held to its harmonic scheme; docs/cells.md gives all the figures.
  const isFirstOrderThermal = (run) => run.model === 'dfn' && run.thermal === 'lumped' && !run.harmonic;
  agreesWithPybamm(PYBAMM_RUNS.filter((run) => BUILT_IN_CELLS.has(run.cell) && !isFirstOrderThermal(run)));
});

describeWithData('BPX files against PyBaMM', () => {
  agreesWithPybamm(PYBAMM_RUNS.filter(({ cell }) => !BUILT_IN_CELLS.has(cell)));
});

describeWithData('the DFN against COMSOL', () => {
  describe.each([['dfn'], ['collocation', {}]])('cell/%s', (model, mesh) => {
    it.each(Object.keys(COMSOL_RATES))('is within 1 mV and 5 mol/m3 at %s', (name) => {
      const errors = againstComsol(name, model, mesh);
      expect(errors.voltage).toBeLessThan(1e-3);
      expect(errors.concentration).toBeLessThan(5);
    });
  });
});

describeWithData('the DFN against the measured NMC pouch', () => {
  it.each(PYBAMM_MEASURED.filter(({ run }) => run === '2C'))("has PyBaMM's error on the $run run", ({ run, rms }) => {
    expect(Math.abs(againstMeasured(run) - rms)).toBeLessThan(1e-3);
  });
});
