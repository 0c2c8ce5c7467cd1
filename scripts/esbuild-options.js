import standaloneCode from 'ajv/dist/standalone/index.js';
import { tsImport } from 'tsx/esm/api';
import { root } from './project.js';

/** Compiling the schema takes longer than solving a cell, and needs `eval`, which the editor's page forbids. */
const precompiledSchema = {
  name: 'precompiled-schema',
  setup(build) {
    build.onLoad({ filter: /core[\\/]schema-check\.ts$/ }, async () => {
      const { compileSchema } = await tsImport('../core/schema-check.ts', import.meta.url);
      const { ajv, check } = compileSchema({ source: true, esm: true });
      return { contents: standaloneCode(ajv, check) };
    });
  },
};

/** What every bundle of the project is built with. */
export const commonOptions = {
  absWorkingDir: root,
  bundle: true,
  format: 'esm',
  target: 'es2023',
  logLevel: 'warning',
  plugins: [precompiledSchema],
};

/** For bundles that run in Node. */
export const nodeOptions = {
  ...commonOptions,
  platform: 'node',
  // Only a package's ES modules can be cut down to what is used.
  mainFields: ['module', 'main'],
  conditions: ['module'],
  // These two give Node a CommonJS build, which cannot be cut down.
  alias: { rxjs: './node_modules/rxjs/dist/esm/index.js', 'ml-matrix': './node_modules/ml-matrix/src/index.js' },
  // These find their own files at run time.
  external: ['electron', 'esbuild', 'piscina'],
  banner: { js: "import { createRequire as $require } from 'node:module'; const require = $require(import.meta.url);" },
};
