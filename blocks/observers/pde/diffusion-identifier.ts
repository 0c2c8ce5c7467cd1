import { dense } from '../../../core/index.ts';
import { LeastSquares } from '../least-squares.ts';

/** A signal through `1 / (s + pole)^2`, and that value's slope. */
class StateVariableFilter {
  value = 0;
  slope = 0;

  rest(value: number): void {
    this.value = value;
    this.slope = 0;
  }

  /** Exact for an input that is held. */
  advance(input: number, pole: number, duration: number): void {
    const away = this.value - input / pole ** 2;
    const turn = this.slope + pole * away;
    const decay = Math.exp(-pole * duration);
    this.value += (away + turn * duration) * decay - away;
    this.slope = (this.slope - pole * turn * duration) * decay;
  }
}

export interface DiffusionOptions {
  /** The first guesses. */
  readonly diffusion: number;
  readonly inputGain: number;
  readonly diffusionAdaptation: number;
  readonly filterPole: number;
  readonly normalisation: number;
}

/** Neither factor leaves this range, and the weights that they come from stay within its cube. */
const WIDEST_FACTOR = 10;

const within = (value: number, widest: number): number => Math.min(Math.max(value, 1 / widest), widest);

/**
 * Fits a particle's surface by its first-order Pade model, `-q (3 eps + 2s/7) / (s (1 + s / 35 eps))`, which is linear
 * in `q eps^2`, `q eps` and `eps` (Moura et al. 2014). Time is in units of R^2/D, and the flux is the surface's gradient.
 */
export class DiffusionIdentifier {
  readonly state: object;
  readonly factors: { diffusion: number; inputGain: number };
  private readonly fit: LeastSquares;
  private readonly surface = new StateVariableFilter();
  private readonly flux = new StateVariableFilter();
  private readonly held = { started: 0, surface: 0 };
  private readonly regressors = new Float64Array(3);

  constructor(private readonly options: DiffusionOptions) {
    const { diffusion, inputGain, diffusionAdaptation } = options;
    this.factors = { diffusion, inputGain };
    const weights = [inputGain * diffusion ** 2, inputGain * diffusion, diffusion];
    this.fit = new LeastSquares(weights, new Array(3).fill(Math.sqrt(diffusionAdaptation)));
    const { factors, surface, flux, held } = this;
    this.state = { factors, surface, flux, held, fit: this.fit.state };
  }

  /** Moves on by one sample, under this flux and the last surface that it was given. */
  advance(flux: number, duration: number): void {
    this.surface.advance(this.held.surface, -this.options.filterPole, duration);
    this.flux.advance(flux, -this.options.filterPole, duration);
  }

  /** Starts the filters afresh at the next value. What has been fitted is kept. */
  interrupt(): void {
    this.held.started = 0;
  }

  /** Moves the surface's whole past, for a change that is the inversion's and not the particle's. */
  shift(change: number): void {
    this.held.surface += change;
    this.surface.value += change / this.options.filterPole ** 2;
  }

  /** Takes in the surface's value, as one that stands for this much time. */
  take(value: number, duration: number): void {
    const { surface, flux, held, regressors, factors, fit } = this;
    const pole = -this.options.filterPole;
    if (!held.started) {
      surface.rest(value / pole ** 2);
      flux.rest(0);
    }
    held.started = 1;
    held.surface = value;
    if (this.options.diffusionAdaptation === 0) return;

    const curvature = value - pole ** 2 * surface.value - 2 * pole * surface.slope;
    regressors[0] = -3 * flux.value;
    regressors[1] = (-2 / 7) * flux.slope;
    regressors[2] = -surface.slope;
    const { weights } = fit;
    const variance = (1 + this.options.normalisation * dense.dot(regressors, regressors, 3)) / duration;
    fit.correct(regressors, curvature / 35 - dense.dot(regressors, weights, 3), variance);

    // The least-squares solution for the two logarithms from the three.
    const first = Math.log(within(weights[0], WIDEST_FACTOR ** 3));
    const second = Math.log(within(weights[1], WIDEST_FACTOR ** 2));
    const third = Math.log(within(weights[2], WIDEST_FACTOR));
    factors.diffusion = within(Math.exp((first - second + 2 * third) / 3), WIDEST_FACTOR);
    factors.inputGain = within(Math.exp(second - third), WIDEST_FACTOR);
  }
}
