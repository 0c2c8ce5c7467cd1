// Prints the accuracy figures of docs/cells.md. Usage: npx tsx test/reference/cell-accuracy.ts
import { againstComsol, againstMeasured, againstPybamm, COMSOL_RATES, PYBAMM_MEASURED, PYBAMM_RUNS } from './cells.ts';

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
    const { cell, model, thermal, mixing, initial, rate, harmonic } = run;
    const errors = againstPybamm(run);
    return {
      run: `${cell} ${model} ${thermal}${mixing ? '' : ' unmixed'} ${initial} K ${rate}C${harmonic ? ' aligned' : ''}`,
      'voltage [mV]': millivolts(errors.voltage),
      'anode [mV]': millivolts(errors.anodePotential),
      'temperature [K]': Number(errors.temperature.toFixed(3)),
    };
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
