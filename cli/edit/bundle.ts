import { relative, sep } from 'node:path';
import type { Plugin } from 'esbuild';
import { InputError } from '../../core/problems.ts';
import { versionOf } from './files.ts';
import { isInside, locate, type Places, toPagePath } from './places.ts';
import { type Bundle, type BundleRequest, HostError, STATUS } from './protocol.ts';

/** An import is one more way to read a file, so it meets the same limits; installed packages are the exception. */
function confined(places: Places, folder: string, sources: string[]): Plugin {
  return {
    name: 'confined',
    setup(build) {
      build.onLoad({ filter: /^/, namespace: 'file' }, async ({ path }) => {
        const [above, ...below] = path.split(`${sep}node_modules${sep}`);
        const isInstalled = below.length > 0 && isInside(above, folder);
        if (!(isInstalled || isInside(places.examples, path) || (await places.permits(path, 'read')))) {
          return { errors: [{ text: `${path} is outside the folder that the editor was given` }] };
        }
        if (!isInstalled) sources.push(toPagePath(relative(folder, path)));
        return undefined;
      });
    },
  };
}

/** Bundles a diagram's custom modules for the worker. This reads their code and runs none of it. */
export async function bundleForPage(places: Places, request: BundleRequest): Promise<Bundle> {
  const folder = await locate(places, request.folder, 'read');
  const { bundleModules } = await import('../modules.ts');
  const sources: string[] = [];
  try {
    const code = await bundleModules(request.modules, folder, 'browser', [confined(places, folder, sources)]);
    return { code, digest: versionOf(code), sources: sources.sort() };
  } catch (error) {
    throw error instanceof InputError ? new HostError(STATUS.badRequest, error.message) : error;
  }
}
