import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { readDiagram } from '../../formats/diagram.ts';
import { compile, inspect } from '../../runtime/index.ts';
import { createEnvironment } from '../../workspace/environment.ts';
import { root } from './needs.ts';

/**
 * A diagram, or the path of one from the repository's root, with its environment.
 * Options: `cell` replaces the diagram's; `blocks` adds block types; `files` maps paths to text, bytes or JSON.
 */
export function openDiagram(diagramOrPath, { cell, blocks, files = {} } = {}) {
  const path = typeof diagramOrPath === 'string' ? resolve(root, diagramOrPath) : undefined;
  const diagram = path ? readDiagram(readFileSync(path), diagramOrPath) : diagramOrPath;
  const read = (file) => {
    const content = files[file] ?? readFileSync(resolve(path ? dirname(path) : root, file));
    if (content instanceof Uint8Array) return content;
    return Buffer.from(typeof content === 'string' ? content : JSON.stringify(content));
  };
  return { diagram: cell ? { ...diagram, cell } : diagram, environment: createEnvironment({ read, blocks }) };
}

/** Takes the options of `openDiagram`, and `set`. */
export function compileDiagram(diagramOrPath, options = {}) {
  const { diagram, environment } = openDiagram(diagramOrPath, options);
  return compile(diagram, environment, { set: options.set });
}

export function inspectDiagram(diagramOrPath, options = {}) {
  const { diagram, environment } = openDiagram(diagramOrPath, options);
  return inspect(diagram, environment, { set: options.set });
}

/** Takes the options of `compileDiagram`, and a run's `solver`, `output`, `record` and `from`. */
export function solveDiagram(diagramOrPath, options = {}) {
  const { solver, output, record, from } = options;
  return compileDiagram(diagramOrPath, options).solve({ solver, output, record, from });
}
