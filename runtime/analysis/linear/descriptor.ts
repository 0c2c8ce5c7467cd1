import { dot } from '../../../core/linear-algebra/index.ts';
import { InputError, SolverError, within } from '../../../core/problems.ts';
import type { Partials } from '../../compile/partials.ts';
import type { Dae } from '../../solvers/dae.ts';
import { readAmount } from '../subject.ts';
import type { Frequencies, Work } from './api.ts';
import type { OpenLoop } from './open-loop.ts';
import { Pencil, type SparseMatrix } from './pencil.ts';

/** `M x' = J x + B u` and `y = C x + D u`, where `x` still holds the unknowns, which keeps `J` sparse. */
export interface Descriptor {
  readonly jacobian: SparseMatrix;
  readonly isState: Uint8Array;
  readonly scales: Float64Array;
  /** The columns of `B`, the rows of `C` and the rows of `D`. */
  readonly entering: readonly Float64Array[];
  readonly leaving: readonly Float64Array[];
  readonly direct: readonly (readonly number[])[];
}

const PER_DECADE = 10;
const MOST_FREQUENCIES = 10_000;

function denseRows(dae: Dae, { starts, columns, program }: Partials, width: number): Float64Array[] {
  const entries = dae.machine.kernel(program).run();
  return Array.from({ length: starts.length - 1 }, (_, i) => {
    const row = new Float64Array(width);
    for (let k = starts[i]; k < starts[i + 1]; k++) row[columns[k]] = entries[k];
    return row;
  });
}

export function describe({ plan, inputs }: OpenLoop, dae: Dae): Descriptor {
  const { size, at, memory, system } = dae;
  const { ofRows, ofOutputs } = plan.derivatives();
  const causeCount = plan.inputAddresses.length + plan.slots.length;
  const [rows, outputs] = [denseRows(dae, ofRows, causeCount), denseRows(dae, ofOutputs, size + causeCount)];
  const total = (row: Float64Array, causes: readonly number[]): number => causes.reduce((sum, k) => sum + row[k], 0);
  dae.linearise();
  const { starts, columns } = system.factorisations.matrix;
  const entries = memory.slice(at.jacobian, at.jacobian + columns.length);
  const entering = inputs.map(({ causes }) => Float64Array.from(rows, (row) => total(row, causes)));
  const isSmooth = (row: number): boolean =>
    entries.subarray(starts[row], starts[row + 1]).every(Number.isFinite) &&
    entering.every((b) => Number.isFinite(b[row]));
  const rough = rows.findIndex((_, row) => !isSmooth(row));
  if (rough >= 0) {
    const message = `The equation of ${system.describeVariable(rough).text} has no finite slope here.`;
    throw new SolverError(dae.time, { ...system.placeOfRow(rough), message, hint: 'Choose another point.' });
  }
  return {
    jacobian: { starts, columns, entries },
    isState: system.isState,
    scales: Float64Array.from(rows, (_, i) => dae.scaleOf(i)),
    entering,
    leaving: outputs.map((row) => row.subarray(0, size)),
    direct: outputs.map((row) => inputs.map(({ causes }) => total(row.subarray(size), causes))),
  };
}

export function readFrequencies(given: Frequencies): number[] {
  return within({ param: 'frequencies' }, () => {
    const hertz = ('low' in given ? [given.low, given.high] : given).map((amount) => readAmount(amount, 'Hz'));
    if (hertz.some((each) => each <= 0)) throw new InputError('A frequency must be above 0 Hz.');
    const [low, high] = hertz;
    const count =
      'low' in given
        ? (given.count ?? 1 + Math.ceil(PER_DECADE * Math.abs(Math.log10(high / low)) - 1e-9))
        : hertz.length;
    if (!Number.isInteger(count) || count < 1 || count > MOST_FREQUENCIES)
      throw new InputError(`There must be from 1 to ${MOST_FREQUENCIES} frequencies, not ${count}.`);
    if (!('low' in given)) return hertz;
    return Array.from({ length: count }, (_, i) =>
      Number((low * (high / low) ** (i / (count - 1) || 0)).toPrecision(12)),
    );
  });
}

/** The response of each output, and within that to each input. It is not a number at a pole. */
export function* respond(
  system: Descriptor,
  frequencies: readonly number[],
): Work<{ real: number[]; imaginary: number[] }[][]> {
  const { jacobian, isState, scales, entering, leaving, direct } = system;
  const pencil = new Pencil(jacobian, isState, scales);
  const blank = (): number[] => frequencies.map(() => Number.NaN);
  const responses = leaving.map(() => entering.map(() => ({ real: blank(), imaginary: blank() })));
  for (const [k, frequency] of frequencies.entries()) {
    yield { type: 'progress', stage: 'Frequency response', fraction: k / frequencies.length };
    if (!pencil.factor(0, 2 * Math.PI * frequency)) continue;
    for (const [j, column] of entering.entries()) {
      const [re, im] = pencil.solve(column);
      for (const [i, row] of leaving.entries()) {
        responses[i][j].real[k] = dot(row, re, row.length) + direct[i][j];
        responses[i][j].imaginary[k] = dot(row, im, row.length);
      }
    }
  }
  return responses;
}
