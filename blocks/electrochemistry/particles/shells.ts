import {
  broadcast,
  differences,
  dot,
  math,
  type Operand,
  type Signal,
  type SystemBuilder,
} from '../../../core/index.ts';
import { arrheniusFactor } from '../arrhenius.ts';
import { regionMean } from '../grid.ts';
import {
  finishParticle,
  initialStoichiometry,
  type Particle,
  sites,
  solidDiffusivity,
  surfaceFlux,
} from '../particle.ts';

/**
 * A sphere of radius 1, cut into shells that pass lithium to their neighbours, and so conserve it exactly. Schemes
 * differ in where the faces lie, and in how they read the profile from the shells' stoichiometries `x`.
 */
export interface ShellScheme {
  /** The outer radius of each shell. */
  readonly radii: readonly number[];
  /** For each inner face, the inflow for a unit of diffusivity and of `steps`, as a share of the sphere's volume. */
  readonly openings: readonly number[];
  /** What drives lithium inwards through each inner face. */
  steps(x: Signal): Signal;
  /** The stoichiometry at each inner face. */
  between(x: Signal): Signal;
  /** Of the particle with this index. */
  surface(x: Signal, index: number): Signal;
}

export interface ParticleContext {
  readonly params: Particle;
  readonly inputs: {
    readonly reaction: Signal;
    readonly temperature: Signal | undefined;
    readonly diffusivityFactor?: Signal;
  };
  readonly system: SystemBuilder;
}

export const volumesOf = ({ radii }: ShellScheme): Signal => differences(math`${[0, ...radii]} ^ 3`);

/** Declares the shells of every particle as one state, and returns each particle's part of it. */
export function shellStates({ params, inputs, system }: ParticleContext, nr: number): Signal[] {
  const width = inputs.reaction.length * nr;
  const initial = initialStoichiometry(params);
  const shells = system.state('stoichiometry', { width, unit: '1', initial, min: 0, max: 1 });
  return inputs.reaction.map((_, i) => shells.slice(i * nr, (i + 1) * nr));
}

/** For each inner face of one particle, the inflow for a unit of `steps`. */
export function conductances({ params, inputs }: ParticleContext, scheme: ShellScheme, x: Signal): Signal {
  const temperature = inputs.temperature ?? params.referenceTemperature;
  const factor = math`${inputs.diffusivityFactor ?? 1} * ${arrheniusFactor(params, temperature)}`;
  const openings = math`${scheme.openings} * (${factor} / ${params.radius} ^ 2)`;
  return math`${openings} * ${solidDiffusivity(params, scheme.between(x), temperature)}`;
}

/** How fast each particle's mean stoichiometry rises. */
export const surfaceInflow = ({ params, inputs }: ParticleContext): Signal =>
  math`${surfaceFlux(params, inputs.reaction)} * (-3 / ${params.radius})`;

/** For each particle, the inflow through the outer face of each shell. */
function inflowsOf(context: ParticleContext, scheme: ShellScheme, particles: readonly Signal[]): Signal[] {
  const outermost = surfaceInflow(context);
  return particles.map((x, i) => [...math`${conductances(context, scheme, x)} * ${scheme.steps(x)}`, outermost[i]]);
}

type Outputs = Record<'surface' | 'means' | 'average' | 'soc' | 'shells' | 'radii', Operand> & { heat(): Operand };

export function shellOutputs(
  context: ParticleContext,
  scheme: ShellScheme,
  particles: readonly Signal[],
  inflows = inflowsOf(context, scheme, particles),
): Outputs {
  const { params, system } = context;
  const volumes = volumesOf(scheme);
  const surface = particles.flatMap(scheme.surface);
  const means = particles.flatMap((x) => dot(volumes, x));
  const mixing = (x: Signal, i: number): Signal =>
    dot(inflows[i], differences(broadcast(params.ocp([...x, surface[i]]), x.length + 1)));
  // A potential for every shell is half of a DFN's equations, and an isothermal one has no use for them.
  const heat = (): Operand =>
    params.heatOfMixing
      ? math`(-faraday * ${sites(params)}) * ${regionMean(params.grid, particles.flatMap(mixing))}`
      : 0;
  return { ...finishParticle(system, params, surface, means), heat, shells: particles.flat(), radii: scheme.radii };
}

/** Writes the shells' balances as differential equations, and returns a particle's outputs. */
export function diffuseInShells(context: ParticleContext, scheme: ShellScheme): Outputs {
  const particles = shellStates(context, scheme.radii.length);
  const inflows = inflowsOf(context, scheme, particles);
  const inverseVolumes = math`1 / ${volumesOf(scheme)}`;
  context.system.derivative(
    particles.flat(),
    inflows.flatMap((inflow) => math`${differences([0, ...inflow])} * ${inverseVolumes}`),
  );
  return shellOutputs(context, scheme, particles, inflows);
}
