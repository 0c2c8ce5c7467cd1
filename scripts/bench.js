// Runs the benchmarks in test/bench one after another, or only those whose names hold one of the arguments.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from './build.js';
import { root } from './project.js';

const wanted = process.argv.slice(2);
const all = readdirSync(join(root, 'test/bench')).filter((name) => name.endsWith('.bench.ts'));
const chosen = all.filter((name) => wanted.length === 0 || wanted.some((part) => name.includes(part)));
if (chosen.length === 0) {
  console.error(`No benchmark matches. There are: ${all.join(', ')}`);
  process.exit(2);
}

await build();
for (const name of chosen) {
  console.log(`\n== ${name}`);
  const args = ['--expose-gc', '--import', 'tsx', join('test/bench', name)];
  if (spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
