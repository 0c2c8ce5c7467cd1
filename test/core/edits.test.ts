import fc from 'fast-check';
import { freeze, produce } from 'immer';
import { describe, expect, it } from 'vitest';
import * as edits from '../../core/edits/index.ts';
import { InputError } from '../../core/problems.ts';
import { readDiagram, writeDiagram } from '../../formats/diagram.ts';
import { solveDiagram } from '../support/simulate.ts';

/** x' = level - rate x from 0, and y = 2 x. */
const LAG = {
  format: 1,
  params: { level: 3, rate: 0.5 },
  blocks: {
    source: { type: 'constant', params: { value: 'level' } },
    error: { type: 'sum', params: { signs: '+-' } },
    state: { type: 'integrator' },
    leak: { type: 'gain', params: { gain: 'rate' } },
    twice: { type: 'gain', params: { gain: 2 } },
  },
  wires: [
    ['source.out', 'error.in1'],
    ['leak.out', 'error.in2'],
    ['error.out', 'state.in'],
    ['state.out', 'leak.in'],
    ['state.out', 'twice.in', 'x'],
  ],
  record: { x: 'state.out', y: 'twice.out' },
  solver: { stop: 2, rtol: 1e-9, atol: 1e-9 },
  layout: { source: [0, 0], error: [200, 0], state: [400, 0], leak: [300, 100, { flip: true }], twice: [600, 0] },
};
const X = 6 * (1 - Math.exp(-1));
const SOLUTION = { x: expect.closeTo(X, 6), y: expect.closeTo(2 * X, 6) };

const selecting = (...blocks) => ({ blocks, wires: [], notes: [] });
const editAt = (diagram, address, ...changes) => produce(diagram, edits.onSheet(address, ...changes));
const edit = (diagram, ...changes) => editAt(diagram, [], ...changes);
const historyOf = (diagram) => ({ diagram, past: [], future: [] });
const GROUPED = edit(LAG, edits.group(selecting('error', 'state', 'leak'), 'lag', [200, 0]));

describe('edits of blocks and wires', () => {
  it('renames a block in its place, and in its wires, layout and recordings', () => {
    const { blocks, wires, layout, record } = edit(LAG, edits.rename('state', 'tank'));
    expect(Object.keys(blocks)).toEqual(['source', 'error', 'tank', 'leak', 'twice']);
    expect([wires[4], layout.tank, record.x]).toEqual([['tank.out', 'twice.in', 'x'], [400, 0], 'tank.out']);
  });

  it.each([
    ['leak', /taken/],
    ['a.b', /dot/],
    ['', /empty/],
    ['inputs', /reserved/],
    ['__proto__', /reserved/],
  ])('refuses the name "%s"', (name, reason) => {
    expect(() => edit(LAG, edits.rename('state', name))).toThrow(reason);
  });

  it('removes a block with its wires and recordings', () => {
    const { wires, record, layout } = edit(LAG, edits.removeParts(selecting('state')));
    expect([wires, record, layout.state]).toEqual([LAG.wires.slice(0, 2), { y: 'twice.out' }, undefined]);
  });

  it('lets a new wire replace the one that fed its input', () => {
    const { wires } = edit(LAG, edits.connect('source.out', 'twice.in'));
    expect(wires.filter(([, to]) => to === 'twice.in')).toEqual([['source.out', 'twice.in']]);
  });

  it('keeps the parameters that a new type has too', () => {
    const cell = { blocks: { cell: { type: 'cell/dfn', params: { soc: 0.4, nx: 5 } } } };
    expect(edit(cell, edits.setType('cell', 'cell/ecm', ['soc'])).blocks.cell).toEqual({
      type: 'cell/ecm',
      params: { soc: 0.4 },
    });
  });

  it('flips a block and stubs its wires independently, and writes no default', () => {
    const stubbed = edit(LAG, edits.setStubs(['leak.in'], true), edits.flip(['leak']));
    expect(stubbed.layout.leak).toEqual([300, 100, { stubs: ['in'] }]);
    expect(edit(stubbed, edits.setStubs(['leak.in'], false)).layout.leak).toEqual([300, 100]);
  });
});

