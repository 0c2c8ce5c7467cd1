import { readFileSync } from 'node:fs';
import { dataFile } from '../support/needs.ts';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';

/** Runs the cell models against outside references. The tests and `cell-accuracy.ts` both use these. */

export const MODELS = ['spm', 'spme', 'dfn'];

const variant = (type, params = {}) => ({ type, params });

/** Values for a cell model's `particle` and `electrolyte`, by a short name. */
export const PARTICLES = {
  uniform: variant('particle/finite-volume'),
  graded: variant('particle/finite-volume', { spacing: 'graded' }),
  'equal-volume': variant('particle/finite-volume', { spacing: 'equal-volume' }),
  'finite-difference': variant('particle/finite-difference'),
  'crank-nicolson': variant('particle/crank-nicolson'),
  chebyshev: variant('particle/chebyshev', { nr: 8 }),
  eigenfunction: variant('particle/eigenfunction'),
  'residue-grouped': variant('particle/residue-grouped'),
  pade: variant('particle/pade'),
  quartic: variant('particle/polynomial'),
  parabola: variant('particle/polynomial', { terms: 2 }),
};

export const ELECTROLYTES = Object.fromEntries(
  ['finite-volume', 'collocation', 'polynomial', 'closed-form', 'first-order'].map((name) => [
    name,
    `electrolyte/${name}`,
  ]),
);

export const CELL_FILES = {
  'nmc-pouch': dataFile('bpx', 'nmc_pouch_cell_BPX_v1.json'),
  'nmc-pouch-0.x': dataFile('bpx', 'nmc_pouch_cell_BPX.json'),
  'lfp-18650': dataFile('bpx', 'lfp_18650_cell_BPX.json'),
  'lg-m50-tables': dataFile('bpx', 'lg_m50_chen2020_BPX_v1.json'),
};

const fixture = (name) => JSON.parse(readFileSync(new URL(name, import.meta.url), 'utf8'));
export const PYBAMM_RUNS = fixture('pybamm-discharges.json').runs;
export const PYBAMM_MEASURED = fixture('pybamm-measured.json').errors;

const OUTPUTS = ['voltage', 'soc', 'temperature', 'heat', 'anodePotential', 'openCircuitVoltage'];

/** A cell model under a cycler. */
export const cycled = (model, steps, params = {}, cell = 'lg-m50') => ({
  cell: CELL_FILES[cell] ?? cell,
  blocks: { cycler: { type: 'cycler', params: { steps } }, cell: { type: `cell/${model}`, params } },
  wires: [
    ['cycler.current', 'cell.current'],
    ['cell.voltage', 'cycler.voltage'],
  ],
  record: { current: 'cycler.current', ...Object.fromEntries(OUTPUTS.map((name) => [name, `cell.${name}`])) },
});

/** A cell model under a constant current, with nothing but its own limits to stop it. The C-rate is `rate`. */
export const driven = (model, params = {}, cell = 'lg-m50') => ({
  cell: CELL_FILES[cell] ?? cell,
  params: { rate: 1 },
  blocks: {
    load: { type: 'constant', params: { value: 'rate * cell.oneC', unit: 'A' } },
    cell: { type: `cell/${model}`, params },
  },
  wires: [['load.out', 'cell.current']],
  record: Object.fromEntries(OUTPUTS.map((name) => [name, `cell.${name}`])),
});

export const rms = (errors) => Math.sqrt(errors.reduce((total, error) => total + error ** 2, 0) / errors.length);
export const largest = (errors) => Math.max(...errors.map(Math.abs));

/** Element `index` of a signal, less `expected`, at each of `times`. They must be among the result's rows. */
function errorsAt(result, name, times, expected, index = 0) {
  const width = result.signals[name].length / result.time.length;
  const rows = new Map(Array.from(result.time, (time, row) => [time, row]));
  return times.map((time, i) => result.signals[name][rows.get(time) * width + index] - expected[i]);
}

