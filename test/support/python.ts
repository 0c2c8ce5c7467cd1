import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './needs.ts';

export const findPython = (...packages) => findPythonIn('.venv', ...packages);

/** The Python of a venv in the repository, made if need be, with the given packages from pip in it. */
export function findPythonIn(venv, ...packages) {
  const folder = join(root, venv);
  const python = join(folder, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  process.env.PYBAMM_DISABLE_TELEMETRY = 'true';
  if (!existsSync(python)) execFileSync('python3', ['-m', 'venv', folder], { stdio: 'inherit' });
  const isThere = (name) =>
    spawnSync(python, ['-c', `import importlib.metadata as m; m.version("${name}")`]).status === 0;
  const missing = packages.filter((name) => !isThere(name));
  if (missing.length > 0) execFileSync(python, ['-m', 'pip', 'install', '--quiet', ...missing], { stdio: 'inherit' });
  return python;
}
