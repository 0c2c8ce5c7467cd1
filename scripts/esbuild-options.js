import { root } from './project.js';

/** What every bundle of the project is built with. */
export const commonOptions = {
  absWorkingDir: root,
  bundle: true,
  format: 'esm',
  target: 'es2023',
  logLevel: 'warning',
  plugins: [],
};

/** For bundles that run in Node. */
export const nodeOptions = {
  ...commonOptions,
  platform: 'node',
  // Only a package's ES modules can be cut down to what is used.
  mainFields: ['module', 'main'],
  conditions: ['module'],
  // These find their own files at run time.
  external: ['electron', 'esbuild', 'piscina'],
  banner: { js: "import { createRequire as $require } from 'node:module'; const require = $require(import.meta.url);" },
};
