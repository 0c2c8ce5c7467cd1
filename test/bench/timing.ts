import { execFileSync } from 'node:child_process';

/** The least time of some repeats, which go on for at least `spanMs`. It is the one that other work disturbed least. */
export function leastTime(work, repeats = 3, spanMs = 0) {
  let least = Infinity;
  for (let i = 0, end = performance.now() + spanMs; i < repeats || performance.now() < end; i++) {
    const began = performance.now();
    work();
    least = Math.min(least, performance.now() - began);
  }
  return least;
}

export const rounded = (value, digits = 3) => Number(value.toPrecision(digits));

/** Runs a module's text in a fresh process, with `cellwire` in scope. Gives the `result` that it sets, and the peak memory. */
export function inFreshProcess(source) {
  const script = `import * as cellwire from '${new URL('../../dist/index.js', import.meta.url)}';
    const result = {};
    ${source};
    console.log(JSON.stringify({ ...result, megabytes: Math.round(process.resourceUsage().maxRSS / 1024) }));`;
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module'], { input: script }));
}

export const cycled = (type, steps, params = {}, cycler = {}) => ({
  format: 1,
  cell: 'lg-m50',
  blocks: { cycler: { type: 'cycler', params: { steps, ...cycler } }, cell: { type, params } },
  wires: [
    ['cycler.current', 'cell.current'],
    ['cell.voltage', 'cycler.voltage'],
  ],
  record: { voltage: 'cell.voltage' },
  output: { every: 10 },
});
