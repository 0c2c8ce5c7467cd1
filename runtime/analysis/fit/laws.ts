// What values that were fitted at several conditions amount to.
import { GAS_CONSTANT } from '../../../core/constants.ts';
import { mean, sum } from '../statistics.ts';
import type { ArrheniusLaw, LookupTable } from './api.ts';

const REFERENCE_TEMPERATURE = 298.15;

/** The straight line of the logarithm against the inverse of temperature. It needs positive values at two temperatures. */
export function fitArrhenius(temperatures: readonly number[], values: readonly number[]): ArrheniusLaw {
  const x = temperatures.map((kelvin) => (1 / REFERENCE_TEMPERATURE - 1 / kelvin) / GAS_CONSTANT);
  const y = values.map(Math.log);
  const [meanX, meanY] = [mean(x), mean(y)];
  const [dx, dy] = [x.map((each) => each - meanX), y.map((each) => each - meanY)];
  const product = (a: number[], b: number[]): number => sum(a.map((each, i) => each * b[i]));
  const activationEnergy = product(dx, dy) / product(dx, dx);
  const reference = Math.exp(meanY - activationEnergy * meanX);
  const short = (value: number): number => Number(value.toPrecision(7));
  return {
    activationEnergy,
    reference,
    rSquared: product(dy, dy) > 0 ? (activationEnergy * product(dx, dy)) / product(dy, dy) : 1,
    expression: `${short(reference)} * exp(${short(activationEnergy)} J/mol / gasConstant * (1 / (${REFERENCE_TEMPERATURE} K) - 1 / T))`,
  };
}

/** A table of the values at `places`, which have one or two coordinates. Undefined unless they fill a grid. */
export function toTable(places: readonly (readonly number[])[], values: readonly number[]): LookupTable | undefined {
  const [x, y] = places[0].map((_, axis) => [...new Set(places.map((place) => place[axis]))].sort((a, b) => a - b));
  const at = (...wanted: number[]): number =>
    mean(values.filter((_, k) => places[k].every((each, axis) => each === wanted[axis])));
  if (!y) return { x, y: x.map((each) => at(each)), extrapolation: 'hold' };
  const z = x.map((row) => y.map((column) => at(row, column)));
  return z.flat().some(Number.isNaN) ? undefined : { x, y, z, extrapolation: 'hold' };
}
