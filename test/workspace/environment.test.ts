import { describe, expect, it } from 'vitest';
import { BUILT_IN_BLOCKS } from '../../blocks/index.ts';
import { readDiagram } from '../../formats/diagram.ts';
import { createEnvironment } from '../../workspace/environment.ts';
import { createLibrary } from '../../workspace/library.ts';
import { locateProblems } from '../../workspace/locate.ts';
import { findModules } from '../../workspace/modules.ts';
import { resolvePath } from '../../workspace/paths.ts';
import { BUILT_IN_SUBSYSTEMS } from '../../workspace/subsystems.ts';

function workspace(files) {
  const read = (path) => {
    if (!files[path]) throw new Error('not here');
    return Buffer.from(typeof files[path] === 'string' ? files[path] : JSON.stringify(files[path]));
  };
  return { read, environment: createEnvironment({ read }) };
}

describe('the environment', () => {
  it.each([
    ['./a//b.json', undefined, 'a/b.json'],
    ['..\\c.json', 'a/b/d.json', 'a/c.json'],
    ['../../../c.json', 'a/d.json', '../../c.json'],
    ['/x/../c.json', 'a/d.json', '/c.json'],
    ['C:\\x\\c.json', 'a/d.json', 'C:/x/c.json'],
  ])('resolves %s from %s', (path, from, resolved) => expect(resolvePath(path, from)).toBe(resolved));

  it('gives one subsystem for two spellings of its path', () => {
    const { environment } = workspace({ 'lib/a.json': { blocks: {} } });
    const [first, second] = [environment.subsystem('./lib/a.json'), environment.subsystem('a.json', 'lib/b.json')];
    expect([first.file, second.file]).toEqual(['lib/a.json', 'lib/a.json']);
    expect(second.diagram).toBe(first.diagram);
  });

  it('names the file at fault', () => {
    const { environment } = workspace({ 'cell.json': '{\n"Header" 1}' });
    expect(() => environment.cell('cell.json')).toThrow('cell.json:2: Expected ":"');
    expect(() => environment.table('gone.csv')).toThrow('Cannot read "gone.csv": not here');
    expect(() => environment.cell('lgm50')).toThrow('Did you mean "lg-m50"?');
  });

  it('has no built-in type twice, and lets a custom type take the place of one', () => {
    expect(createLibrary().size).toBe(BUILT_IN_BLOCKS.length + BUILT_IN_SUBSYSTEMS.size);
    const custom = { type: 'constant' };
    expect(createLibrary([custom]).get('constant')).toBe(custom);
  });
});

describe('findModules', () => {
  it('follows blocks, models, inline subsystems and overrides, also round a cycle', () => {
    const { environment } = workspace({
      'lib/a.json': { modules: ['a.ts', 'a-package'], blocks: { self: { type: 'a.json' } } },
      'b.json': { modules: ['../b.js'], blocks: {} },
      'c.json': { modules: ['c.mjs', './top.ts'], blocks: {} },
    });
    const diagram = {
      modules: ['top.ts'],
      blocks: { filter: { type: 'ekf', params: { model: { type: 'b.json' } } }, lost: { type: 'gone.json' } },
      subsystems: { inner: { blocks: { a: { type: 'lib/a.json' } } } },
    };
    const found = findModules(diagram, environment, { model: 'c.json' }).map(({ specifier }) => specifier);
    expect(found.sort()).toEqual(['./../b.js', './c.mjs', './lib/a.ts', './top.ts', 'a-package']);
  });
});

describe('locateProblems', () => {
  const top = `{ "params": {
      "k": 1 },
    "blocks": {
      "cell": { "type": "cell/dfn", "params": {
        "soc": 2 } },
      "local": { "type": "inner" },
      "far": { "type": "lib/far.json" } },
    "wires": [["cell.voltage", "local.in"],
      ["local.out", "far.in"]],
    "subsystems": { "inner": { "blocks": {
      "gain": { "type": "gain" } } } },
    "record": {
      "v": "cell.volts" } }`;
  const far = '{ "blocks": {\n"gain": { "type": "gain" } },\n"wires": [["inputs.in", "gain.in"]] }';

  it.each([
    [{ block: 'cell' }, 'top.json:4'],
    [{ block: 'cell', param: 'soc' }, 'top.json:5'],
    [{ block: 'cell.negativeParticle', param: 'soc' }, 'top.json:4'],
    [{ block: 'local.gain' }, 'top.json:11'],
    [{ block: 'far.gain', port: 'in' }, 'lib/far.json:2'],
    [{ block: 'far', wire: ['local.out', 'far.in'] }, 'top.json:9'],
    [{ wire: ['far.inputs.in', 'far.gain.in'] }, 'lib/far.json:3'],
    [{ param: 'k' }, 'top.json:2'],
    [{ param: 'record.v' }, 'top.json:13'],
    [{ block: 'cell', file: 'cell.json' }, 'cell.json:undefined'],
  ])('places %j at %s', (problem, place) => {
    const sources = {
      ...workspace({ 'top.json': top, 'lib/far.json': far }),
      diagram: readDiagram(top),
      file: 'top.json',
    };
    const [{ file, line }] = locateProblems([{ ...problem, message: '' }], sources);
    expect(`${file}:${line}`).toBe(place);
  });
});
