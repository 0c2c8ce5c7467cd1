// A DFN sweep through the command: two cores against one, and peak memory at ten times the cases.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../support/needs.ts';

const REPORT_USAGE = `import { isMainThread } from 'node:worker_threads';
if (isMainThread) process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())));`;
const canPin = ['0', '1'].every((core) => spawnSync('taskset', ['--cpu-list', core, 'true']).status === 0);
const folder = mkdtempSync(join(tmpdir(), 'cellwire-bench-'));

function sweep(cases, workers) {
  const out = join(folder, 'out.csv');
  const vary = ['cell.negative.diffusivity=1e-14:1e-13:log', 'ambient=10degC:40degC'].flatMap((text) => [
    '--vary',
    text,
  ]);
  const command = [
    join(root, 'dist/cellwire.js'),
    'sweep',
    'dfn-discharge',
    ...vary,
    '--samples',
    `${cases}`,
    '--workers',
    `${workers}`,
    '--out',
    out,
  ];
  const node = [process.execPath, '--import', `data:text/javascript,${encodeURIComponent(REPORT_USAGE)}`, ...command];
  // Unless it is held to its cores, one worker has V8's compilers and collector on a second core.
  const [program, ...args] = canPin ? ['taskset', '--cpu-list', `0-${workers - 1}`, ...node] : node;
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8' });
  const seconds = (performance.now() - began) / 1000;
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stdout);
  const row = {
    cases,
    workers,
    'time [s]': Number(seconds.toFixed(2)),
    'CPU [s]': Number(((userCPUTime + systemCPUTime) / 1e6).toFixed(2)),
    'peak [MB]': Math.round(maxRSS / 1024),
  };
  return { row, seconds, maxRSS, table: readFileSync(out, 'utf8') };
}

try {
  const [one, two, long] = [sweep(1000, 1), sweep(1000, 2), sweep(10_000, 2)];
  console.table([one.row, two.row, long.row]);
  console.log(
    `Two ${canPin ? 'cores' : 'workers'} against one: ${(one.seconds / two.seconds).toFixed(2)} times as fast (target 1.7).`,
  );
  console.log(`Peak memory at 10,000 cases against 1,000: ${(long.maxRSS / two.maxRSS).toFixed(2)} times.`);
  if (one.table !== two.table) throw new Error('The tables of one and two workers differ.');
} finally {
  rmSync(folder, { recursive: true });
}
