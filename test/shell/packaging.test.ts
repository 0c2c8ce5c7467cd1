import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { buildShell } from '../../scripts/build-editor.js';
import { scratch } from '../support/command.ts';
import { root } from '../support/needs.ts';

// The builder's own reader, schema and file matchers, which download nothing.
const require = createRequire(import.meta.url);
require('app-builder-lib');
const { getConfig, validateConfiguration } = require('app-builder-lib/out/util/config/config.js');
const { getMainFileMatchers, getNodeModuleFileMatcher } = require('app-builder-lib/out/fileMatcher.js');

const config = await getConfig(root, 'electron-builder.yml', null);
const debugLogger = { isEnabled: false };

function packed(paths) {
  const info = { config, debugLogger, projectDir: root, buildResourcesDir: 'build' };
  const same = (text) => text;
  const [main] = getMainFileMatchers(root, 'app', same, {}, { info }, join(root, 'release'), false);
  const modules = getNodeModuleFileMatcher(root, 'app', same, {}, info);
  const isPacked = (path) =>
    (path.startsWith('node_modules') ? modules : main).createFilter()(join(root, path), { isDirectory: () => false });
  return paths.filter(isPacked);
}

describe('the packaged app', () => {
  it("has a configuration that the builder's schema accepts, for three systems", async () => {
    await validateConfiguration(config, debugLogger);
    await expect(validateConfiguration({ ...config, fles: [] }, debugLogger)).rejects.toThrow('fles');
    expect([config.linux.target, config.mac.target, config.win.target]).toEqual([
      ['AppImage', 'tar.gz'],
      ['dmg'],
      ['nsis'],
    ]);
    expect(config.electronFuses).toMatchObject({ runAsNode: false, enableNodeCliInspectArguments: false });
    // macOS needs an icon at least 512 pixels wide.
    expect(readFileSync(join(root, config.icon)).readUInt32BE(16)).toBe(1024);
  });

  it('holds the shell, all that it imports, the page and the examples', async () => {
    const { path, read } = scratch();
    await buildShell(path('electron'));
    const shell = readdirSync(path('electron'));
    const imported = shell.flatMap((name) =>
      [...read(`electron/${name}`).matchAll(/^import .*"([^".][^"]*)";$/gm)].map(([, from]) => from),
    );
    expect([...new Set(imported.filter((name) => !name.startsWith('node:')))].sort()).toEqual(['electron', 'esbuild']);
    expect(shell.map((name) => `dist/electron/${name}`)).toContain(config.extraMetadata.main);

    const needed = [
      ...shell.map((name) => `dist/electron/${name}`),
      ...readdirSync(join(root, 'diagrams'), { recursive: true }).map((name) => `diagrams/${name}`),
      ...['index.html', 'main.js', 'worker.js'].map((name) => `dist/editor/${name}`),
      'package.json',
      'node_modules/esbuild/lib/main.js',
      'node_modules/@esbuild/win32-x64/esbuild.exe',
    ];
    expect(packed(needed)).toEqual(needed);
  });

  it('holds nothing else', () => {
    const others = ['core/block.ts', 'test/support/needs.ts', 'dist/cellwire.js', '.venv/pyvenv.cfg', 'release/a.dmg'];
    expect(packed([...others, 'node_modules/ajv/package.json', 'node_modules/@napi-rs/nice/index.js'])).toEqual([]);
  });
});
