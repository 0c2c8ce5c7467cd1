import type { SymbolicFunction } from '../../core/expression/functions.ts';
import { LIMITS } from '../../core/limits.ts';
import { InputError } from '../../core/problems.ts';
import { createRandom } from '../../core/random.ts';
import type { ParameterTable } from './parameters.ts';

/** `normal(count, seed)` in a parameter: a vector of standard normal numbers, drawn as the diagram compiles. */
export const normalNumbers = (table: ParameterTable): SymbolicFunction => ({
  arity: [2, 2],
  call(args) {
    const [count, seed] = args.map(({ signal }) => table.fix(signal[0]));
    if (!Number.isInteger(count) || count < 1 || count > LIMITS.signalWidth) {
      throw new InputError(`normal draws from 1 to ${LIMITS.signalWidth} numbers, not ${count}.`);
    }
    return { signal: Array.from({ length: count }, createRandom(seed).normal) };
  },
});
