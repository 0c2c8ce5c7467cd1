// The cases of pybamm-ageing.json, as Cellwire runs them.
import { readFileSync } from 'node:fs';
import { solveDiagram } from '../support/simulate.ts';

export const REFERENCE = JSON.parse(readFileSync(new URL('pybamm-ageing.json', import.meta.url), 'utf8'));

export const cycled = (model, params, steps, repeat = 1, cell = 'lg-m50') => ({
  cell,
  blocks: { cycler: { type: 'cycler', params: { steps, repeat } }, cell: { type: `cell/${model}`, params } },
  wires: [
    ['cycler.current', 'cell.current'],
    ['cell.voltage', 'cycler.voltage'],
  ],
});

/** The error of the capacity lost, as a share of PyBaMM's, and the change of the lithium balance. */
export function compareAgeing({ model, params, after }, cycles) {
  const options = { record: { lost: 'cell.capacityLost' }, output: { times: [0] } };
  const { final, balances } = solveDiagram(cycled(model, params, REFERENCE.cycle, cycles), options);
  return {
    lost: final.lost,
    error: final.lost / after[cycles].capacityLost - 1,
    imbalance: balances.lithium.relativeChange,
  };
}

if (process.argv[1] === import.meta.filename) {
  for (const [name, reference] of Object.entries(REFERENCE.cases).filter(([, { after }]) => after)) {
    const cycles = Math.max(...Object.keys(reference.after).map(Number));
    const { lost, error, imbalance } = compareAgeing(reference, cycles);
    console.log(
      `${name}, ${cycles} cycles: ${(lost / 3.6).toPrecision(4)} mAh, ${(100 * error).toFixed(2)}% from PyBaMM, balance ${imbalance.toExponential(0)}`,
    );
  }
}
