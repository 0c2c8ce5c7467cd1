// Prints the tables of variants in docs/cells.md. Usage: npx tsx test/reference/variant-accuracy.ts
import { solveDiagram } from '../support/simulate.ts';
import { cycled, ELECTROLYTES, PARTICLES, rms } from './cells.ts';

const LOADS = {
  '1C': ['Discharge at 1C for 3200 s'],
  pulses: Array.from({ length: 10 }, () => [
    'Discharge at 2C for 20 s',
    'Rest for 20 s',
    'Charge at 1C for 10 s',
  ]).flat(),
};

/** The voltage half a second after each whole one, which keeps clear of the jumps. */
function run(load, model, params) {
  const times = Array.from({ length: load === '1C' ? 3200 : 500 }, (_, i) => i + 0.5);
  const diagram = cycled(model, LOADS[load], { soc: load === '1C' ? 1 : 0.5, ...params });
  const { time, signals, stats } = solveDiagram(diagram, { output: { times }, solver: { rtol: 1e-7, atol: 1e-7 } });
  return { voltage: signals.voltage.filter((_, row) => time[row] % 1 === 0.5), unknowns: stats.unknowns };
}

function compare(title, reference, cases) {
  const rows = Object.fromEntries(Object.keys(cases).map((name) => [name, {}]));
  for (const load of Object.keys(LOADS)) {
    const exact = run(load, ...reference).voltage;
    for (const [name, [model, params]] of Object.entries(cases)) {
      const { voltage, unknowns } = run(load, model, params);
      rows[name].unknowns = unknowns;
      rows[name][load] = Number((1000 * rms(voltage.map((value, i) => value - exact[i]))).toPrecision(2));
    }
  }
  console.log(`${title}: RMS error in the voltage of lg-m50, in mV`);
  console.table(rows);
}

const each = (variants, make) =>
  Object.fromEntries(Object.entries(variants).map(([name, variant]) => [name, make(variant)]));
const pade = (order) => ({ type: 'pade', params: { order } });
const particle = pade(12);

compare(
  'Particles',
  ['spm', { particle: 'chebyshev', nr: 40 }],
  each({ ...PARTICLES, 'pade 8': pade(8) }, (particle) => ['spm', { particle }]),
);
compare(
  'Electrolytes',
  ['dfn', { particle, electrolyte: { type: 'collocation', params: { degree: 20 } } }],
  each(ELECTROLYTES, (electrolyte) => ['dfn', { particle, electrolyte }]),
);
compare(
  'Models',
  ['collocation', { degree: 16, separatorDegree: 6, nr: 30 }],
  each({ spm: 'spm', spme: 'spme', dfn: 'dfn', collocation: 'collocation' }, (model) => [model, {}]),
);
