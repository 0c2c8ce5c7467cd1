// What the papers on the 6 Ah cell of Smith (2006) share.
import { join } from 'node:path';
import { loadDiagram } from '../../index.ts';
import { root } from '../support/needs.ts';
import { loadPaper } from './paper.ts';

export const PAPERS = join(root, 'diagrams/papers');

/** The settings of a `profile` block named `load`, from pairs of a duration and a current. */
export function load(steps) {
  const times = [0];
  for (const [duration] of steps) times.push(times.at(-1) + duration);
  return { 'load.times': times, 'load.values': [...steps.map(([, current]) => current), 0] };
}

export const pulses = (count, current) =>
  load(Array.from({ length: 2 * count }, (_, k) => [10, k % 2 === 0 ? current : 0]));

/** Times that miss every edge of the current. */
export const between = (stop, every = 0.1) =>
  Array.from({ length: Math.floor(stop / every) }, (_, k) => (k + 0.5) * every);

/** A signal at those of `times` that a run reached. */
export function sampled({ time, signals }, name, times) {
  const rows = new Map(Array.from(time, (t, row) => [t, row]));
  return times.filter((t) => rows.has(t)).map((t) => signals[name][rows.get(t)]);
}

/** The mean and the largest magnitude of the difference, in mV. */
export function millivolts(a, b) {
  const errors = a.slice(0, b.length).map((value, i) => 1000 * Math.abs(value - b[i]));
  return { mean: errors.reduce((sum, error) => sum + error, 0) / errors.length, peak: Math.max(...errors) };
}

/** A paper's diagram, with a subsystem in place of the type of its block `reduced`. */
export async function withModel(name, model) {
  const { diagram } = await loadPaper(name);
  const blocks = { ...diagram.blocks, reduced: { ...diagram.blocks.reduced, type: 'model' } };
  return loadDiagram({ ...diagram, subsystems: { model }, blocks }, { folder: PAPERS });
}

/** Where a rising function is 0. */
export function bisect(excess, low, high, within) {
  while (high - low > within) {
    const middle = (low + high) / 2;
    if (excess(middle) > 0) high = middle;
    else low = middle;
  }
  return (low + high) / 2;
}
