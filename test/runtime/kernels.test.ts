import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { differentiate } from '../../runtime/graph/derivatives.ts';
import { VARIES } from '../../runtime/graph/graph.ts';
import { AddressSpace } from '../../runtime/kernels/address-space.ts';
import { Machine, Program } from '../../runtime/kernels/program.ts';
import { compileDiagram } from '../support/simulate.ts';
import { BRANCHING, formulas, interpret, LEAVES, points, SMOOTH, toGraph } from './formulas.ts';

/** A function from a point to the values of the nodes. */
function compileNodes(graph, nodes, isUnrolled = true) {
  const space = Object.assign(new AddressSpace(64, graph), { isWorthUnrolling: () => isUnrolled });
  const machine = new Machine(space);
  const kernel = machine.kernel(new Program(space, graph, nodes));
  return (point) => {
    machine.memory.set(point);
    machine.parameterVersion++;
    return [...kernel.run()];
  };
}

const worstOf = (found, wanted) =>
  Math.max(...found.map((value, i) => Math.abs(value - wanted[i]) / (1 + Math.abs(wanted[i]))));

describe.each([
  ['a short kernel', 30, 60],
  ['a kernel of many functions and batches', 1500, 4],
])('%s', (_, count, numRuns) => {
  it('gives what the interpreter does, and to the last bit what its tape does', () => {
    const property = fc.property(formulas([...SMOOTH, ...BRANCHING], count), points, points, (all, ...both) => {
      const exprs = all.slice(-200);
      const { graph, nodes } = toGraph(exprs);
      const [run, play] = [true, false].map((isUnrolled) => compileNodes(graph, nodes, isUnrolled));
      for (const point of both) {
        const wanted = exprs.map((expr) => interpret(expr, point));
        expect(worstOf(run(point), wanted)).toBeLessThan(1e-11);
        expect(play(point)).toEqual(run(point));
      }
    });
    fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
  });
});

describe('a diagram', () => {
  it('gives the same numbers in its first run, from tapes, as in later ones', () => {
    const simulation = compileDiagram('diagrams/dfn-thermal.json');
    const [first, ...later] = [1, 2, 3].map(() => simulation.solve().signals);
    expect(later).toEqual([first, first]);
  });
});

describe('the elementary functions of a kernel', () => {
  const EDGES = [
    0,
    -0,
    1,
    -1,
    5e-324,
    1e-310,
    699.9,
    700.1,
    709.7,
    710.4,
    -745,
    1e100,
    1e308,
    Infinity,
    -Infinity,
    Number.NaN,
  ];
  const spread = Array.from({ length: 4000 }, (_, i) => (i % 2 ? -1 : 1) * 10 ** (-12 + (15 * i) / 4000));

  it.each(['exp', 'log', 'sinh', 'cosh', 'tanh', 'asinh'])('%s is within 8 units in the last place', (name) => {
    // The sums make it long enough to be compiled.
    const filler = Array.from({ length: 30 }, (_, i) => ({ op: 'add', args: [LEAVES[1], i] }));
    const { graph, nodes } = toGraph([{ op: name, args: [LEAVES[0]] }, ...filler]);
    const run = compileNodes(graph, nodes);
    const wrong = [...EDGES, ...spread].filter((x) => {
      const [[found], wanted] = [run([x]), Math[name](x)];
      return !(Object.is(found + 0, wanted + 0) || Math.abs(found - wanted) <= 8 * Number.EPSILON * Math.abs(wanted));
    });
    expect(wrong).toEqual([]);
  });
});

describe('derivatives', () => {
  it('match central differences on random formulas', () => {
    const property = fc.property(formulas([...SMOOTH, ...BRANCHING], 25), points, (exprs, point) => {
      const { graph, nodes } = toGraph(exprs);
      const gradients = differentiate(graph, nodes, {
        mask: VARIES.state | VARIES.parameter,
        columnOf: (address) => address,
      });
      const dense = gradients.flatMap(({ columns, entries }) => LEAVES.map((_, j) => entries[columns.indexOf(j)] ?? 0));
      const moved = (j, by) => point.with(j, point[j] + by);
      const slopes = exprs.flatMap((expr) =>
        LEAVES.map((_, j) => (interpret(expr, moved(j, 1e-6)) - interpret(expr, moved(j, -1e-6))) / 2e-6),
      );
      expect(worstOf(compileNodes(graph, dense)(point), slopes)).toBeLessThan(1e-7);
    });
    fc.assert(property, { seed: 2, numRuns: 80 });
  });

  it.each(['spm', 'spme', 'dfn'])('give the whole Jacobian of a thermal %s in mid-discharge', (model) => {
    const run = compileDiagram({
      cell: 'ecker-2015',
      blocks: {
        load: { type: 'constant', params: { value: '2 * cell.oneC' } },
        cell: { type: `cell/${model}`, params: { thermal: 'lumped', nr: 4, ...(model !== 'spm' && { nx: 3 }) } },
      },
      wires: [['load.out', 'cell.current']],
    }).start();
    run.advanceTo(600);
    const { dae } = run;
    const { memory, at, size } = dae;
    const { starts, columns } = dae.system.factorisations.matrix;
    const ratesAt = (j, value) => {
      memory[at.y + j] = value;
      dae.evaluate();
      return memory.slice(at.f, at.f + size);
    };
    dae.linearise();
    const exact = Array.from({ length: size }, () => new Float64Array(size));
    for (let i = 0; i < size; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++)
        exact[i][columns[k]] = memory[at.jacobian + k] * dae.scaleOf(columns[k]);
    }
    for (let j = 0; j < size; j++) {
      const [y, h] = [memory[at.y + j], 1e-6 * dae.scaleOf(j)];
      const [above, below] = [ratesAt(j, y + h), ratesAt(j, y - h)];
      memory[at.y + j] = y;
      const errors = exact.map(
        (row, i) => Math.abs((above[i] - below[i]) / 2e-6 - row[j]) / Math.max(...row.map(Math.abs)),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-6);
    }
  });
});
