// Bundles the API, the sweeps' worker, and the command with its launcher.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { nodeOptions } from './esbuild-options.js';
import { root } from './project.js';

const dist = join(root, 'dist');
const bundle = async (options) => (await build({ ...nodeOptions, outdir: dist, write: false, ...options })).outputFiles;

// Chunks lie beside the entries, so `import.meta.dirname` is dist/ in all of them.
const library = await bundle({
  entryPoints: { index: 'index.ts', 'sweep-worker': 'cli/sweep/worker.ts' },
  chunkNames: 'chunk-[hash]',
  splitting: true,
});

const launchersImport = {
  name: 'launchers-import',
  setup: (bundler) =>
    bundler.onLoad({ filter: /cli[\\/]import-url\.ts$/ }, () => ({ contents: 'export const importUrl = $import;' })),
};

// One script, as a function of what the launcher gives it.
const [command] = await bundle({
  entryPoints: ['cli/main.ts'],
  entryNames: 'command-[hash]',
  format: 'cjs',
  minifyWhitespace: true,
  lineLimit: 500,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.dirname': '$folder' },
  banner: { js: '(function (require, $folder, $import) { "use strict";' },
  footer: { js: '})' },
  plugins: [...nodeOptions.plugins, launchersImport],
});

const launcher = await bundle({
  entryPoints: { cellwire: 'cli/launcher.ts' },
  banner: {},
  define: { COMMAND_FILE: JSON.stringify(basename(command.path)) },
});

const files = [...library, command, ...launcher];
mkdirSync(dist, { recursive: true });
for (const { path, contents, text } of files) {
  // Renamed into place, so that a command that is running never reads half a file.
  writeFileSync(`${path}.new`, contents, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(`${path}.new`, path);
}
const built = new Set(files.map(({ path }) => path));
for (const name of readdirSync(dist)) {
  if (/^(chunk|command)-/.test(name) && !built.has(join(dist, name))) rmSync(join(dist, name));
}

// The cache holds the functions that this run calls. Without it the command is only slower to start.
const env = { ...process.env, CELLWIRE_WRITE_CACHE: '1' };
spawnSync(process.execPath, [launcher[0].path, 'run', 'dfn-discharge', '--out', '-'], { env, stdio: 'ignore' });
