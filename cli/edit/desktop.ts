import { type ChildProcess, spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { packageRoot } from './places.ts';

const DOWNLOAD_PATIENCE_MS = 180_000;

function ending(child: ChildProcess): Promise<{ ok: boolean; output: string; errors: string }> {
  let [output, errors] = ['', ''];
  child.stdout?.on('data', (text) => (output += text));
  child.stderr?.on('data', (text) => (errors += text));
  return new Promise((resolve) => {
    child.on('error', (error) => resolve({ ok: false, output, errors: error.message }));
    child.on('close', (status) => resolve({ ok: status === 0, output: output.trim(), errors: errors.trim() }));
  });
}

function findElectronPackage(): string | undefined {
  try {
    return createRequire(join(packageRoot(), 'package.json')).resolve('electron');
  } catch {
    return undefined;
  }
}

/** Runs the desktop app until it is closed. Where it cannot start, the result says why. */
export async function runDesktop({ env, platform } = process): Promise<string | undefined> {
  if (platform === 'linux' && !env.DISPLAY && !env.WAYLAND_DISPLAY) return 'there is no display';
  const electron = findElectronPackage();
  if (!electron) return 'the electron package is not installed';

  // Loading the package downloads the binary the first time, so a process of its own bounds the wait and the noise.
  const notice = setTimeout(() => console.error('Downloading Electron, once only...'), 1500);
  const lookUp = ['-p', 'require(process.argv[1])', electron];
  const found = await ending(spawn(process.execPath, lookUp, { env, timeout: DOWNLOAD_PATIENCE_MS }));
  clearTimeout(notice);
  if (!found.ok) return "Electron's binary could not be downloaded";

  // Terminals inside Electron apps set this, and it would start plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...appEnv } = env;
  const binary = found.output.slice(found.output.lastIndexOf('\n') + 1);
  const main = join(packageRoot(), 'dist', 'electron', 'main.js');
  const app = await ending(spawn(binary, [main], { env: appEnv, stdio: ['ignore', 'ignore', 'pipe'] }));
  return app.ok ? undefined : `Electron stopped${app.errors ? `: ${app.errors.split('\n')[0]}` : ''}`;
}
