// Installs the dependencies, unless they are already there as the lock file has them.
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { exclusively, isMain, readText, root } from './project.js';

function isInstalled() {
  // A linked folder belongs to someone else, and so do the dependencies of an installed package.
  if (lstatSync(join(root, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink()) return true;
  const wanted = JSON.parse(readText('package-lock.json') ?? '{}').packages ?? {};
  const installed = JSON.parse(readText('node_modules/.package-lock.json') ?? '{}').packages ?? {};
  const { dependencies, devDependencies } = wanted[''] ?? {};
  const direct = Object.keys({ ...dependencies, ...devDependencies });
  const matches = ([path, { version, optional }]) =>
    path === '' || (installed[path] ? installed[path].version === version : optional);
  return Object.entries(wanted).every(matches) && direct.every((name) => existsSync(join(root, 'node_modules', name)));
}

function install() {
  console.error('Installing dependencies...');
  // No dependency needs its install script, and ours would build everything. Standard output is kept for results.
  const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error';
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Error('The dependencies could not be installed.');
}

export async function setUp() {
  if (!isInstalled()) await exclusively(() => isInstalled() || install());
}

if (isMain(import.meta)) await setUp();