describe('edits of subsystems and parameters', () => {
  it('groups blocks behind a port for each signal that crosses, and ungroups them', () => {
    const { inputs, outputs } = GROUPED.subsystems.lag;
    expect([inputs, outputs, GROUPED.record.x]).toEqual([{ source: {} }, { state: {} }, 'lag.state.out']);
    expect(solveDiagram(GROUPED).final).toEqual(SOLUTION);
    const back = edit(GROUPED, edits.ungroup('lag'));
    expect({ ...back, wires: back.wires.toSorted() }).toEqual({ ...LAG, wires: LAG.wires.toSorted() });
  });

  it('names a subsystem after its only block, and hides no type that is in use', () => {
    const { blocks, subsystems } = edit(GROUPED, edits.rename('lag', 'tank'), edits.nameTypeAfter('tank'));
    expect([blocks.tank.type, Object.keys(subsystems)]).toEqual(['tank', ['tank']]);
    expect(edit(LAG, edits.group(selecting('leak'), 'gain', [0, 0])).blocks.gain.type).toBe('gain2');
  });

  it('edits its own copy of a library subsystem in the step that makes the copy', () => {
    const original = freeze(structuredClone(GROUPED.subsystems.lag), true);
    const { subsystems } = produce(LAG, (root) => {
      const name = edits.defineSubsystem({ root, diagram: root, address: [] }, 'mine', original);
      edits.onSheet([name], edits.setParam('leak', 'gain', 7))(root);
    });
    expect([subsystems.mine, original].map(({ blocks }) => blocks.leak.params.gain)).toEqual([7, 'rate']);
  });

  it('follows a port to its new name outside the subsystem, and unwires one that is removed', () => {
    expect(editAt(GROUPED, ['lag'], edits.rename('outputs.state', 'x')).wires).toContainEqual([
      'lag.x',
      'twice.in',
      'x',
    ]);
    expect(editAt(GROUPED, ['lag'], edits.removePort('outputs.state')).wires).toEqual([['source.out', 'lag.source']]);
  });

  it('exposes a parameter, which is then set from outside and cannot be ungrouped away', () => {
    const exposed = editAt(GROUPED, ['lag'], edits.exposeParameter('leak', 'gain', 'k', { default: 0.5 }));
    expect(solveDiagram(edit(exposed, edits.setParam('lag', 'k', 0))).final.x).toBeCloseTo(6, 6);
    expect(() => edit(exposed, edits.ungroup('lag'))).toThrow(/would lose/);
  });

  it("renames a parameter in formulas, but not a unit or a cell's value of the same name", () => {
    const diagram = {
      params: { m: 1 },
      blocks: { a: { type: 'constant', params: { value: 'm * 5 m + cell.m + mass' } } },
    };
    const { blocks } = edit(
      diagram,
      edits.renameParameter('m', 'factor', () => true),
    );
    expect(blocks.a.params.value).toBe('factor * 5 m + cell.m + mass');
  });

  it('copies a piece with the parameters and subsystems that it needs, and pastes it under free names', () => {
    const piece = edits.standAlone(edits.cutOut(GROUPED, selecting('lag', 'twice')), [GROUPED]);
    expect([piece.params, Object.keys(piece.subsystems)]).toEqual([{ rate: 0.5 }, ['lag']]);
    const { wires, layout, subsystems } = edit(GROUPED, (sheet) => edits.insertFragment(sheet, piece, [0, 300]));
    expect([wires.at(-1), layout.lag2, Object.keys(subsystems)]).toEqual([
      ['lag2.state', 'twice2.in', 'x'],
      [200, 300],
      ['lag'],
    ]);
  });
});

describe('the history', () => {
  it('takes no step for an edit that changes nothing, and forgets the future after a new one', () => {
    const perform = (history, gain) =>
      edits.perform(history, 'Set', edits.onSheet([], edits.setParam('twice', 'gain', gain)));
    expect(perform(historyOf(LAG), 2).past).toEqual([]);
    const { past, future } = perform(edits.stepBack(perform(historyOf(LAG), 3)), 4);
    expect([past.length, future.length]).toEqual([1, 0]);
  });
});

const addressesOf = (diagram, at = []) => [
  at,
  ...Object.entries(diagram.subsystems ?? {}).flatMap(([name, inner]) => addressesOf(inner, [...at, name])),
];

/** Each makes an edit of `diagram`, choosing from lists with `pick`. These leave its meaning alone. */
const REFACTORINGS = [
  (diagram, pick, name) => edits.rename(pick(Object.keys(diagram.blocks)), name),
  (diagram, pick, name) => edits.rename(`inputs.${pick(Object.keys(diagram.inputs ?? {}))}`, name),
  (diagram, pick, name) => edits.rename(`outputs.${pick(Object.keys(diagram.outputs ?? {}))}`, name),
  (diagram, pick, name) => edits.renameParameter(pick(Object.keys(diagram.params ?? {})), name, () => true),
  (diagram, pick, name) => {
    const names = Object.keys(diagram.blocks);
    return edits.group(selecting(pick(names), pick(names)), edits.freeKey(name, diagram.blocks), [0, 0]);
  },
  (diagram, pick) =>
    edits.ungroup(pick(Object.keys(diagram.blocks).filter((name) => name in { ...diagram.subsystems }))),
  (diagram, pick) => edits.ungroup(pick(Object.keys(diagram.blocks))),
  (diagram, pick) => edits.flip([pick(Object.keys(diagram.blocks))]),
  (diagram, pick) => edits.setStubs([pick(diagram.wires ?? [])[1]], true),
  (diagram, pick, name) => edits.labelWire(edits.wireId(pick(diagram.wires ?? [])), name),
  (diagram, _, name) => edits.setNote(diagram.notes?.length ?? 0, { text: name }),
];

