import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { Algebra } from '../../../blocks/observers/semi-separable/algebra.ts';
import { Chain, orderVariables } from '../../../blocks/observers/semi-separable/chain.ts';
import { addOuter, apply, compress, mirror, zeros } from '../../../blocks/observers/semi-separable/matrix.ts';
import { createRandom } from '../../../core/random.ts';
import { compileDiagram, solveDiagram } from '../../support/simulate.ts';

const SIZES = [3, 1, 4, 0, 2, 5];
const SIZE = 15;

function toDense(matrix, isTransposed = false) {
  const columns = Array.from({ length: SIZE }, (_, j) => {
    const column = new Float64Array(SIZE);
    apply(column, matrix, new Float64Array(SIZE).with(j, 1), isTransposed);
    return [...column];
  });
  return new Matrix(columns).transpose();
}

/** A band, a full row, a full column and a few strays, as a chain and as it stands. */
function randomMatrix(seed) {
  const random = createRandom(seed);
  const plain = Matrix.zeros(SIZE, SIZE).apply(function fill(i, j) {
    if (Math.abs(i - j) < 2 || i === 9 || j === 2 || random.uniform() < 0.05)
      this.set(i, j, random.normal() + (i === j ? 6 : 0));
  });
  const entries = plain
    .to2DArray()
    .flatMap((line, row) => line.flatMap((value, column) => (value ? [{ row, column, value }] : [])));
  let next = 0;
  const chain = new Chain(
    SIZES.map((size) => Array.from({ length: size }, () => next++)),
    entries,
  );
  for (const [k, { value }] of entries.entries()) chain.set(k, value);
  return { plain, matrix: chain.matrix };
}

const distance = (matrix, plain) => Matrix.sub(toDense(matrix), plain).norm();

describe.each([1, 2, 3])('semi-separable matrices, seed %i', (seed) => {
  const [a, b] = [randomMatrix(seed), randomMatrix(seed + 10)];
  const algebra = new Algebra(SIZES.length);

  it('hold a sparse matrix and its transpose', () => {
    expect(distance(a.matrix, a.plain)).toBe(0);
    expect(Matrix.sub(toDense(a.matrix, true), a.plain.transpose()).norm()).toBe(0);
  });

  it('multiply and invert as dense ones do', () => {
    expect(distance(algebra.multiply(zeros(SIZES), a.matrix, b.matrix), a.plain.mmul(b.plain))).toBeLessThan(1e-12);
    expect(algebra.factor(a.matrix)).toBe(true);
    expect(distance(algebra.multiply(zeros(SIZES), algebra.backward, algebra.forward), inverse(a.plain))).toBeLessThan(
      1e-13,
    );
  });

  it('shed the signals that a sum does not need', () => {
    const square = zeros(SIZES);
    algebra.multiplyLower(square, a.matrix, a.matrix);
    compress(square, 1e-10, 99);
    const orders = () => square.map(({ lower }) => lower.give.rows);
    const before = orders();
    const vector = Float64Array.from(b.plain.getColumn(2));
    for (const sign of [1, 1, -2]) addOuter(square, vector, sign);
    compress(square, 1e-10, 99);
    mirror(square);
    expect(orders()).toEqual(before);
    expect(distance(square, a.plain.mmul(a.plain.transpose()))).toBeLessThan(1e-9);
  });
});

it('orders a comb so that few entries cross any cut, however its variables are numbered', () => {
  const [teeth, length] = [12, 9];
  const name = (tooth, depth) => (37 * (depth * teeth + tooth)) % (teeth * length);
  const entries = Array.from({ length: teeth * length - 1 }, (_, k) => {
    const [tooth, depth] = [(k + 1) % teeth, Math.floor((k + 1) / teeth)];
    return { row: name(tooth, depth), column: depth > 0 ? name(tooth, depth - 1) : name(tooth - 1, 0) };
  });
  const order = orderVariables(teeth * length, entries);
  const crossing = (cut) =>
    entries.filter(({ row, column }) => order.indexOf(row) < cut !== order.indexOf(column) < cut).length;
  expect(Math.max(...order.map((_, cut) => crossing(cut)))).toBeLessThanOrEqual(3);
});

describe('semi-separable-ekf', () => {
  const beside = (observers, stop) => ({
    cell: 'lg-m50',
    blocks: {
      load: { type: 'pulse', params: { amplitude: '1.5 * cell.oneC', period: 30 } },
      cell: { type: 'cell/dfn', params: { soc: 0.8, nx: 6, nr: 10 } },
      voltmeter: { type: 'sensor', params: { noise: '2 mV', timing: 'now' } },
      ...observers,
    },
    wires: [
      ['load.out', 'cell.current'],
      ['cell.voltage', 'voltmeter.in'],
      ...Object.keys(observers).flatMap((name) => [
        ['load.out', `${name}.current`],
        ['voltmeter.out', `${name}.voltage`],
      ]),
    ],
    record: {
      soc: 'cell.soc',
      ...Object.fromEntries(
        Object.keys(observers).flatMap((name) => [
          [name, `${name}.soc`],
          [`${name}Deviation`, `${name}.socDeviation`],
        ]),
      ),
    },
    solver: { stop },
  });
  const ladder = (params) => ({ type: 'cell/ladder', params: { soc: 0.55, direct: false, nx: 3, nr: 6, ...params } });

  it('finds the state of charge of a cell that it was not tuned on', () => {
    const { final, warnings } = solveDiagram(
      beside({ chain: { type: 'semi-separable-ekf', params: { model: ladder({ nx: 6, nr: 10 }) } } }, 120),
    );
    expect(warnings).toEqual([]);
    expect(Math.abs(final.chain - final.soc)).toBeLessThan(0.02);
  }, 120_000);

  it.each([
    [
      'a ladder with noise on every state',
      {
        model: ladder(),
        processNoise: { negativeParticle: 1e-4, positiveParticle: 1e-4, electrolyteDiffusion: 1 },
        conserved: ['solid.lithium', 'electrolyteDiffusion.average'],
      },
    ],
    [
      'a DFN that heats, with a parameter',
      {
        model: { type: 'cell/dfn', params: { soc: 0.55, nx: 2, nr: 4, thermal: 'lumped' } },
        parameters: ['cell.negative.rateConstant'],
      },
    ],
  ])(
    'agrees with the dense filter on %s',
    (_, params) => {
      const observers = {
        chain: { type: 'semi-separable-ekf', params },
        dense: { type: 'ekf', params: { ...params, rank: 60 } },
      };
      const { final } = solveDiagram(beside(observers, 40));
      expect(Math.abs(final.chain - final.dense)).toBeLessThan(1e-4);
      expect(final.chainDeviation / final.denseDeviation).toBeCloseTo(1, 2);
    },
    120_000,
  );

  it('goes on from a saved state as if it had not stopped', () => {
    const simulation = compileDiagram(
      beside({ chain: { type: 'semi-separable-ekf', params: { model: ladder() } } }, 10),
    );
    const run = simulation.start();
    run.advanceTo(5.5);
    const from = JSON.parse(JSON.stringify(run.snapshot()));
    expect(simulation.solve({ from }).final.chainDeviation).toBeCloseTo(simulation.solve().final.chainDeviation, 7);
  }, 120_000);
});
