// Bundles the command and the API. They share chunks, and what is imported lazily stays in a chunk of its own.
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { nodeOptions } from './esbuild-options.js';
import { root } from './project.js';

const dist = join(root, 'dist');

// Chunks lie beside the entries, so `import.meta.dirname` is dist/ in all of them.
const { outputFiles } = await build({
  ...nodeOptions,
  entryPoints: { cellwire: 'cli/main.ts', index: 'index.ts', 'sweep-worker': 'cli/sweep/worker.ts' },
  outdir: dist,
  chunkNames: 'chunk-[hash]',
  splitting: true,
  write: false,
});

mkdirSync(dist, { recursive: true });
for (const { path, contents, text } of outputFiles) {
  // Renamed into place, so that a command that is running never reads half a file.
  writeFileSync(`${path}.new`, contents, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(`${path}.new`, path);
}
const built = new Set(outputFiles.map(({ path }) => path));
for (const name of readdirSync(dist)) {
  if (name.startsWith('chunk-') && !built.has(join(dist, name))) rmSync(join(dist, name));
}
