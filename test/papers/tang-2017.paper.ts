import { Kernel, SLOWEST_MODE } from '../../blocks/observers/pde/kernel.ts';
import { dense } from '../../core/index.ts';
import { besselGain, errorModes, integrate, unitSphere } from '../blocks/observers/sphere.ts';
import { errorsFrom, SUBSTITUTE_CELL, settlingTime } from './estimates.ts';
import { largest, type Paper, simulatePaper } from './paper.ts';

const DIAGRAM = 'tang-2017-thermal-backstepping';
const LAMBDA = -1;

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
/** The first terms of the Taylor series of d = 1 + sin(5t) / 2. */
const rateAt = (t, terms) =>
  Array.from(
    { length: terms },
    (_, k) => Number(k === 0) + (5 ** k * Math.sin(5 * t + (k * Math.PI) / 2)) / (2 * factorial(k)),
  );

/** The kernel's A_n at t = 0, from derivatives by Leibniz's rule. */
function kernelTerms(count) {
  const d = rateAt(0, count + 1).map((term, k) => term * factorial(k));
  const overFourD = (top) => {
    const quotient = [];
    for (const [k, value] of top.entries()) {
      const known = quotient.reduce(
        (sum, q, j) => sum + (factorial(k) / factorial(j) / factorial(k - j)) * q * d[k - j],
        0,
      );
      quotient.push((value / 4 - known) / d[0]);
    }
    return quotient;
  };
  let derivatives = overFourD(d.map((_, k) => (k === 0 ? LAMBDA : 0)));
  return Array.from({ length: count }, () => {
    const [term] = derivatives;
    derivatives = overFourD(derivatives.slice(1).map((next, k) => next + LAMBDA * derivatives[k]));
    return term;
  });
}

/** The surface error against the target system's slowest mode, for gains that know this many terms of d. */
function followTarget(terms) {
  const [shells, steps] = [60, 20_000];
  const { model, sphere, gain } = unitSphere(shells);
  const series = kernelTerms(12);
  const kernel = (x, s) =>
    2 * x * series.reduce((sum, a, n) => sum + (a * (x * x - s * s) ** n) / factorial(n) / factorial(n + 1), 0);
  const target = (x) => Math.sin(Math.sqrt(SLOWEST_MODE) * x);
  const point = model.initial();
  point.states.set(
    point.states
      .map((_, i) => (i + 0.5) / shells)
      .map((x) => (target(x) - integrate((s) => kernel(x, s) * target(s), x, 1)) / x),
  );
  const first = sphere.surface(point.states);
  let [worst, last] = [0, 1];
  for (let k = 1; k <= steps; k++) {
    const [rate, t] = [rateAt((k - 0.5) / steps, terms), k / steps];
    const error = sphere.surface(point.states);
    const gains = gain(LAMBDA, rate);
    dense.addScaled(point.states, gains, -error * sphere.dwell(gains, 1 / steps), shells);
    model.step(point, Float64Array.of(rate[0], 0), 1 / steps);
    last = sphere.surface(point.states) / first;
    worst = Math.max(
      worst,
      Math.abs(last / Math.exp(LAMBDA * t - SLOWEST_MODE * (t + (1 - Math.cos(5 * t)) / 10)) - 1),
    );
  }
  return { worst: 100 * worst, last };
}

export default {
  citation: 'Tang et al. (2017), Automatica',
  system: 'Backstepping observer whose kernel varies with temperature',
  blocks: ['pde-observer', 'cell/spm', 'thermal/lumped'],
  diagrams: [DIAGRAM],
  basis: 'substitute cell',
  notes: [
    SUBSTITUTE_CELL,
    "The kernel is summed as a series, where the paper iterates on an integral equation. The block gives it the diffusivity's first derivative.",
    "The heat balance takes the voltage of the model's two particles; the inversion takes the paper's polynomial profiles.",
  ],
  async checks(check) {
    const kernel = new Kernel();
    kernel.design(LAMBDA, rateAt(0, 20));
    check.near('Time-varying gain at half the radius', 0.5 * kernel.interior(0.5), 0.533, 0.00533);
    check.near('Time-varying gain at the surface', kernel.interior(1), 0.6875, 0.006875);
    const whole = followTarget(12);
    check.below("Surface error against the target system's", whole.worst, 1, { unit: '%' });
    check.near('Its last value, over its first', whole.last, 0.009905, 0.00009905);
    check.below('The same with only the first derivative', followTarget(2).worst, 3.5, { unit: '%' });
    check.near('The same with frozen Bessel gains', followTarget(1).worst, 7.8, 0.5, { unit: '%' });

    const modes = errorModes(LAMBDA, 1);
    check.near('Slowest error mode', modes[0], -4.3731, 0.005 * 4.3731);
    check.near('Second error mode', modes[1], -24.192, 0.005 * 24.192);
    kernel.design(LAMBDA, [1]);
    const gaps = [0, 0.25, 0.5, 0.75, 0.95].map((radius) => kernel.interior(radius) - besselGain(LAMBDA, radius));
    check.below('Constant-temperature gains against the Bessel form', largest(gaps), 1e-6);

    const run = await simulatePaper(DIAGRAM);
    const late = largest(errorsFrom(1800, run, 'soc'));
    check.below(
      'Time to within 0.01 of the state of charge (the paper gives no figure)',
      settlingTime(run, 'soc', 0.01) / 60,
      15,
      {
        unit: 'min',
        headline: true,
      },
    );
    check.below('Largest error after 30 min', late, 0.005);
    check.near("The plant's highest temperature", largest(run.signals.temperature), 306.4, 0.5, { unit: 'K' });
    check.below('Largest error of temperature', largest(errorsFrom(0, run, 'temperature')), 0.6, { unit: 'K' });

    const cold = largest(
      errorsFrom(1800, await simulatePaper(DIAGRAM, { set: { assumed: 'thermal/isothermal' } }), 'soc'),
    );
    check.above('Largest error after 30 min, if the temperature is ignored', cold, Math.max(0.05, 10 * late));
  },
} satisfies Paper;
