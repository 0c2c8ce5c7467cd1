import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const root = resolve(import.meta.dirname, '..');

/** Whether the module is the script that Node was started with. */
export const isMain = (/** @type {ImportMeta} */ meta) => resolve(process.argv[1] ?? '') === meta.filename;

/** A text file of the project, or undefined if it is not there. */
export function readText(/** @type {string} */ path) {
  try {
    return readFileSync(resolve(root, path), 'utf8');
  } catch {
    return undefined;
  }
}

function isRunning(/** @type {number} */ pid) {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Does `work` while no other process does, so that commands started together on a fresh clone set it up once. */
export async function exclusively(/** @type {() => unknown} */ work) {
  const lock = join(root, '.setup.lock');
  for (;;) {
    try {
      writeFileSync(lock, String(process.pid), { flag: 'wx' });
      break;
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
      await sleep(200);
      const holder = readText(lock);
      if (holder !== undefined && !isRunning(Number(holder))) rmSync(lock, { force: true });
    }
  }
  try {
    await work();
  } finally {
    rmSync(lock, { force: true });
  }
}
