import type { Simulation } from '../../api.ts';
import type { ImpedanceOptions, Linearization, LinearizeOptions, Spectrum, Work } from './api.ts';
import { measuringImpedance } from './impedance.ts';
import { linearizing } from './linearize.ts';

function finish<Result>(work: Work<Result>): Result {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

/**
 * The linear model of a diagram at a point of its run, with its poles, ranks and frequency response.
 *
 * @example
 * const { A, B, C, D, poles } = linearize(simulation, { at: '10 min', outputs: ['cell.voltage'] });
 */
export const linearize = (simulation: Simulation, options?: LinearizeOptions): Linearization =>
  finish(linearizing(simulation, options));

/**
 * The impedance spectrum of a diagram's cell.
 *
 * @example
 * const { frequencies, real, imaginary } = impedance(simulation, { soc: 0.5 });
 */
export const impedance = (simulation: Simulation, options?: ImpedanceOptions): Spectrum =>
  finish(measuringImpedance(simulation, options));
