import { defineBlock, dot, math, param, type Signal, sum } from '../../../core/index.ts';
import { runningSum } from '../mesh.ts';
import {
  electrodeSources,
  finishSalt,
  regionsOf,
  type SaltContext,
  type SaltOutputs,
  saltDiffusivity,
  saltParams,
  saltPorts,
  saltState,
} from './salt.ts';

/** Electrolytes that keep the shape of the steady profile, and change only its height. Their diffusivity is that at rest. */

/** The steady rise in concentration for an even reaction, times the diffusivity over the flux through the separator. */
interface SteadyShape {
  /** At the negative collector, the separator's two faces and the positive collector. */
  readonly corners: Signal;
  readonly means: Signal;
  readonly diffusivity: Signal;
}

const regionMeans = ([first, left, right, last]: Signal): Signal =>
  math`${[2 / 3, 1 / 2, 1 / 3]} * ${[first, left, right]} + ${[1 / 3, 1 / 2, 2 / 3]} * ${[left, right, last]}`;

function steadyShape(context: SaltContext): SteadyShape {
  const { pores, path } = regionsOf(context.params);
  const falls = math`${path} * ${[-1 / 2, -1, -1 / 2]}`;
  const below = runningSum(falls);
  const corners = math`${below} - ${dot(pores, regionMeans(below))} / ${sum(pores)}`;
  const { value, factor } = saltDiffusivity(context, context.params.initialConcentration);
  return { corners, means: regionMeans(corners), diffusivity: math`${value} * ${factor}` };
}

/** Scales each electrode's half of the shape, and draws a line across the separator. */
function finishProfile(context: SaltContext, shape: SteadyShape, negative: Signal, positive: Signal): SaltOutputs {
  const { nx, nxSeparator = nx, initialConcentration } = context.params;
  const corners = math`${initialConcentration} + ${shape.corners} * ${[...negative, ...negative, ...positive, ...positive]}`;
  const [first, left, right, last] = corners;
  const centres = (count: number): number[] => Array.from({ length: count }, (_, i) => (i + 0.5) / count);
  const meanSquares = centres(nx).map((centre) => centre ** 2 + 1 / (12 * nx * nx));
  const concentration = [
    ...math`${first} + (${left} - ${first}) * ${meanSquares}`,
    ...math`${left} + (${right} - ${left}) * ${centres(nxSeparator)}`,
    ...math`${last} + (${right} - ${last}) * ${meanSquares.toReversed()}`,
  ];
  return finishSalt(context, { concentration, collectors: [first, last], means: regionMeans(corners) });
}

export const closedFormElectrolyte = defineBlock({
  type: 'electrolyte/closed-form',
  family: 'electrochemistry',
  doc: `Electrolyte diffusion as the steady profile, rising with one time constant in each electrode (Li et al. 2017).

Shape and time constants follow from the geometry, at the diffusivity of the electrolyte at rest. The two time
constants differ, so the salt is out of balance by up to about 1% until the profile has settled.`,
  equations: [
    String.raw`\varepsilon_k L_k\frac{d\bar c_k}{dt} = \frac{1 - t_+}{F}L_k\bar J_k - \frac{D}{|\bar s_k|}(\bar c_k - c_0)`,
    String.raw`c(x) = c_0 + (\bar c_k - c_0)\,\frac{s(x)}{\bar s_k}, \quad s = \text{the steady profile for a unit flux and diffusivity}`,
  ],
  params: saltParams,
  ports: saltPorts,
  continuous(context) {
    const { params, system } = context;
    const { pores } = regionsOf(params);
    const shape = steadyShape(context);
    const c = saltState(context, 2);
    const heights = math`(${c} - ${params.initialConcentration}) * (1 / ${[shape.means[0], shape.means[2]]})`;
    const inflows = math`(${[-1, 1]} * ${shape.diffusivity}) * ${heights}`;
    system.derivative(c, math`(${electrodeSources(context)} + ${inflows}) * (1 / ${[pores[0], pores[2]]})`);
    return finishProfile(context, shape, [heights[0]], [heights[1]]);
  },
});

export const firstOrderElectrolyte = defineBlock({
  type: 'electrolyte/first-order',
  family: 'electrochemistry',
  doc: `Electrolyte diffusion as the steady profile behind one first-order lag (Bartlett et al. 2016).

Its one state is the negative electrode's mean concentration. It conserves the salt, and uses the diffusivity of the
electrolyte at rest.`,
  equations: [
    String.raw`\tau\frac{\partial c}{\partial t} = c_\mathrm{steady}(x, \bar J) - c`,
    String.raw`\tau = \frac{1}{\pi^2 D}\sum_k\varepsilon_k L_k\sum_k\frac{L_k}{B_k}`,
  ],
  params: {
    ...saltParams,
    timeConstant: param.number({
      unit: 's',
      positive: true,
      optional: true,
      doc: 'By default it follows from the geometry.',
    }),
  },
  ports: saltPorts,
  continuous(context) {
    const { params, system } = context;
    const { pores, path } = regionsOf(params);
    const shape = steadyShape(context);
    const lag = params.timeConstant ?? math`${sum(pores)} * ${sum(path)} / (pi ^ 2 * ${shape.diffusivity})`;
    const c = saltState(context, 1);
    const rise = math`${c} - ${params.initialConcentration}`;
    const steadyRise = math`${electrodeSources(context)[0]} * (${shape.means[0]} / ${shape.diffusivity})`;
    system.derivative(c, math`(${steadyRise} - ${rise}) * (1 / ${lag})`);
    const height = math`${rise} * (1 / ${shape.means[0]})`;
    return finishProfile(context, shape, height, height);
  },
});
