import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { root } from './needs.ts';

let isBuilt = false;

/** The built command, brought up to date on first use. */
export function commandPath() {
  if (!isBuilt) execFileSync(process.execPath, [join(root, 'scripts/build.js')]);
  isBuilt = true;
  return join(root, 'dist/cellwire.js');
}

/** A folder that lasts for one test, with `files` (text, bytes or JSON by path) and the command to run in it. */
export function scratch(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'cellwire-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    const isRaw = typeof content === 'string' || content instanceof Uint8Array;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content, null, 2));
  }
  const options = { cwd: folder, encoding: 'utf8', timeout: 100_000, maxBuffer: 1e8 };
  return {
    folder,
    path: (name) => join(folder, name),
    read: (name) => readFileSync(join(folder, name), 'utf8'),
    /** Gives `status`, `stdout` and `stderr`. */
    cellwire: (...args) => spawnSync(process.execPath, [commandPath(), ...args], options),
    start: (...args) => spawn(process.execPath, [commandPath(), ...args], options),
  };
}
