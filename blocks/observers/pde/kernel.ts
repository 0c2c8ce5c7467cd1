const TERMS = 20;

/** Without its interior gain the error's slowest mode dies at this many times D/R^2: y^2, where tan y = -2y. */
export const SLOWEST_MODE = 3.373089;

/**
 * The backstepping gains of a sphere whose diffusion rate `d = D/R^2` may change with time (Tang et al. 2017). They add
 * `lambda` to every mode of the error. The kernel is the series `2x sum A_n (x^2 - s^2)^n / (n! (n+1)!)`, with
 * `A_0 = lambda / 4d` and `A_(n+1) = (A_n' + lambda A_n) / 4d`. For a constant `d` it sums to the usual Bessel function.
 */
export class Kernel {
  /** The surface's gradient, over the radius, for each unit of error. */
  boundary = 0;
  /** Of the interior gain, as a polynomial in `x^2 - 1`. */
  private readonly coefficients = new Float64Array(TERMS);
  /** The Taylor coefficients in time of the latest `A_n`. */
  private readonly series = new Float64Array(TERMS + 1);

  /** `rate` is the Taylor series of `d` in time, from `d` itself. Terms that it lacks are 0. */
  design(lambda: number, rate: ArrayLike<number>): void {
    const { series, coefficients } = this;
    this.boundary = (3 - lambda / rate[0]) / 2;
    series.fill(0)[0] = lambda;
    this.divide(rate, TERMS + 1);
    for (let n = 0, factorials = 1; n < TERMS; n++, factorials *= n * (n + 1)) {
      const present = series[0];
      for (let k = 0; k < TERMS - n; k++) series[k] = (k + 1) * series[k + 1] + lambda * series[k];
      this.divide(rate, TERMS - n);
      coefficients[n] = (rate[0] * ((4 * series[0]) / (n + 2) - present)) / factorials;
    }
  }

  /** The rate of change at a radius from 0 to 1, for each unit of error. */
  interior(radius: number): number {
    let gain = 0;
    for (let n = TERMS - 1; n >= 0; n--) gain = gain * (radius * radius - 1) + this.coefficients[n];
    return gain;
  }

  /** Divides the series by `4d`. */
  private divide(rate: ArrayLike<number>, length: number): void {
    const { series } = this;
    for (let k = 0; k < length; k++) {
      let rest = series[k] / 4;
      for (let j = 1; j <= k && j < rate.length; j++) rest -= rate[j] * series[k - j];
      series[k] = rest / rate[0];
    }
  }
}
