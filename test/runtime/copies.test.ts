import { describe, expect, it } from 'vitest';
import { refusal } from '../support/problems.ts';
import { compileDiagram, solveDiagram } from '../support/simulate.ts';

const TIGHT = { rtol: 1e-10, atol: 1e-10 };
const near = (values, digits = 7) => values.map((value) => expect.closeTo(value, digits));

/** Three copies of a subsystem, whose input is fed by a constant. */
const copied = (blocks, wires, { each = { k: [1, 2, 4] }, input = 1, copies = 3, params = {} } = {}) => ({
  params: { scale: 1 },
  blocks: {
    source: { type: 'constant', params: { value: input } },
    many: { type: 'one', copies, each },
    all: { type: 'gain', params: { gain: 1 } },
  },
  subsystems: {
    one: { params: { k: 1, twice: '2 * k', ...params }, inputs: { in: {} }, outputs: { out: {} }, blocks, wires },
  },
  wires: [
    ['source.out', 'many.in'],
    ['many.out', 'all.in'],
  ],
  record: { out: 'all.out' },
  solver: { ...TIGHT, stop: 1 },
});

const copiedEquations = (params, options = {}) =>
  copied(
    { it: { type: 'equations', params: { inputs: ['u'], ...params } } },
    [
      ['inputs.in', 'it.u'],
      ['it.x', 'outputs.out'],
    ],
    options,
  );

const lag = (options = {}) => copiedEquations({ states: { x: 0 }, equations: ['der(x) = u - twice * x'] }, options);
const lagAt = (k, u = 1) => (u * (1 - Math.exp(-2 * k))) / (2 * k);

describe('the copies of a block', () => {
  it.each(['bdf', 'rosenbrock', 'dormand-prince'])('have inputs and parameters of their own, under %s', (method) => {
    const { final } = solveDiagram(lag({ input: [1, 10, 100] }), { solver: { method } });
    expect(final.out).toEqual(near([lagAt(1), lagAt(2, 10), lagAt(4, 100)], 6));
  });

  it('can be recorded at any depth', () => {
    expect(solveDiagram(lag(), { record: { x: 'many.it.x' } }).final.x).toEqual(near([1, 2, 4].map((k) => lagAt(k))));
  });

  it('follow a tuned parameter, and give its sensitivities', () => {
    const simulation = compileDiagram(lag({ each: { k: 'scale * [1, 2, 4]' } }));
    const { final } = simulation.solve({ set: { scale: 0.5 }, sensitivities: ['scale'] });
    expect(final.out).toEqual(near([0.5, 1, 2].map((k) => lagAt(k))));
    const slope = (k) => (lagAt(k * 0.500001) - lagAt(k * 0.499999)) / 2e-6;
    expect(final['d(out)/d(scale)']).toEqual(near([1, 2, 4].map(slope), 5));
  });

  it('switch and reset each at its own time', () => {
    const events = [{ when: 'x >= 0.9', set: { x: 0 } }];
    const diagram = copiedEquations({ states: { x: 0 }, equations: ['der(x) = if(t * k < 0.5, u, k)'], events });
    expect(solveDiagram(diagram).final.out).toEqual(near([1 - 0.9, 1.75 - 0.9, 3.625 - 3.6]));
  });

  it('each solve an algebraic loop of their own', () => {
    const blocks = { add: { type: 'sum' }, back: { type: 'gain', params: { gain: '-k' } } };
    const wires = [
      ['inputs.in', 'add.in1'],
      ['back.out', 'add.in2'],
      ['add.out', 'back.in'],
      ['add.out', 'outputs.out'],
    ];
    expect(solveDiagram(copied(blocks, wires)).final.out).toEqual(near([1 / 2, 1 / 3, 1 / 5]));
  });

  it('can differ in a value of the cell, as separate cells do', () => {
    const diagram = (more) => ({
      cell: 'lg-m50',
      blocks: { load: { type: 'constant', params: { value: 5 } }, it: { type: 'cell/spm', ...more } },
      wires: [['load.out', 'it.current']],
      record: { voltage: 'it.voltage' },
      solver: { ...TIGHT, stop: 1000 },
    });
    const values = (radius, scale) => ({ 'negative.particleRadius': radius, 'positive.diffusivity.scale': scale });
    const each = Object.fromEntries(
      Object.entries(values([4e-6, 8e-6], [1, 0.5])).map(([name, value]) => [`cell.${name}`, value]),
    );
    const separate = [values(4e-6, 1), values(8e-6, 0.5)].map(
      (cellValues) => solveDiagram(diagram({ cellValues })).final.voltage,
    );
    expect(solveDiagram(diagram({ copies: 2, each })).final.voltage).toEqual(near(separate));
  });

  it.each([
    ['an input of another width', lag({ input: [1, 2] }), /"many", port "in".*width 3/],
    ['values of another count', lag({ each: { k: [1, 2] } }), /3 copies, but 2 values/],
    ['a parameter that is not there', lag({ each: { twise: 1 } }), /Did you mean "twice"/],
    [
      'a parameter that shapes the equations',
      lag({ each: { n: [1, 2, 3] }, params: { n: { kind: 'integer', default: 1 } } }),
      /shapes/,
    ],
    ['too many copies', lag({ copies: 1e6 }), /at most 10000/],
    ['a sampled block', copied({ it: { type: 'noise' } }, [['it.out', 'outputs.out']]), /sampled block cannot/],
    [
      'copies of copies',
      copied({ it: { type: 'constant', copies: 2 } }, [['it.out', 'outputs.out']]),
      /inside a block that has/,
    ],
  ])('refuse %s', (_, diagram, message) => expect(refusal(() => compileDiagram(diagram)).message).toMatch(message));
});
