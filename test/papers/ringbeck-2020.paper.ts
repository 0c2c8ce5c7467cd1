import { join } from 'node:path';
import { loadDiagram, simulate } from '../../index.ts';
import { root } from '../support/needs.ts';
import { differences, largest, loadPaper, type Paper, rms, simulatePaper } from './paper.ts';

const COLD = 'ringbeck-2020-cold-charge';
const OBSERVER = 'ringbeck-2020-switched-ukf';
const FOLDER = join(root, 'diagrams/papers');
const ONE_C = 7.5;
const SHELLS = 60;
/** The paper holds the potential at a particle, not at the separator's face. The solid is within 0.2 mV of 0 V. */
const LIQUID = 'electrolyteCharge.negative';
const SLICES = 3;

function without(diagram, ...names) {
  const isKept = (path) => !names.includes(path.split('.')[0]);
  return {
    ...diagram,
    blocks: Object.fromEntries(Object.entries(diagram.blocks).filter(([name]) => isKept(name))),
    wires: diagram.wires.filter((ends) => ends.every(isKept)),
    record: Object.fromEntries(Object.entries(diagram.record).filter(([, path]) => isKept(path))),
    layout: {},
  };
}

/** A shipped diagram's cell under a cycler, with no observer and no controller. */
async function cycle(name, step, set, record) {
  const diagram = without((await loadPaper(name)).diagram, 'request', 'observer', 'charger');
  const wires = [...diagram.wires, ['cycler.current', 'cell.current'], ['cell.voltage', 'cycler.voltage']];
  const cycler = { type: 'cycler', params: { steps: [step] } };
  const changed = { ...diagram, blocks: { ...diagram.blocks, cycler }, wires, record };
  return simulate(changed, { set, folder: FOLDER });
}

async function checkColdCharge(check) {
  const shipped = await simulatePaper(COLD);
  check.near('10% to 80% at 0 degC, through the observer', shipped.stop.time / 60, 22, 3.3, { unit: 'min' });
  check.above('Its least anode potential', 1000 * Math.min(...shipped.signals.anodePotential), -5, { unit: 'mV' });

  // The paper's controller has no observer here. With its state unwired, ours runs the right model open loop.
  const { diagram } = await loadPaper(COLD);
  const { anodePotential, current } = diagram.blocks.charger.params.limits;
  const limits = { current, [LIQUID]: { max: '-1 mV', gain: anodePotential.gain } };
  const options = { folder: FOLDER, set: { 'charger.limits': limits }, record: { liquid: `cell.${LIQUID}` } };
  const simulation = (await loadDiagram(without(diagram, 'observer'), options)).compile();
  for (const [ambient, minutes, rate] of [
    ['0 degC', 22, 2.1],
    ['-5 degC', 29, 1.7],
  ] as const) {
    const { time, signals, stop, final } = simulation.solve({ set: { ambient } });
    const meanRate = -signals.current.reduce((sum, current) => sum + current) / time.length / ONE_C;
    check.near(`10% to 80% at ${ambient}`, stop.time / 60, minutes, 0.15 * minutes, { unit: 'min', headline: true });
    check.near(`Mean rate at ${ambient}`, meanRate, rate, 0.15, { unit: 'C' });
    check.near(`First current at ${ambient}`, -signals.current[0], 30, 1e-9, { unit: 'A' });
    check.above(
      `Fall of temperature from its peak at ${ambient}`,
      largest(signals.temperature) - final.temperature,
      0.5,
      { unit: 'K' },
    );
    const least = -Math.max(...signals.liquid.filter((_, i) => time[Math.floor(i / SLICES)] > 10));
    check.above(`Least anode potential after 10 s at ${ambient}`, 1000 * least, -5, { unit: 'mV' });

    const record = { soc: 'cell.soc', liquid: `cell.${LIQUID}` };
    const { soc, liquid } = (
      await cycle(COLD, `Charge at ${meanRate}C for 20 minutes or until 4.2 V`, { ambient }, record)
    ).signals;
    const plating = soc[Math.floor(liquid.findIndex((value) => value > 0) / SLICES)];
    check.between(`Plating begins under that constant current at ${ambient}`, 100 * plating, 40, 56, { unit: '%' });
  }
}

