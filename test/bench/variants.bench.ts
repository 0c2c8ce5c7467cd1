// The timing table of Ahmed et al. (2024): every variant on five loads, at the paper's fixed step and at a variable one.
import { compileVariant, FIXED_STEP, LOADS, leastTimes, VARIANTS } from '../papers/ahmed-2024-variants.ts';

const names = Object.keys(VARIANTS);
const SETTINGS = { 'Fixed step of 0.1 s': FIXED_STEP, 'Variable step': {} };
const tables = Object.values(SETTINGS).map(() => Object.fromEntries(names.map((name) => [name, {}])));

for (const load of Object.keys(LOADS)) {
  const simulations = await Promise.all(names.map((name) => compileVariant(name, load)));
  for (const [k, options] of Object.values(SETTINGS).entries()) {
    for (const [i, seconds] of leastTimes(simulations, options, 2).entries()) {
      tables[k][names[i]][load] = Number((1000 * seconds).toPrecision(3));
    }
  }
}
for (const [k, title] of Object.keys(SETTINGS).entries()) {
  console.log(`${title}: CPU time in ms, with a row each second`);
  console.table(tables[k]);
}
