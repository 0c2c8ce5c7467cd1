import { readFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type BuildFailure, build, type Message, type Plugin, transform } from 'esbuild';
import type { BlockType } from '../core/block.ts';
import * as api from '../core/index.ts';
import { InputError, type Problem } from '../core/problems.ts';
import { API_GLOBAL, importBlocks } from '../workspace/modules.ts';
import { importUrl } from './import-url.ts';

/** `cellwire` is the running copy, wherever the module lies and whether or not one is installed near it. */
const sharedApi: Plugin = {
  name: 'shared-api',
  setup(bundler) {
    bundler.onResolve({ filter: /^cellwire$/ }, ({ path }) => ({ path, namespace: 'api' }));
    bundler.onLoad({ filter: /^/, namespace: 'api' }, () => ({
      contents: `export const { ${Object.keys(api)} } = globalThis.${API_GLOBAL};`,
    }));
  },
};

/** A bundled file would otherwise lose sight of the files beside it. */
const ownLocation: Plugin = {
  name: 'own-location',
  setup(bundler) {
    bundler.onLoad({ filter: /\.[cm]?[jt]s$/, namespace: 'file' }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      if (!/import\.meta|__dirname|__filename/.test(source)) return undefined;
      const [url, file, folder] = [pathToFileURL(path).href, path, dirname(path)].map((text) => JSON.stringify(text));
      const meta = { 'import.meta.url': url, 'import.meta.filename': file, 'import.meta.dirname': folder };
      const define = { ...meta, __filename: file, __dirname: folder };
      const { code } = await transform(source, { define, loader: path.endsWith('ts') ? 'ts' : 'js', sourcefile: path });
      return { contents: code };
    });
  },
};

function toProblem({ location, text }: Message): Problem {
  const isMissing = text.startsWith('Could not resolve');
  const hint = isMissing ? 'A path starts from the file that names it, and a package must be installed.' : undefined;
  const message = text.replace('"api:cellwire"', '"cellwire"').replace(/\.?$/, '.');
  return location && location.file !== '<stdin>'
    ? { file: location.file, line: location.line, message, hint }
    : { message, hint };
}

/** Modules and all that they import, as one ES module for `importBlocks`. This reads their code and runs none of it. */
export async function bundleModules(
  specifiers: readonly string[],
  folder: string,
  platform: 'node' | 'browser',
  plugins: readonly Plugin[] = [],
): Promise<string> {
  const entries = specifiers.map((name) => JSON.stringify(name)).map((name) => `[${name}, () => import(${name})]`);
  const requirer = JSON.stringify(join(folder, 'diagram.js'));
  const defineRequire = `const require = (await import('node:module')).createRequire(${requirer});`;
  try {
    const { outputFiles } = await build({
      stdin: { contents: `export default [${entries}];`, resolveDir: folder },
      absWorkingDir: resolve(folder),
      bundle: true,
      format: 'esm',
      target: 'es2023',
      platform,
      write: false,
      tsconfigRaw: {},
      logLevel: 'silent',
      banner: { js: platform === 'node' ? defineRequire : '' },
      plugins: [sharedApi, ...plugins, ...(platform === 'node' ? [ownLocation] : [])],
    });
    return outputFiles[0].text;
  } catch (error) {
    const faults = (error as Partial<BuildFailure>).errors;
    throw faults ? new InputError(faults.map(toProblem)) : error;
  }
}

/** Runs TypeScript or JavaScript modules in this process, and returns their block types. */
export async function loadModules(specifiers: readonly string[], folder: string): Promise<BlockType[]> {
  const code = `${await bundleModules(specifiers, folder, 'node')}\n//# sourceURL=custom-blocks.js`;
  return importBlocks(() => importUrl(`data:text/javascript;base64,${Buffer.from(code).toString('base64')}`));
}
