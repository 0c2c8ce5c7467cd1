import { describe, expect, it } from 'vitest';
import { refusal } from '../support/problems.ts';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';
import { equations } from './equations.ts';

const constant = (value) => ({ type: 'constant', params: { value } });
const problemsOf = (diagram) => refusal(() => compileDiagram(diagram)).problems;
const matching = (fields) =>
  expect.objectContaining(
    Object.fromEntries(
      Object.entries(fields).map(([key, value]) => [
        key,
        value instanceof RegExp ? expect.stringMatching(value) : value,
      ]),
    ),
  );
const cell = (source, params = {}) => ({
  cell: 'lg-m50',
  blocks: { source, cell: { type: 'cell/spm', params } },
  wires: [['source.out', 'cell.current']],
});
const passing = (blocks) => ({ inputs: { in: {} }, outputs: { out: {} }, blocks, wires: [] });

describe('a faulty diagram', () => {
  it.each([
    ['a wrong unit', cell(constant('3 V')), { block: 'cell', port: 'current', message: /\bV\b.*\bA\b|\bA\b.*\bV\b/ }],
    ['a wrong width', cell(constant(['1 A', '2 A'])), { block: /^cell/, port: /current/, message: /2/ }],
    ['an unwired input', { ...cell(constant(1)), wires: [] }, { block: 'cell', port: 'current', message: /wire/ }],
    ['a misspelt type', cell({ type: 'constnat' }), { block: 'source', hint: /Did you mean "constant"/ }],
    [
      'a misspelt parameter',
      cell(constant(1), { temprature: 300 }),
      { block: 'cell', param: 'temprature', hint: /"temperature"/ },
    ],
    [
      'a misspelt port',
      { ...cell(constant(1)), wires: [['source.out', 'cell.curent']] },
      { block: 'cell', port: 'curent', hint: /"current"/ },
    ],
    [
      'a parameter in the wrong unit',
      cell(constant(1), { temperature: '3 V' }),
      { block: 'cell', param: 'temperature', message: /K/ },
    ],
    [
      'a subsystem that contains itself',
      {
        blocks: { a: { type: 'outer' } },
        subsystems: { outer: passing({ b: { type: 'inner' } }), inner: passing({ c: { type: 'outer' } }) },
      },
      { block: 'a.b.c', message: /"outer" contains itself/ },
    ],
    [
      'two constraints on one unknown',
      equations({ unknowns: { a: 0, b: 0 }, equations: ['0 = a - 1', '0 = a - 2'] }),
      { block: 'it', port: 'b', message: /singular/ },
    ],
    [
      'an index above 1',
      equations({ states: { x: 0 }, unknowns: { z: 0 }, equations: ['der(x) = z', '0 = x - t'] }),
      { block: 'it', message: /"it.x".*index/ },
    ],
  ])('is refused by place for %s', (_, diagram, problem) => {
    expect(problemsOf(diagram)).toContainEqual(matching(problem));
  });

  it('has all its faults reported at once', () => {
    const blocks = { a: { type: 'gian' }, b: { type: 'gain', params: { gian: 2 } }, c: { type: 'integrator' } };
    expect(new Set(problemsOf({ blocks }).map(({ block }) => block))).toEqual(new Set(['a', 'b', 'c']));
  });
});

describe('an algebraic loop', () => {
  const loop = (gain) => ({
    blocks: { one: constant(1), add: { type: 'sum' }, back: { type: 'gain', params: { gain } } },
    wires: [
      ['one.out', 'add.in1'],
      ['back.out', 'add.in2'],
      ['add.out', 'back.in'],
    ],
    record: { y: 'add.out' },
    solver: { stop: 1 },
  });

  it('is solved', () => expect(solveDiagram(loop(-3)).final.y).toBeCloseTo(0.25, 12));

  it('is named when its gain of one makes it singular', () => {
    expect(() => solveDiagram(loop(1))).toThrow(/(add|back).*"out".*singular/s);
  });

  it('is not seen where the elements of a vector only pass each other', () => {
    const blocks = {
      one: constant(1),
      both: { type: 'mux' },
      twice: { type: 'gain', params: { gain: 2 } },
      first: { type: 'select', params: { indices: [0] } },
    };
    const wires = [
      ['one.out', 'both.in1'],
      ['first.out', 'both.in2'],
      ['both.out', 'twice.in'],
      ['twice.out', 'first.in'],
    ];
    const { final, stats } = solveDiagram({ blocks, wires, record: { y: 'twice.out' }, solver: { stop: 1 } });
    expect([final.y, stats.unknowns]).toEqual([[2, 4], 0]);
  });
});

describe('a large diagram', () => {
  it('runs as a chain of 5,000 blocks', () => {
    const names = Array.from({ length: 5000 }, (_, i) => `b${i}`);
    const blocks = Object.fromEntries(
      names.map((name, i) => [name, i ? { type: 'gain', params: { gain: 1.001 } } : constant(1)]),
    );
    const wires = names.slice(1).map((name, i) => [`b${i}.out`, `${name}.in`]);
    const { final } = solveDiagram({ blocks, wires, record: { y: 'b4999.out' }, solver: { stop: 1 } });
    expect(final.y / 1.001 ** 4999).toBeCloseTo(1, 11);
  });

  const nested = (levels, copies) => {
    const level = (k) => ({
      blocks: Object.fromEntries(
        Array.from({ length: copies }, (_, i) => [`b${i}`, { type: k ? `s${k - 1}` : 'constant' }]),
      ),
    });
    return {
      ...level(levels),
      subsystems: Object.fromEntries(Array.from({ length: levels }, (_, k) => [`s${k}`, level(k)])),
    };
  };

  it.each([
    ['blocks', nested(12, 10), /100000 blocks/],
    ['nesting', nested(40, 1), /32 levels/],
    ['mesh cells', cell(constant(1), { nr: 1e7 }), /at most/],
  ])('is refused past the limit on %s', (_, diagram, message) => {
    expect(refusal(() => compileDiagram(diagram)).message).toMatch(message);
  });
});
