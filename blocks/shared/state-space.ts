import { type Expr, InputError, param, type Signal } from '../../core/index.ts';
import { unitParam } from './ports.ts';

export const STATE_SPACE = {
  A: param.matrix({ doc: 'From states to states: a list of rows.', default: [[0]] }),
  B: param.matrix({ doc: 'From inputs to states. A flat list is one column.', default: [[1]] }),
  C: param.matrix({ doc: 'From states to outputs. By default the outputs are the states.', optional: true }),
  D: param.matrix({ doc: 'From inputs to outputs. By default 0.', optional: true }),
  initial: param.vector({ doc: 'The states at the start.', default: 0 }),
  unit: unitParam(),
};

type Matrix<T> = readonly (readonly T[])[];

const filled = <T>(rows: number, columns: number, value: (i: number, j: number) => T): T[][] =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => value(i, j)));

/** Fills in what was left out, and checks that the sizes fit. */
export function completeMatrices<T extends Expr>(given: { A: Matrix<T>; B: Matrix<T>; C?: Matrix<T>; D?: Matrix<T> }) {
  const { A } = given;
  const states = A.length;
  const B = given.B.length === 1 && states > 1 ? given.B[0].map((value) => [value]) : given.B;
  const C: Matrix<T | number> = given.C ?? filled(states, states, (i, j) => Number(i === j));
  const [inputs, outputs] = [B[0]?.length ?? 0, C.length];
  const isZero = !given.D || given.D.every((row) => row.every((value) => value === 0));
  const D: Matrix<T | number> = given.D && !isZero ? given.D : filled(outputs, inputs, () => 0);
  const expect = (name: string, matrix: Matrix<unknown>, rows: number, columns: number): void => {
    const found = `${matrix.length} by ${matrix[0]?.length ?? 0}`;
    if (rows * columns === 0) throw new InputError({ param: name, message: 'It is empty.' });
    if (found === `${rows} by ${columns}`) return;
    throw new InputError({ param: name, message: `It must be ${rows} by ${columns}, but is ${found}.` });
  };
  expect('A', A, states, states);
  expect('B', B, states, inputs);
  expect('C', C, outputs, states);
  expect('D', D, outputs, inputs);
  return { A, B, C, D, states, inputs, outputs, hasFeedthrough: !isZero };
}

export function stateSpacePorts(params: Parameters<typeof completeMatrices>[0] & { initial: Signal; unit?: string }) {
  const { states, inputs, outputs, hasFeedthrough } = completeMatrices(params);
  if (params.initial.length !== 1 && params.initial.length !== states) {
    throw new InputError({ param: 'initial', message: `It has ${params.initial.length} values for ${states} states.` });
  }
  return {
    inputs: { in: { doc: 'An element for each column of B.', width: inputs, read: hasFeedthrough ? 'now' : 'update' } },
    outputs: {
      out: { doc: 'An element for each row of C.', width: outputs, unit: params.unit },
      state: { doc: 'The states.', width: states },
    },
  } as const;
}