const CHANGES = [
  (_, __, name) => edits.addBlock(name, { type: 'gain' }, [10, 20]),
  (_, pick, name) => edits.addPort(pick(['inputs', 'outputs']), name, [0, 0]),
  (_, __, name) => edits.addParameter(name, 1),
  (diagram, pick) => edits.removeParameter(pick(Object.keys(diagram.params ?? {}))),
  (diagram, pick) => edits.removeParts(selecting(pick(Object.keys(diagram.layout ?? {})))),
  (diagram, pick) => edits.setParam(pick(Object.keys(diagram.blocks)), 'gain', pick([1, '2 V', undefined])),
  (diagram, pick) => edits.connect(pick(diagram.wires ?? [])[0], pick(diagram.wires)[1]),
  (diagram, pick) => {
    const piece = edits.standAlone(edits.cutOut(diagram, selecting(pick(Object.keys(diagram.blocks)))), [diagram]);
    return (sheet) => edits.insertFragment(sheet, piece, [0, 50]);
  },
];

/** The history after each step of a script. A step that is refused, or has nothing to choose from, is left out. */
function play(script) {
  const histories = [historyOf(LAG)];
  for (const [make, name, ...dice] of script) {
    const pick = (list) => {
      if (list.length === 0) throw new InputError('Nothing to choose from.');
      return list[dice.pop() % list.length];
    };
    const history = histories.at(-1);
    try {
      const address = pick(addressesOf(history.diagram));
      const change = make(edits.diagramAt(history.diagram, address), pick, name);
      const next = edits.perform(history, 'Edit', edits.onSheet(address, change));
      if (next !== history) histories.push(next);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return histories;
}

const scriptsOf = (makers, maxLength) => {
  const names = fc.constantFrom('a', 'b', 'state', 'out', 'lag', 'gain', 'constructor', 'Ω1');
  const step = fc.tuple(fc.constantFrom(...makers), names, fc.nat(99), fc.nat(99), fc.nat(99));
  return fc.array(step, { maxLength, size: 'max' });
};

describe('any series of edits', () => {
  it('leaves a valid file with no loose ends, and is undone and redone to the same bytes', () => {
    const property = fc.property(scriptsOf([...REFACTORINGS, ...CHANGES], 50), (script) => {
      const histories = play(script);
      const texts = histories.map(({ diagram }) => writeDiagram(diagram));
      const root = readDiagram(texts.at(-1));
      for (const { blocks, inputs, outputs, wires = [], layout } of addressesOf(root).map((at) =>
        edits.diagramAt(root, at),
      )) {
        const ports = Object.entries({ inputs, outputs }).flatMap(([side, all = {}]) =>
          Object.keys(all).map((name) => `${side}.${name}`),
        );
        const named = [...wires.flatMap(([from, to]) => [from, to].map(edits.ownerOf)), ...Object.keys(layout ?? {})];
        expect([...Object.keys(blocks), ...ports]).toEqual(expect.arrayContaining(named));
      }
      let history = histories.at(-1);
      for (const text of texts.toReversed().slice(1)) {
        history = edits.stepBack(history);
        expect(writeDiagram(history.diagram)).toBe(text);
      }
      for (const text of texts.slice(1)) {
        history = edits.stepForward(history);
        expect(writeDiagram(history.diagram)).toBe(text);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('gives the same solution, if it only renames, groups, ungroups and redraws', () => {
    const property = fc.property(scriptsOf(REFACTORINGS, 40), (script) => {
      expect(solveDiagram(play(script).at(-1).diagram).final).toEqual(SOLUTION);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

it("keeps a parameter's other defaults for as long as it is a model", () => {
  const physics = { kind: 'model', default: 'cell/dfn', without: { 'cell.density': 'cell/spm' } };
  const changed = (change) =>
    produce({ blocks: {}, params: { physics } }, (root) => {
      edits.declareParameter('physics', change)({ root, diagram: root, address: [] });
    }).params.physics;
  expect(changed({ default: 'cell/spme' })).toEqual({ ...physics, default: 'cell/spme' });
  expect(changed({ kind: 'json' })).toEqual({ kind: 'json', default: 'cell/dfn' });
});
