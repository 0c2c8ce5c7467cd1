#!/usr/bin/env node
// Starts the command from V8's cache of its bytecode, which spares a short run a fifth of its time.
import { createRequire } from 'node:module';

// Importing these would load all that they can export.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync, renameSync, writeFileSync }: typeof import('node:fs') = require('node:fs');
const { Script }: typeof import('node:vm') = require('node:vm');

/** The build fills this in. The name follows from the content, so a cache can belong to no other. */
declare const COMMAND_FILE: string;

const filename = `${import.meta.dirname}/${COMMAND_FILE}`;
const cache = `${filename}.cache`;
// Another version of Node passes the cache over, and compiles the script as usual.
const script = new Script(readFileSync(filename, 'utf8'), {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});

if (process.env.CELLWIRE_WRITE_CACHE) {
  process.on('exit', () => {
    writeFileSync(`${cache}.new`, script.createCachedData());
    renameSync(`${cache}.new`, cache);
  });
}

script.runInThisContext()(require, import.meta.dirname, (url: string) => import(url));