async function checkShells(check) {
  const voltages = [];
  for (const shells of [120, 6, 12, 30, 60]) {
    const set = { shells, ambient: '5 degC', 'cell.soc': 0 };
    voltages.push(
      (await cycle(OBSERVER, 'Charge at 20 A until 4.2 V', set, { voltage: 'cell.voltage' })).signals.voltage.slice(
        0,
        -1,
      ),
    );
  }
  const [finest, ...others] = voltages;
  const errors = others.map((voltage) => 1000 * rms(differences(voltage.slice(0, finest.length), finest)));
  check.between('Voltage error of 6 shells against 120 (35 in the paper)', errors[0], 25, 45, { unit: 'mV' });
  check.between('The same of 60 shells (2 in the paper)', errors[3], 1, 4, { unit: 'mV' });
  const falls = errors.every((error, i) => i === 0 || error < errors[i - 1]);
  check.that('The same of 6, 12, 30 and 60', falls, 'falling', errors.map((error) => error.toFixed(1)).join(', '), {
    unit: 'mV',
  });
}

/** Equal volumes make a particle's lithium the plain sum of its shells. The negative particle's states come first. */
function audit({ time, signals: { state, correction } }) {
  const width = state.length / time.length;
  const tally = { both: 0, drift: 0, outside: 0, updates: 0 };
  const sum = (values) => values.reduce((total, value) => total + value);
  for (let row = 0; row < state.length; row += width) {
    const particles = [row, row + SHELLS].map((start) => ({
      shells: state.subarray(start, start + SHELLS),
      change: correction.subarray(start, start + SHELLS),
    }));
    const changed = particles.filter(({ change }) => largest(change) > 0).length;
    tally.updates += changed;
    if (changed > 1 || largest(correction.subarray(row + 2 * SHELLS, row + width)) > 0) tally.both++;
    for (const { shells, change } of particles) {
      tally.drift = Math.max(tally.drift, Math.abs(sum(change) / sum(shells)));
      tally.outside += shells.filter((value) => value < 0 || value > 1).length;
    }
  }
  return tally;
}

async function checkObserver(check) {
  const { default: slowDiffusion } = (await loadPaper(OBSERVER)).diagram.params.model;
  const { type, params } = slowDiffusion;
  const faults = {
    'constant anode diffusivity': slowDiffusion,
    'anode exchange current times 10': {
      type,
      params,
      cellValues: { 'negative.rateConstant': '10 * cell.negative.rateConstant' },
    },
    'first SOC 5% low': { type, params: { ...params, soc: 0.05 } },
  };
  const overestimate = ({ time, signals }) =>
    (1000 *
      differences(signals.anodePotentialEstimate, signals.anodePotential).reduce(
        (sum, error) => sum + Math.max(error, 0),
        0,
      )) /
    time.length;
  const audits = [];
  for (const [fault, model] of Object.entries(faults)) {
    const usual = await simulatePaper(OBSERVER, {
      set: { model, electrodes: 'positive', 'observer.surfaceNoise': 0.01 },
    });
    const record = { state: 'observer.state', correction: 'observer.correction' };
    const switched = await simulatePaper(OBSERVER, { set: { model }, record });
    const voltageError = 1000 * rms(differences(usual.signals.voltageEstimate, usual.signals.voltage));
    check.below(`Cathode-only filter, ${fault}: voltage RMS`, voltageError, 1, { unit: 'mV' });
    check.above(`Cathode-only filter, ${fault}: mean overestimate of the anode`, overestimate(usual), 8, {
      unit: 'mV',
    });
    check.below(
      `Switched filters, ${fault}: the same, at most a third`,
      overestimate(switched),
      overestimate(usual) / 3,
      { unit: 'mV' },
    );
    audits.push(audit(switched));
  }
  const worst = (name) => Math.max(...audits.map((tally) => tally[name]));
  check.above('Updates that were audited in a run', worst('updates'), 100);
  check.below('Updates that change more than one electrode', worst('both'), 0);
  check.below("Relative change of a particle's lithium in an update", worst('drift'), 1e-10);
  check.below('Shells outside their range', worst('outside'), 0);
}

export default {
  citation: 'Ringbeck, Garbade and Sauer (2020), J. Power Sources',
  system: 'Switched, conservative UKFs and anode-potential control in the cold',
  blocks: ['switched-ukf', 'governor', 'particle/finite-volume', 'thermal-node'],
  diagrams: [COLD, OBSERVER],
  basis: 'substitute cell',
  notes: [
    "The paper does not print its potentials, diffusivities or tuning. The curves are Ecker's for the same cell.",
    "The shipped cold charge runs through the observer and holds the potential at the separator's face, which is " +
      "safer and takes 8% longer. The paper's figures are checked as it ran them: on the true state, at the nearest particle.",
    "Updates are clamped at zero, since on graphite's plateaus the gain can change sign, and draw on further shells once the core is empty.",
  ],
  async checks(check) {
    await checkColdCharge(check);
    await checkShells(check);
    await checkObserver(check);
  },
} satisfies Paper;
