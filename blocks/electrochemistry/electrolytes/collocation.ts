import { defineBlock, differences, dot, math, multiplyMatrix, param, type Signal, sum } from '../../../core/index.ts';
import { cellsBetween, chebyshevPoints, slopeAt, valueAt } from '../chebyshev.ts';
import { grid, gridIntegrals } from '../grid.ts';
import { joinPieces, type Piece, readPieces } from './piecewise.ts';
import {
  electrodeSources,
  finishSalt,
  regionsOf,
  SALT_EQUATION,
  type SaltContext,
  saltDiffusivity,
  saltFrom,
  saltParams,
  saltPorts,
  saltState,
} from './salt.ts';

/** The salt that flows towards the negative collector, per area, at some points of each region. */
function backflows(context: SaltContext, pieces: readonly Piece[], points: readonly number[][]): Signal {
  const { path } = regionsOf(context.params);
  const values = pieces.flatMap((piece, region) => piece(points[region].map(valueAt)));
  const gradients = pieces.flatMap((piece, region) =>
    piece(points[region].map(slopeAt)).flatMap((slope) => math`${slope} * (1 / ${path[region]})`),
  );
  const diffusivity = saltDiffusivity(context, values);
  return math`${diffusivity.factor} * ${diffusivity.value} * ${gradients}`;
}

export const collocationElectrolyte = defineBlock({
  type: 'electrolyte/collocation',
  family: 'electrochemistry',
  doc: `Electrolyte diffusion by Chebyshev collocation, with a polynomial in each region (Bizeray et al. 2015).

The boundary and interface conditions are eliminated, so a region has one state fewer than its degree, whatever
\`nx\` is. The states are the means between the points, which conserves the salt exactly.`,
  equations: [SALT_EQUATION, String.raw`x_k = L\sin^2\frac{k\pi}{2n}`],
  params: {
    ...saltParams,
    degree: param.integer({ min: 2, max: 40, default: 6, doc: 'Of the polynomial in each electrode.' }),
    separatorDegree: param.integer({ min: 2, max: 40, default: 3, doc: 'Of the polynomial in the separator.' }),
    grid,
  },
  ports: saltPorts,
  continuous(context) {
    const { params, inputs, system } = context;
    const { thickness, pores, path } = regionsOf(params);
    const counts = [params.degree - 1, params.separatorDegree - 1, params.degree - 1];
    const faces = counts.map(chebyshevPoints);
    const shares = faces.map(differences);
    const c = saltState(context, counts[0] + counts[1] + counts[2]);
    const cells = [c.slice(0, counts[0]), c.slice(counts[0], -counts[2]), c.slice(-counts[2])];
    const pieces = joinPieces(cells, path);

    const flows = backflows(context, pieces, [faces[0].slice(1), faces[1].slice(1), faces[2].slice(1, -1)]);
    const freed = (region: number, reaction: Signal): Signal =>
      saltFrom(
        params,
        math`${thickness[region]} * ${multiplyMatrix(gridIntegrals(params.grid, params.nx, cellsBetween(faces[region])), reaction)}`,
      );
    const sources = [
      ...freed(0, inputs.negativeReaction),
      ...cells[1].map(() => 0),
      ...freed(2, inputs.positiveReaction),
    ];
    const volumes = shares.flatMap((share, region) => math`${pores[region]} * ${share}`);
    system.derivative(c, math`(${differences([0, ...flows, 0])} + ${sources}) * (1 / ${volumes})`);

    const means = cells.flatMap((own, region) => dot(shares[region], own));
    return finishSalt(context, { ...readPieces(pieces, params, params.grid), means });
  },
});

export const polynomialElectrolyte = defineBlock({
  type: 'electrolyte/polynomial',
  family: 'electrochemistry',
  doc: `Electrolyte diffusion with a parabola in each region, and two states (Ahmed et al. 2024).

The states are the electrodes' mean concentrations, and the separator holds the rest of the salt. The profile is
exact once an even reaction has settled, if the diffusivity is constant.`,
  equations: [
    String.raw`\varepsilon_n L_n\frac{d\bar c_n}{dt} = \frac{1 - t_+}{F}L_n\bar J_n + B D\left.\frac{\partial c}{\partial x}\right|_{L_n}`,
    String.raw`\varepsilon_p L_p\frac{d\bar c_p}{dt} = \frac{1 - t_+}{F}L_p\bar J_p - B D\left.\frac{\partial c}{\partial x}\right|_{L_n + L_s}`,
  ],
  params: saltParams,
  ports: saltPorts,
  continuous(context) {
    const { params, system } = context;
    const { pores, path } = regionsOf(params);
    const c = saltState(context, 2);
    const volumes = [pores[0], pores[2]];
    const gained = sum(math`${volumes} * (${c} - ${params.initialConcentration})`);
    const means = [c[0], ...math`${params.initialConcentration} - ${gained} * (1 / ${pores[1]})`, c[1]];
    const pieces = joinPieces(
      means.map((value) => [value]),
      path,
    );
    const flows = backflows(context, pieces, [[1], [1], []]);
    system.derivative(c, math`(${[1, -1]} * ${flows} + ${electrodeSources(context)}) * (1 / ${volumes})`);
    return finishSalt(context, { ...readPieces(pieces, params, 'uniform'), means });
  },
});
