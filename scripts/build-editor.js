// Bundles the editor's page and workers into OUTDIR/editor, and the desktop shell into OUTDIR/electron.
import { rm } from 'node:fs/promises';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { commonOptions, nodeOptions } from './esbuild-options.js';
import { isMain, root } from './project.js';

const forBrowser = { ...commonOptions, minify: true };

/** Every browser that can run the editor reads WOFF2, so stylesheets' older formats need not be shipped. */
const woff2Only = {
  name: 'woff2-only',
  setup: (bundler) => bundler.onResolve({ filter: /\.(woff|ttf)$/ }, ({ path }) => ({ path, external: true })),
};

export async function buildPage(outdir) {
  await rm(outdir, { recursive: true, force: true });
  await Promise.all([
    build({
      ...forBrowser,
      entryPoints: { main: 'editor/main.tsx', index: 'editor/index.html', icon: 'editor/icon.svg' },
      outdir,
      splitting: true,
      loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
      plugins: [...commonOptions.plugins, woff2Only],
    }),
    // A worker is one file, as its content policy lets it fetch nothing.
    build({ ...forBrowser, entryPoints: { worker: 'editor/worker/main.ts' }, outdir }),
  ]);
}

export async function buildShell(outdir) {
  await rm(outdir, { recursive: true, force: true });
  const forElectron = { ...nodeOptions, outdir };
  await Promise.all([
    build({ ...forElectron, entryPoints: { main: 'editor/electron/main.ts' }, splitting: true }),
    // A sandboxed preload cannot be an ES module.
    build({
      ...forElectron,
      entryPoints: { preload: 'editor/electron/preload.ts' },
      format: 'cjs',
      banner: {},
      outExtension: { '.js': '.cjs' },
    }),
  ]);
}

export async function buildEditor({ outdir = 'dist' } = {}) {
  await Promise.all([buildPage(resolve(root, outdir, 'editor')), buildShell(resolve(root, outdir, 'electron'))]);
}

if (isMain(import.meta)) await buildEditor();
