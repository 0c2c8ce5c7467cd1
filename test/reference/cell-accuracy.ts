// Prints the accuracy figures of docs/cells.md. Usage: npx tsx test/reference/cell-accuracy.ts
import {
  againstComsol,
  againstMeasured,
  againstPybamm,
  COMSOL_RATES,
  largest,
  PYBAMM_MEASURED,
  PYBAMM_RUNS,
} from './cells.ts';

const millivolts = (volts) => Number((1000 * volts).toFixed(2));

console.log('COMSOL: largest errors');
console.table(
  Object.keys(COMSOL_RATES).map((run) => {
    const { voltage, concentration } = againstComsol(run);
    return { run, 'voltage [mV]': millivolts(voltage), 'electrolyte [mol/m3]': Number(concentration.toFixed(2)) };
  }),
);

console.log('PyBaMM: RMS errors, and the largest in temperature');
console.table(
  PYBAMM_RUNS.map((run) => {
    const { cell, model, thermal, mixing, initial, rate, harmonic, nx } = run;
    const errors = againstPybamm(run);
    return {
      run: `${cell} ${model} ${thermal}${mixing ? '' : ' unmixed'} ${initial} K ${rate}C${harmonic ? ` harmonic, mesh ${nx}` : ''}`,
      'voltage [mV]': millivolts(errors.voltage),
      'anode [mV]': millivolts(errors.anodePotential),
      'temperature [K]': Number(errors.temperature.toFixed(3)),
    };
  }),
);

console.log("The thermal DFN on a mesh of 20: largest errors from PyBaMM's on the finest mesh");
const thermalRuns = PYBAMM_RUNS.filter((run) => run.cell === 'lg-m50' && run.model === 'dfn' && run.temperature);
console.table(
  thermalRuns
    .filter(({ nx }) => nx > 20)
    .map((fine) => {
      const usual = thermalRuns.find(({ rate, harmonic }) => rate === fine.rate && !harmonic);
      // The rows of both are spread evenly to their own cut-off, which is at nearly the same time.
      const theirs = largest(usual.temperature.map((kelvins, row) => kelvins - fine.temperature[row]));
      const ours = againstPybamm({ ...fine, nx: 20, nr: 20 }).temperature;
      return { run: `${fine.rate}C`, 'Cellwire [K]': Number(ours.toFixed(3)), 'PyBaMM [K]': Number(theirs.toFixed(3)) };
    }),
);

console.log('Measured NMC pouch: RMS errors');
console.table(
  PYBAMM_MEASURED.map(({ run, model, rms }) => ({
    run,
    'Cellwire [mV]': millivolts(againstMeasured(run, model)),
    'PyBaMM [mV]': millivolts(rms),
  })),
);