function readColumns(...path) {
  const [header, ...rows] = readFileSync(dataFile(...path), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return Object.fromEntries(header.map((name, i) => [name, rows.map((row) => Number(row[i]))]));
}

const compiled = new Map();

function compileOnce(diagram) {
  const key = JSON.stringify(diagram);
  if (!compiled.has(key)) compiled.set(key, compileDiagram(diagram));
  return compiled.get(key);
}

/** RMS errors over one of PyBaMM's discharges, to its cut-off; for temperature, the largest error. */
export function againstPybamm(run) {
  const result = compileOnce(
    driven(run.model, { nx: run.nx, nr: run.nr, thermal: run.thermal, heatOfMixing: run.mixing }, run.cell),
  ).solve({
    set: { rate: run.rate, 'cell.temperature': run.initial },
    solver: { stop: run.end },
    output: { times: run.time },
  });
  const errors = (name) => errorsAt(result, name, run.time, run[name]);
  return {
    voltage: rms(errors('voltage')),
    anodePotential: rms(errors('anodePotential')),
    temperature: run.temperature ? largest(errors('temperature')) : 0,
  };
}

export const COMSOL_RATES = { '0p1C': 0.1, '1C': 1, '3C': 3 };

/** The largest errors over the first 90% of a run, but for its first row, which is not at the initial state. */
export function againstComsol(name, model = 'dfn', mesh = { nx: 30, nr: 40 }) {
  const all = readColumns('comsol', `dfn_${name}.csv`);
  const rows = all.time_s.flatMap((time, i) => (i > 0 && time <= 0.9 * all.time_s.at(-1) ? [i] : []));
  const column = (key) => rows.map((i) => all[key][i]);
  const times = column('time_s');
  const result = compileOnce(driven(model, mesh, 'marquis-2019')).solve({
    set: { rate: COMSOL_RATES[name] },
    solver: { stop: times.at(-1) },
    output: { times },
    record: { voltage: 'cell.voltage', collectors: 'cell.electrolyteDiffusion.collectors' },
  });
  const collectors = ['ce_neg_cc', 'ce_pos_cc'].flatMap((key, i) =>
    errorsAt(result, 'collectors', times, column(key), i),
  );
  return {
    voltage: largest(errorsAt(result, 'voltage', times, column('voltage_V'))),
    concentration: largest(collectors),
  };
}

/** The RMS voltage error over a whole measured run of the NMC pouch, under its measured current. */
export function againstMeasured(name, model = 'dfn') {
  const path = ['measured', 'about-energy', `NMC_25degC_${name}.csv`];
  const { 'Time [s]': times, 'U[V]': voltage } = readColumns(...path);
  const load = { file: dataFile(...path), column: 'I[A]', interpolation: 'linear' };
  const diagram = {
    cell: CELL_FILES['nmc-pouch'],
    blocks: {
      load: { type: 'profile', params: load },
      cell: { type: `cell/${model}`, params: { voltageMargin: 0.7 } },
    },
    wires: [['load.value', 'cell.current']],
    record: { voltage: 'cell.voltage' },
  };
  const result = solveDiagram(diagram, { solver: { stop: times.at(-1) }, output: { times } });
  return rms(errorsAt(result, 'voltage', times, voltage));
}

const NAMED_LIMIT = /^(m(in|ax)imum voltage|electrolyte empty|(negative|positive) particle (empty|full))$/;

/** Runs from each state of charge at each C-rate, until a limit. `fault` says what went wrong, if anything did. */
export function hardStarts(cell, model, mesh, rates, params = {}) {
  const simulation = compileDiagram(
    driven(model, { [model === 'collocation' ? 'degree' : 'nx']: mesh, nr: mesh, ...params }, cell),
  );
  // That method does not conserve the salt while its profile is settling.
  const isUnbalanced = params.electrolyte === ELECTROLYTES['closed-form'];
  const attempt = (soc, rate) => {
    const result = simulation.solve({ set: { rate, 'cell.soc': soc }, solver: { stop: 7200 / Math.abs(rate) } });
    const { stop, balances, signals, stats } = result;
    const drift = Math.abs(balances.lithium.relativeChange);
    const faults = [
      !(stop.kind === 'limit' && NAMED_LIMIT.test(stop.reason)) && `it ended on "${stop.reason}"`,
      !Object.values(signals).every((signal) => signal.every(Number.isFinite)) && 'a signal is not finite',
      !(drift < 1e-6 || isUnbalanced) && `lithium changed by ${drift}`,
    ];
    return { stop, drift, steps: stats.steps, fault: faults.find(Boolean) };
  };
  const cases = [0, 0.5, 1].flatMap((soc) => rates.flatMap((rate) => [rate, -rate].map((rate) => ({ soc, rate }))));
  return cases.map(({ soc, rate }) => {
    const label = `${cell} ${model}, mesh ${mesh}, soc ${soc}, ${rate}C ${Object.values(params).map((value) => JSON.stringify(value))}`;
    try {
      return { label, ...attempt(soc, rate) };
    } catch (error) {
      return { label, fault: error.message };
    }
  });
}
