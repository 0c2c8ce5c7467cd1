import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readDiagram, writeDiagram } from '../../formats/diagram.ts';
import { root } from '../support/needs.ts';
import { resultOrRefusal } from '../support/problems.ts';
import { compileDiagram, inspectDiagram } from '../support/simulate.ts';

const RUNS = Number(process.env.CELLWIRE_FUZZ_RUNS ?? 400);
const text = (name) => readFileSync(join(root, 'diagrams/custom', name), 'utf8');

const seed = {
  format: 1,
  params: { k: 2, r: { default: 'k * 1 mOhm', unit: 'Ohm', min: 0 }, mode: { options: ['a', 'b'], default: 'a' } },
  inputs: { u: { unit: 'A', default: 1 } },
  outputs: { y: { unit: 'V' } },
  blocks: {
    pair: { type: 'rc', params: { resistance: '$r' } },
    source: { type: 'constant', params: { value: [1, 'k'] }, when: { mode: 'a' } },
    loop: { type: 'equations', params: { inputs: ['v'], unknowns: { z: 0 }, equations: ['0 = z^3 + z - v'] } },
  },
  wires: [
    ['inputs.u', 'pair.current'],
    ['pair.voltage', 'loop.v'],
    ['loop.z', 'outputs.y'],
  ],
  subsystems: { rc: JSON.parse(text('rc-pair.json')) },
  record: { z: 'loop.z', inner: 'pair.pair.v' },
  solver: { stop: 1 },
  output: { every: 0.5 },
};

function* placesIn(value) {
  if (typeof value !== 'object' || value === null) return;
  for (const key of Object.keys(value)) {
    yield [value, key];
    yield* placesIn(value[key]);
  }
}

const words = [...placesIn(seed)].flatMap(([parent, key]) =>
  typeof parent[key] === 'string' ? [key, parent[key]] : [key],
);
const word = fc.constantFrom(
  ...words,
  '',
  '$',
  '$k',
  'constructor',
  'toString',
  'a.b.c',
  'x.json',
  'cell',
  'cellValues',
  'model',
  'function',
  '1/0',
  '0/0',
);
const value = fc.oneof(
  word,
  fc.constantFrom(null, true, 0, -1, 0.5, 1e9, 1e308, [], {}, [[]], [null], { x: [] }, { type: 1 }, { type: 'rc' }),
);
const mutation = fc.tuple(fc.nat(), fc.constantFrom('replace', 'replace', 'remove', 'rename', 'add'), word, value);

function mutate(mutations) {
  const diagram = structuredClone(seed);
  for (const [index, kind, name, replacement] of mutations) {
    const places = [...placesIn(diagram)];
    const [parent, key] = places[index % places.length];
    if (kind === 'replace') parent[key] = structuredClone(replacement);
    else if (Array.isArray(parent))
      parent.splice(key, kind === 'add' ? 0 : 1, ...(kind === 'remove' ? [] : [parent[0]]));
    else {
      if (kind !== 'remove') parent[name] = kind === 'add' ? structuredClone(replacement) : parent[key];
      if (kind !== 'add') delete parent[key];
    }
  }
  return diagram;
}

describe('a damaged diagram', () => {
  it('starts from one that compiles', () => expect(compileDiagram(seed).channels).toHaveLength(2));

  it('compiles or is refused clearly, and can always be inspected', () => {
    const survives = (mutations) => {
      const diagram = mutate(mutations);
      const compiled = resultOrRefusal(() => compileDiagram(diagram));
      const { problems } = inspectDiagram(diagram);
      if (compiled) expect(problems).toEqual([]);
    };
    fc.assert(fc.property(fc.array(mutation, { minLength: 1, maxLength: 2 }), survives), { seed: 7, numRuns: RUNS });
  });

  it('is refused clearly or saved whole, whichever bytes are changed', () => {
    const original = text('custom-equations.json');
    const insert = fc.string({ unit: fc.constantFrom(...'{}[]",:\\\n\0é', '//', '/*', '*/', '/**/'), maxLength: 2 });
    const survives = (at, removed, inserted) => {
      const damaged = original.slice(0, at) + inserted + original.slice(at + removed);
      const diagram = resultOrRefusal(() => readDiagram(Buffer.from(damaged)));
      if (diagram) expect(readDiagram(writeDiagram(diagram, damaged))).toEqual(diagram);
    };
    fc.assert(fc.property(fc.nat(original.length), fc.nat(3), insert, survives), { seed: 8, numRuns: 2 * RUNS });
  });
});
