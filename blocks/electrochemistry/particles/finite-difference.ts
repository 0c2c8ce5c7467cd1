import { defineBlock, differences, type Expr, math, midpoints, param, type Signal } from '../../../core/index.ts';
import { DIFFUSION_EQUATION, particleParams, particlePorts, SURFACE_EQUATION } from '../particle.ts';
import {
  conductances,
  diffuseInShells,
  type ParticleContext,
  type ShellScheme,
  shellOutputs,
  shellStates,
  surfaceInflow,
  volumesOf,
} from './shells.ts';

const nr = param.integer({ min: 2, max: 1000, default: 20, doc: 'Nodes in each particle, the last at its surface.' });

/**
 * Central differences on the nodes r = k / n, with a ghost node outside the surface. The centre has no effect on the
 * rest. With weights of k², and n (n - 1) / 2 at the surface, the scheme is a balance of shells, so it is conservative.
 */
function centralDifferences(n: number): ShellScheme {
  const whole = (n * (n * n - 1)) / 3;
  const inner = Array.from({ length: n - 1 }, (_, i) => i + 1);
  return {
    radii: [...inner.map((k) => Math.cbrt((k * (k + 1) * (2 * k + 1)) / 6 / whole)), 1],
    openings: inner.map((k) => (k * (k + 1) * n * n) / whole),
    steps: differences,
    between: midpoints,
    surface: (x) => x.slice(-1),
  };
}

/** Nodes k = 1 to n as shells, given the weight of each and the opening between it and the next. */
function weightedNodes(n: number, weight: (k: number) => number, opening: (k: number) => number): ShellScheme {
  const nodes = Array.from({ length: n }, (_, i) => i + 1);
  let whole = 0;
  const inside = nodes.map((k) => {
    whole += weight(k);
    return whole;
  });
  return {
    ...centralDifferences(n),
    radii: inside.map((part) => Math.cbrt(part / whole)),
    openings: nodes.slice(0, -1).map((k) => (opening(k) * n * n) / whole),
  };
}

/** The surface is one spacing beyond the last node, on the slope that the flux asks for. */
function ghostSurface(context: ParticleContext, n: number): ShellScheme {
  const scheme = weightedNodes(
    n,
    (k) => k * k,
    (k) => k * (k + 1),
  );
  const outermost = { ...scheme, openings: [3 * n], between: (x: Signal) => x.slice(-1) };
  const inflow = surfaceInflow(context);
  return { ...scheme, surface: (x, i) => math`${x[n - 1]} + ${inflow[i]} / ${conductances(context, outermost, x)}` };
}

const STENCILS = {
  central: (_: ParticleContext, n: number) => centralDifferences(n),
  forward: (_: ParticleContext, n: number) =>
    weightedNodes(
      n,
      (k) => k * (k + 1),
      (k) => (k + 1) * (k + 2),
    ),
  ghost: ghostSurface,
};

export const finiteDifferenceParticle = defineBlock({
  type: 'particle/finite-difference',
  family: 'electrochemistry',
  doc: `Solid diffusion by central differences on evenly spaced nodes.

The surface is a node, so its stoichiometry is a state.`,
  equations: [
    String.raw`\frac{dx_k}{dt} = \frac{D}{\Delta r^2}\left[\left(1 - \tfrac{1}{k}\right)x_{k-1} - 2x_k + \left(1 + \tfrac{1}{k}\right)x_{k+1}\right]`,
    SURFACE_EQUATION,
  ],
  params: {
    ...particleParams,
    nr,
    stencil: param.choice({
      options: ['central', 'forward', 'ghost'],
      default: 'central',
      doc: 'Of first order are `forward` differences (Corno 2015), and a `ghost` node as the surface, which jumps with the flux (Speltino 2009).',
    }),
  },
  ports: particlePorts,
  continuous: (context) => diffuseInShells(context, STENCILS[context.params.stencil](context, context.params.nr)),
});

/** Thomas's algorithm, for a symmetric matrix that has `-couplings` on either side of its diagonal. */
function solveTridiagonal(diagonal: Signal, couplings: Signal, right: Signal): Signal {
  const pivots: Expr[] = [...diagonal];
  const x: Expr[] = [...right];
  for (let i = 1; i < x.length; i++) {
    const ratio = math`${couplings[i - 1]} / ${pivots[i - 1]}`;
    [pivots[i]] = math`${pivots[i]} - ${ratio} * ${couplings[i - 1]}`;
    [x[i]] = math`${x[i]} + ${ratio} * ${x[i - 1]}`;
  }
  for (let i = x.length - 1; i >= 0; i--)
    [x[i]] = math`(${x[i]} + ${couplings[i] ?? 0} * ${x[i + 1] ?? 0}) / ${pivots[i]}`;
  return x;
}

export const crankNicolsonParticle = defineBlock({
  type: 'particle/crank-nicolson',
  family: 'electrochemistry',
  doc: `Solid diffusion by central differences, stepped at a fixed interval as a battery management system would.

Each step is one tridiagonal solve, under the mean flux and the first diffusivity of its interval. Until then, the
lithium that has crossed the surface counts as evenly spread. The surface rings after a jump in the current if
\`sampleTime\` is far above the square of the nodes' spacing over the diffusivity.`,
  equations: [
    DIFFUSION_EQUATION,
    String.raw`\left(I - \tfrac{h}{2}A\right)x_{k+1} = \left(I + \tfrac{h}{2}A\right)x_k + b\int_{t_k}^{t_{k+1}} N\,dt`,
  ],
  params: {
    ...particleParams,
    nr,
    sampleTime: param.number({ unit: 's', positive: true, default: 1, doc: 'The interval between steps.' }),
  },
  ports: particlePorts,
  continuous(context) {
    const { params, inputs, system } = context;
    const scheme = centralDifferences(params.nr);
    const volumes = volumesOf(scheme);
    const nodes = shellStates(context, params.nr);
    const gained = system.state('gained', { width: inputs.reaction.length, unit: '1', initial: 0 });
    system.derivative(nodes.flat(), 0);
    system.derivative(gained, surfaceInflow(context));

    const step = (x: Signal, i: number): Signal => {
      const flows = math`${params.sampleTime} * ${conductances(context, scheme, x)}`;
      const changes = differences([0, ...math`${flows} * ${differences(x)}`, gained[i]]);
      const diagonal = math`${volumes} + ${midpoints([0, ...flows, 0])}`;
      return math`${x} + ${solveTridiagonal(diagonal, math`${flows} / 2`, changes)}`;
    };
    const count = system.memory('steps', { initial: 1 });
    system.at(math`${count} * ${params.sampleTime}`, {
      set: [
        [nodes.flat(), nodes.flatMap(step)],
        [gained, 0],
        [count, math`${count} + 1`],
      ],
      frequent: true,
    });
    return shellOutputs(
      context,
      scheme,
      nodes.map((x, i) => math`${x} + ${gained[i]}`),
    );
  },
});
