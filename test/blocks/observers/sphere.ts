import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { Kernel } from '../../../blocks/observers/pde/kernel.ts';
import { Sphere } from '../../../blocks/observers/pde/sphere.ts';
import { FARADAY, param } from '../../../core/index.ts';
import { numericParams } from './probe.ts';

/** A particle of radius 1, whose inputs are its diffusivity and the flux out through its surface. */
export function unitSphere(nr) {
  const params = { nr, radius: 1, diffusivity: 'T / (1 K) * 1 m2/s', activationEnergy: 0, heatOfMixing: false };
  const unitFlux = { maxConcentration: 1, surfaceAreaDensity: 1 / FARADAY };
  const ball = {
    inputs: { rate: {}, flux: {} },
    blocks: { ball: { type: 'particle/finite-volume', params: { ...params, ...unitFlux } } },
    wires: [
      ['inputs.flux', 'ball.reaction'],
      ['inputs.rate', 'ball.temperature'],
    ],
  };
  const { source } = numericParams(
    { source: param.model({}) },
    { source: 'ball' },
    { cell: 'lg-m50', subsystems: { ball } },
  );
  const sphere = new Sphere(source, undefined, Float64Array.of(1, 0), 'ball');
  const kernel = new Kernel();
  return {
    sphere,
    model: source.create({ outputs: ['ball.surface'] }),
    /** For a diffusion rate that is given as a Taylor series in time. */
    gain(lambda, rate, { interior = true } = {}) {
      const gain = new Float64Array(nr);
      kernel.design(lambda, rate);
      const inflow = sphere.writeGain(gain, kernel, rate[0]);
      if (!interior) sphere.addInflow(gain.fill(0), inflow);
      return gain;
    },
  };
}

/** The eigenvalues of the observer's error, the slowest first. */
export function errorModes(lambda, rate, options?) {
  const shells = 80;
  const { model, gain } = unitSphere(shells);
  const [diffusion, surface] = [new Float64Array(shells ** 2), new Float64Array(shells)];
  model.rates(model.initial(), Float64Array.of(rate, 0), new Float64Array(shells), { byState: diffusion });
  model.output(model.initial(), Float64Array.of(rate, 0), new Float64Array(1), { byState: surface });
  const injection = Matrix.columnVector([...gain(lambda, [rate], options)]).mmul(Matrix.rowVector([...surface]));
  const closed = Matrix.from1DArray(shells, shells, diffusion).sub(injection);
  return new EigenvalueDecomposition(closed).realEigenvalues.sort((a, b) => b - a);
}

/** Simpson's rule. */
export function integrate(f, from, to, steps = 200) {
  const h = (to - from) / steps;
  let total = f(from) + f(to);
  for (let k = 1; k < steps; k++) total += (k % 2 ? 4 : 2) * f(from + k * h);
  return (total * h) / 3;
}

/** The modified Bessel function of the first kind, from its integral, so that it shares nothing with the kernel's series. */
const besselI = (order, z) => integrate((a) => Math.exp(z * Math.cos(a)) * Math.cos(order * a), 0, Math.PI) / Math.PI;

/** The interior gain of Moura et al. (2014) on the concentration, at a radius below 1 and for D/R^2 = 1. */
export function besselGain(lambda, radius) {
  const z = Math.sqrt(lambda * (radius ** 2 - 1));
  return (-lambda / (2 * z)) * (besselI(1, z) - ((2 * lambda) / z) * besselI(2, z));
}
