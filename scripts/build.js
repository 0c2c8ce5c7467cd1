// Builds whatever is stale in dist/: the command and the API; with --editor, the editor; with --all, the types too.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exclusively, isMain, readText, root } from './project.js';
import { setUp } from './setup.js';

const SOURCES = [
  'package.json',
  'package-lock.json',
  'index.ts',
  'scripts',
  'core',
  'blocks',
  'runtime',
  'formats',
  'workspace',
  'cli',
  'diagrams/cells',
  'diagrams/library',
];

/** Changes whenever a file under `path` does. */
function fingerprint(/** @type {string} */ path) {
  const stats = statSync(join(root, path), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return `${path} ${stats?.size} ${stats?.mtimeMs}\n`;
  return readdirSync(join(root, path)).reduce((text, name) => text + fingerprint(`${path}/${name}`), '');
}

function runScript(/** @type {string[]} */ ...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Error(`${args[0]} failed.`);
}

/** Makes `output` by running Node on `args`, unless it was made from the sources as they are now. */
async function refresh(/** @type {string} */ output, /** @type {string[]} */ sources, /** @type {string[]} */ ...args) {
  const stamp = `dist/.stamps/${output}`;
  const current = sources.map(fingerprint).join('');
  const isFresh = () => readText(stamp) === current && existsSync(join(root, 'dist', output));
  if (isFresh()) return;
  await exclusively(() => {
    if (isFresh()) return;
    runScript(...args);
    mkdirSync(join(root, 'dist/.stamps'), { recursive: true });
    writeFileSync(join(root, stamp), current);
  });
}

export async function build({ editor = false, types = false } = {}) {
  await setUp();
  await refresh('cellwire.js', SOURCES, 'scripts/build-command.js');
  if (editor) await refresh('editor', [...SOURCES, 'editor', 'diagrams'], 'scripts/build-editor.js');
  if (types) await refresh('types', SOURCES, 'node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json');
}

if (isMain(import.meta)) {
  const all = process.argv.includes('--all');
  await build({ editor: all || process.argv.includes('--editor'), types: all });
}
