import { resolve, sep } from 'node:path';
import type { BuildFailure, Plugin } from 'esbuild';
import { versionOf } from './files.ts';
import { isInside, locate, type Places, toPagePath } from './places.ts';
import { API_GLOBAL, type Bundle, type BundleRequest, HostError, STATUS } from './protocol.ts';

function sharedApi(): Plugin {
  return {
    name: 'shared-api',
    setup(build) {
      build.onResolve({ filter: /^cellwire$/ }, ({ path }) => ({ path, namespace: 'api' }));
      build.onLoad({ filter: /^/, namespace: 'api' }, () => ({
        contents: `module.exports = globalThis.${API_GLOBAL};`,
      }));
    },
  };
}

/** An import is one more way to read a file, so it meets the same limits; installed packages are the exception. */
function confined(places: Places, folder: string, sources: string[]): Plugin {
  return {
    name: 'confined',
    setup(build) {
      build.onLoad({ filter: /^/, namespace: 'file' }, async ({ path }) => {
        const [above, ...below] = path.split(`${sep}node_modules${sep}`);
        const isInstalled = below.length > 0 && isInside(above, folder);
        const isOurs = isInside(places.examples, path) || isInside(places.user, path);
        if (!(isInstalled || isOurs || (await places.permits(path, 'read')))) {
          return { errors: [{ text: `${path} is outside the folder that the editor was given.` }] };
        }
        sources.push(toPagePath(path));
        return undefined;
      });
    },
  };
}

/** Bundles a diagram's custom modules for the worker. This reads their code and runs none of it. */
export async function bundleModules(places: Places, { folder, modules }: BundleRequest): Promise<Bundle> {
  const resolveDir = await locate(places, folder, 'read');
  const { build } = await import('esbuild');
  const imports = modules.map((name, i) => {
    const isFile = /\.[cm]?[jt]s$/.test(name) && !/^[.@/]/.test(name);
    return `import * as m${i} from ${JSON.stringify(isFile ? `./${name}` : name)};`;
  });
  const sources: string[] = [];
  try {
    const { outputFiles } = await build({
      stdin: { contents: `${imports.join('\n')}\nexport default [${modules.map((_, i) => `m${i}`)}];`, resolveDir },
      absWorkingDir: resolve(resolveDir),
      bundle: true,
      format: 'esm',
      write: false,
      tsconfigRaw: {},
      logLevel: 'silent',
      plugins: [sharedApi(), confined(places, resolveDir, sources)],
    });
    const code = outputFiles[0].text;
    return { code, digest: versionOf(code), sources: sources.sort() };
  } catch (error) {
    const faults = (error as Partial<BuildFailure>).errors?.map(({ location, text }) =>
      location && location.file !== '<stdin>' ? `${location.file}:${location.line}: ${text}` : text,
    );
    throw faults ? new HostError(STATUS.badRequest, faults.join('\n')) : error;
  }
}
