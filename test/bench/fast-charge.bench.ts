// The whole closed loop against real time, and its charge time against two rivals on the same plant.
import { existsSync } from 'node:fs';
import { FAST_CHARGE, fastestCcCv, idealCharge, judge, keepsLimits } from '../blocks/control/fast-charge.ts';
import { dataFile } from '../support/needs.ts';
import { compileDiagram } from '../support/simulate.ts';

const LEAST_SPEED = 500;
const pouch = dataFile('bpx', 'nmc_pouch_cell_BPX.json');
const cases = [
  ...[10, 25, 40].map((degrees) => [`lg-m50, ${degrees} degC`, { set: { ambient: `${degrees} degC` } }]),
  ...(existsSync(pouch) ? [['NMC pouch, 25 degC', { cell: pouch }]] : []),
];

function speedOf(simulation) {
  const began = process.cpuUsage();
  const { stop } = simulation.solve();
  const { user, system } = process.cpuUsage(began);
  return (1e6 * stop.time) / (user + system);
}

const rows = cases.map(([name, options]) => {
  const simulation = compileDiagram(FAST_CHARGE, options);
  const [ours, ideal, ccCv] = [judge(simulation), idealCharge(options), fastestCcCv(options)];
  const speed = speedOf(simulation);
  const holds = keepsLimits(ours) && ours.time < ccCv.time && ours.time < 1.15 * ideal.time && speed >= LEAST_SPEED;
  if (!holds) process.exitCode = 1;
  const row = {
    'MPC [s]': Math.round(ours.time),
    'true state [s]': Math.round(ideal.time),
    'best CC-CV [s]': Math.round(ccCv.time),
    'CC-CV at': `${ccCv.current.toFixed(2)} A, ${ccCv.heldVoltage.toFixed(3)} V`,
    'anode [mV]': Number((1000 * ours.anode).toFixed(1)),
    'under max [mV]': Number((1000 * ours.voltage).toFixed(1)),
    'under max [K]': Number(ours.temperature.toFixed(2)),
    'x real time': Math.round(speed),
    holds,
  };
  return [name, row];
});
console.table(Object.fromEntries(rows));
