import { describe, expect, it } from 'vitest';
import { solveDiagram } from '../support/simulate.ts';

// Problems and end values from the Test Set for IVP Solvers (Mazzia and Magherini, University of Bari).
const named = (values) => Object.fromEntries(values.map((value, i) => [`y${i + 1}`, value]));

const robertson = ['der(y1) = -0.04 * y1 + 1e4 * y2 * y3', 'der(y2) = 0.04 * y1 - 1e4 * y2 * y3 - 3e7 * y2^2'];
const robertsonEnd = [0.2083340149701255e-7, 0.8333360770334713e-13, 0.999999979166505];

const PROBLEMS = {
  ROBER: {
    params: { states: named([1, 0, 0]), equations: [...robertson, 'der(y3) = 3e7 * y2^2'] },
    solver: { stop: 1e11, atol: 1e-20 },
    end: robertsonEnd,
  },
  'ROBER as a DAE': {
    params: { states: named([1, 0]), unknowns: { y3: 0 }, equations: [...robertson, '0 = y1 + y2 + y3 - 1'] },
    // While y3 is near 0 the constraint gives it only to the rounding error of y1, so the tolerance stays above that.
    solver: { stop: 1e11, atol: 1e-14 },
    end: robertsonEnd,
  },
  HIRES: {
    params: {
      states: named([1, 0, 0, 0, 0, 0, 0, 0.0057]),
      equations: [
        'der(y1) = -1.71 * y1 + 0.43 * y2 + 8.32 * y3 + 0.0007',
        'der(y2) = 1.71 * y1 - 8.75 * y2',
        'der(y3) = -10.03 * y3 + 0.43 * y4 + 0.035 * y5',
        'der(y4) = 8.32 * y2 + 1.71 * y3 - 1.12 * y4',
        'der(y5) = -1.745 * y5 + 0.43 * y6 + 0.43 * y7',
        'der(y6) = -280 * y6 * y8 + 0.69 * y4 + 1.71 * y5 - 0.43 * y6 + 0.69 * y7',
        'der(y7) = 280 * y6 * y8 - 1.81 * y7',
        'der(y8) = -280 * y6 * y8 + 1.81 * y7',
      ],
    },
    solver: { stop: 321.8122, atol: 1e-12 },
    end: [
      0.7371312573325668e-3, 0.1442485726316185e-3, 0.5888729740967575e-4, 0.1175651343283149e-2, 0.2386356198831331e-2,
      0.6238968252742796e-2, 0.2849998395185769e-2, 0.2850001604814231e-2,
    ],
  },
  VDPOL: {
    params: { states: named([2, 0]), equations: ['der(y1) = y2', 'der(y2) = 1000 * (1 - y1^2) * y2 - y1'] },
    solver: { stop: 2000, atol: 1e-12 },
    end: [1.706167732170469, -0.8928097010248125e-3],
  },
  'Akzo Nobel': {
    params: {
      states: named([0.444, 0.00123, 0, 0.007, 0]),
      unknowns: { y6: 0 },
      equations: [
        'der(y1) = -2 * r1 + r2 - r3 - r4',
        'der(y2) = -r1 / 2 - r4 - r5 / 2 + 3.3 * (0.9 / 737 - y2)',
        'der(y3) = r1 - r2 + r3',
        'der(y4) = -r2 + r3 - 2 * r4',
        'der(y5) = r2 - r3 + r5',
        '0 = 115.83 * y1 * y4 - y6',
        'r1 = 18.7 * y1^4 * sqrt(y2)',
        'r2 = 0.58 * y3 * y4',
        'r3 = 0.58 / 34.4 * y1 * y5',
        'r4 = 0.09 * y1 * y4^2',
        'r5 = 0.42 * y6^2 * sqrt(y2)',
      ],
    },
    solver: { stop: 180, atol: 1e-12 },
    end: [
      0.1150794920661702, 0.1203831471567715e-2, 0.1611562887407974, 0.3656156421249283e-3, 0.1708010885264404e-1,
      0.4873531310307455e-2,
    ],
  },
};

describe.each(['auto', 'bdf', 'rosenbrock'])('the stiff test set, by %s at rtol 1e-8', (method) => {
  it.each(Object.entries(PROBLEMS))('%s has 5 correct digits', (_, { params, solver, end }) => {
    const { final } = solveDiagram({
      blocks: { problem: { type: 'equations', params } },
      record: named(end.map((_, i) => `problem.y${i + 1}`)),
      solver: { ...solver, method, rtol: 1e-8 },
    });
    const worst = Math.max(...end.map((value, i) => Math.abs(final[`y${i + 1}`] / value - 1)));
    expect(worst).toBeLessThan(1e-5);
  });
});
