import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { arrange, arrangeMissing } from '../../editor/layout/arrange.ts';
import { align, segmentsOf } from '../../editor/layout/geometry.ts';
import { findClashes, sceneOf, withMoves } from '../../editor/layout/scene.ts';
import { shapesOf } from '../../editor/layout/shapes.ts';

const portsNamed = (...names) => Object.fromEntries(names.map((name) => [name, { width: 1 }]));
const PORTS = { inputs: portsNamed('a', 'b'), outputs: portsNamed('p', 'q', 'r', 's', 't', 'u', 'v') };
const shapesIn = (diagram, unfolded) =>
  shapesOf(
    diagram,
    { ports: () => PORTS, description: () => undefined, isOff: () => false, model: () => undefined },
    unfolded,
  );
const blocksOf = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`b${i}`, { type: 'any' }]));
const chainOf = (count) => ({
  blocks: blocksOf(count),
  wires: Array.from({ length: count - 1 }, (_, i) => [`b${i}.p`, `b${i + 1}.a`]),
});

describe('a scene', () => {
  it('keeps blocks apart and wires square and out of blocks, wherever a layout puts them', () => {
    const block = fc.tuple(fc.nat(700), fc.nat(500), fc.boolean(), fc.nat(7), fc.nat(7));
    const property = fc.property(fc.array(block, { minLength: 8, maxLength: 8 }), (blocks) => {
      const layout = Object.fromEntries(blocks.map(([x, y, flip], i) => [`b${i}`, [x, y, { flip }]]));
      const wires = blocks.flatMap(([, , , first, second], i) => [
        [`b${first}.p`, `b${i}.a`],
        [`b${second}.q`, `b${i}.b`],
      ]);
      const diagram = { blocks: blocksOf(8), wires };
      const scene = sceneOf(diagram, shapesIn(diagram), layout);
      expect(findClashes(scene)).toEqual([]);
      for (const { id, from, to } of scene.wires) {
        const route = scene.routes.get(id);
        expect([route[0], route.at(-1)]).toEqual([from.at, to.at]);
        expect(segmentsOf(route).filter(({ width, height }) => width * height > 0)).toEqual([]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it('reroutes only the wires that a drag disturbs', () => {
    const diagram = chainOf(3);
    const scene = sceneOf(diagram, shapesIn(diagram), { b0: [0, 0], b1: [200, 0], b2: [400, 0] });
    const { routes } = withMoves(scene, new Map([['b2', [400, 200]]]));
    expect([...routes].map(([id, route]) => route === scene.routes.get(id))).toEqual([true, false]);
  });

  it('folds the outputs that are neither wired nor recorded, until they are unfolded', () => {
    const diagram = { blocks: blocksOf(2), wires: [['b0.v', 'b1.a']], record: { x: 'b1.s' } };
    const folded = (id, unfolded) =>
      shapesIn(diagram, unfolded)
        .get(id)
        .ports.flatMap(({ name, isFolded }) => (isFolded ? name : []))
        .join('');
    expect([folded('b0'), folded('b1'), folded('b0', ['b0'])]).toEqual(['stu', 'tuv', '']);
  });
});

describe('automatic layout', () => {
  it('draws a chain from left to right, with straight wires', async () => {
    const diagram = chainOf(4);
    const { wires, routes } = sceneOf(diagram, shapesIn(diagram), await arrange(diagram, shapesIn(diagram)));
    expect(wires.map(({ id, from, to }) => [routes.get(id).length, to.at[0] > from.at[0]])).toEqual(
      Array(3).fill([2, true]),
    );
  });

  it('keeps stubs, and places only the blocks that a layout leaves out', async () => {
    const diagram = { ...chainOf(3), layout: { b1: [0, 0, { stubs: ['a'] }] } };
    expect((await arrange(diagram, shapesIn(diagram))).b1[2]).toEqual({ stubs: ['a'] });
    expect(Object.keys(await arrangeMissing(diagram, shapesIn(diagram)))).toEqual(['b0', 'b2']);
  });

  it('aligns edges and evens out gaps', () => {
    const boxes = [0, 110, 400].map((x, i) => ({ x, y: 10 * i, width: 100, height: 40 }));
    expect(align(boxes, 'bottom').map(([, y]) => y)).toEqual([20, 20, 20]);
    expect(align(boxes, 'across').map(([x]) => x)).toEqual([0, 200, 400]);
  });
});
