import type { ModelPoint } from '../../../core/index.ts';
import type { ReadingCurve } from './reading-curve.ts';

export const INVERSIONS = ['root', 'newton', 'gradient'] as const;

const SETTLED_RESIDUAL = 1e-3;
const EDGE = 0.01;

export interface InversionOptions {
  readonly inversion: (typeof INVERSIONS)[number];
  readonly sampleTime: number;
  readonly newtonRate: number;
  readonly filterTime: number;
  readonly gradientGain: number;
}

/** Turns each reading into the surface stoichiometry that explains it. */
export class Inversion {
  /** The inputs and the reading are the filtered ones, and the residual is what is left of the Newton flow's. */
  readonly state: {
    surface: number;
    started: number;
    reading: number;
    residual: number;
    readonly inputs: Float64Array;
  };

  constructor(
    private readonly curve: ReadingCurve,
    private readonly options: InversionOptions,
    surface: number,
    inputs: Float64Array,
  ) {
    this.state = { surface, started: 0, reading: 0, residual: 0, inputs: inputs.slice() };
  }

  /** The curve is aimed at the point before and after. `estimate` is where a search starts. False if there is no solution. */
  take(reading: number, point: ModelPoint, inputs: Float64Array, estimate: number): boolean {
    const { inversion } = this.options;
    const surface =
      inversion === 'root'
        ? this.curve.solve(reading, estimate)
        : inversion === 'gradient'
          ? this.descend(reading)
          : this.flow(reading, point, inputs, estimate);
    if (Number.isNaN(surface)) return false;
    this.state.surface = surface;
    return true;
  }

  /** False while the Newton flow is still on its way from the first guess, or no surface in range explains the reading. */
  isSettled(): boolean {
    const { curve, state } = this;
    const isInside = curve.limit(state.surface + EDGE) - curve.limit(state.surface - EDGE) > 1.5 * EDGE;
    return isInside && Math.abs(state.residual) < SETTLED_RESIDUAL;
  }

  /** One linearly implicit step of `x' = gain * slope * (reading - h(x))` (Moura et al. 2015). */
  private descend(reading: number): number {
    const { curve, state, options } = this;
    const residual = reading - curve.at(state.surface);
    const pull = options.sampleTime * options.gradientGain * curve.slope;
    return curve.limit(state.surface + (pull * residual) / (1 + pull * curve.slope));
  }

  /** Newton's flow makes the residual die away at a set rate (Moura et al. 2014), so this solves for that residual. */
  private flow(reading: number, point: ModelPoint, inputs: Float64Array, estimate: number): number {
    const { curve, state } = this;
    const { sampleTime, filterTime, newtonRate } = this.options;
    const weight = state.started ? 1 - Math.exp(-sampleTime / filterTime) : 1;
    state.reading += weight * (reading - state.reading);
    for (let i = 0; i < inputs.length; i++) state.inputs[i] += weight * (inputs[i] - state.inputs[i]);
    curve.aim(point, state.inputs);
    const residual = state.started ? state.residual : curve.at(state.surface) - reading;
    state.residual = residual * Math.exp(-newtonRate * sampleTime);
    const surface = curve.solve(state.reading + state.residual, estimate);
    if (!Number.isNaN(surface)) state.started = 1;
    curve.aim(point, inputs);
    return surface;
  }
}
