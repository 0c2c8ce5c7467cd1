import fc from 'fast-check';
import { solveQP } from 'quadprog';
import { describe, expect, it } from 'vitest';
import { ActiveSetSolver } from '../../../blocks/control/qp/active-set.ts';
import { HildrethSolver } from '../../../blocks/control/qp/hildreth.ts';
import { createProgram } from '../../../blocks/control/qp/program.ts';

const uniform = (seed, count) =>
  fc.sample(fc.noBias(fc.integer({ min: -1e6, max: 1e6 })), { seed, numRuns: count }).map((value) => value / 1e6);
const range = (count) => [...Array(count).keys()];

/** The origin satisfies every row while `room` is at least 1. */
function randomProgram(seed, { softEvery = 0, room = 1.01 } = {}) {
  const n = 1 + (seed % 9);
  const rows = 1 + ((seed * 7) % 31);
  const numbers = uniform(seed, n * n + n + rows * (n + 2));
  const next = () => numbers.pop();
  const program = createProgram(n, rows);
  const root = range(n).map(() => range(n).map(next));
  for (const i of range(n)) {
    for (const j of range(n)) {
      program.hessian[i * n + j] = root.reduce((sum, row) => sum + row[i] * row[j], i === j ? 0.05 : 0);
    }
  }
  program.gradient.set(range(n).map(() => 5 * next()));
  program.matrix.set(range(rows * n).map(next));
  program.bounds.set(range(rows).map(() => next() + room));
  program.penalties.set(range(rows).map((row) => (row % softEvery === 0 ? 10 ** (2 * next()) : Infinity)));
  return program;
}

/** By the quadprog package, with a slack variable for each soft row. Its arrays start at 1. */
function reference({ variables: n, rows, hessian, gradient, matrix, bounds, penalties }) {
  const soft = range(rows).filter((row) => penalties[row] < Infinity);
  const vector = (count, entry) => [undefined, ...range(count).map(entry)];
  const size = n + soft.length;
  const cost = (i, j) => (i < n && j < n ? hessian[i * n + j] : i === j ? penalties[soft[i - n]] : 0);
  const { solution, message } = solveQP(
    vector(size, (i) => vector(size, (j) => cost(i, j))),
    vector(size, (i) => (i < n ? -gradient[i] : 0)),
    vector(size, (i) => vector(rows, (row) => (i < n ? -matrix[row * n + i] : Number(soft[i - n] === row)))),
    vector(rows, (row) => -bounds[row]),
  );
  return message ? undefined : solution.slice(1, n + 1);
}

function solve(program, solver = new ActiveSetSolver(program), multipliers = new Float64Array(program.rows)) {
  const solution = new Float64Array(program.variables);
  return { status: solver.solve(solution, multipliers), solution, multipliers, iterations: solver.iterations };
}

const distance = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

describe('the active-set solver', () => {
  it.each([
    ['hard', {}],
    ['hard and soft', { softEvery: 2, room: 1 }],
    ['soft', { softEvery: 1, room: 0 }],
  ])('agrees with quadprog on random problems with %s rows', (_, options) => {
    for (const seed of range(150)) {
      const program = randomProgram(seed, options);
      const { status, solution } = solve(program);
      expect(status).toBe('solved');
      expect(distance(solution, reference(program))).toBeLessThan(1e-9);
    }
  });

  it('agrees with quadprog on which problems have no solution', () => {
    const verdicts = range(200).map((seed) => {
      const program = randomProgram(seed, { room: 0.3 });
      const { status } = solve(program);
      expect(status).toBe(reference(program) ? 'solved' : 'infeasible');
      return status;
    });
    expect(new Set(verdicts).size).toBe(2);
  });

  it('takes no step from its own answer, and recovers from a wrong warm start', () => {
    for (const seed of range(60)) {
      const program = randomProgram(seed, { softEvery: 3 });
      const cold = solve(program);
      expect(solve(program, undefined, cold.multipliers).iterations).toBe(0);
      const misled = solve(program, undefined, new Float64Array(program.rows).fill(1));
      expect(distance(misled.solution, cold.solution)).toBeLessThan(1e-9);
    }
  });

  it('does not depend on the units of the cost or the rows, or mind repeated rows', () => {
    for (const seed of range(60)) {
      const plain = randomProgram(seed);
      const { variables: n, rows } = plain;
      const scaled = createProgram(n, 2 * rows);
      const unit = (row) => 10 ** ((row % 17) - 8);
      scaled.hessian.set(plain.hessian.map((value) => value * 1e-12));
      scaled.gradient.set(plain.gradient.map((value) => value * 1e-12));
      scaled.matrix.set([...plain.matrix, ...plain.matrix].map((value, i) => value * unit(Math.floor(i / n))));
      scaled.bounds.set([...plain.bounds, ...plain.bounds].map((value, row) => value * unit(row)));
      expect(distance(solve(scaled).solution, reference(plain))).toBeLessThan(1e-9);
    }
  });

  it('holds a variable between equal bounds, and leaves one that the cost ignores at zero', () => {
    const program = createProgram(2, 2);
    program.hessian.set([1, 0, 0, 0]);
    program.gradient.set([-5, 0]);
    program.matrix.set([1, 0, -1, 0]);
    program.bounds.set([0.3, -0.3]);
    const { status, solution, multipliers } = solve(program);
    expect(status).toBe('solved');
    expect(distance([...solution, ...multipliers], [0.3, 0, 4.7, 0])).toBeLessThan(1e-9);
  });

  it.each(['hessian', 'gradient', 'matrix', 'bounds'])('refuses a %s that is not a number', (part) => {
    const program = randomProgram(12);
    program[part][0] = Number.NaN;
    expect(solve(program).status).toBe('infeasible');
  });
});

describe("Hildreth's solver", () => {
  it('agrees with quadprog on random problems', () => {
    for (const seed of range(80)) {
      const program = randomProgram(seed, { softEvery: seed % 3 });
      const { status, solution } = solve(program, new HildrethSolver(program, 1e6));
      expect(status).toBe('solved');
      expect(distance(solution, reference(program))).toBeLessThan(1e-5);
    }
  });

  it('tells too few sweeps from a problem with no solution', () => {
    const verdicts = range(60).map((seed) => {
      const program = randomProgram(seed, { room: 0.3 });
      const { status } = solve(program, new HildrethSolver(program, 3));
      expect(status === 'infeasible').toBe(!reference(program));
      return status;
    });
    expect(new Set(verdicts).size).toBe(3);
  });
});
