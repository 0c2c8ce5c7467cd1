import {
  InputError,
  math,
  type Operand,
  param,
  type Signal,
  type SymbolicParams,
  type SystemBuilder,
} from '../../core/index.ts';
import { elasticParams, stressCoupling } from './elasticity.ts';
import { grid, regionMean } from './grid.ts';
import {
  activationEnergyFrom,
  area,
  material,
  ocp,
  REACTION_DOC,
  referenceTemperature,
  surfaceAreaDensity,
  temperatureInput,
  thicknessOf,
} from './properties.ts';

/** What every `particle/` block has in common, so that any of them fits any cell. */

const stoichiometryAt = (end: 'empty' | 'full', soc: number) =>
  param.number({
    unit: '1',
    min: 0,
    max: 1,
    default: `cell.{electrode}.${end}Stoichiometry`,
    doc: `The stoichiometry at a state of charge of ${soc}.`,
  });

export const maxConcentration = param.number({
  unit: 'mol/m3',
  positive: true,
  default: 'cell.{electrode}.maxConcentration',
  doc: 'The concentration at a stoichiometry of 1.',
});

export const particleParams = {
  electrode: material,
  soc: param.number({ unit: '1', default: 'cell.initialSoc', doc: "The cell's state of charge at the start." }),
  radius: param.number({
    unit: 'm',
    positive: true,
    default: 'cell.{electrode}.particleRadius',
    doc: 'Of a particle.',
  }),
  diffusivity: param.function({
    args: ['x', 'T'],
    unit: 'm2/s',
    positive: true,
    default: 'cell.{electrode}.diffusivity(x)',
    doc: 'Of lithium in the solid, at stoichiometry x and temperature T, before the Arrhenius factor.',
  }),
  activationEnergy: activationEnergyFrom('cell.{electrode}.diffusivityActivationEnergy', 'diffusivity'),
  referenceTemperature,
  maxConcentration,
  emptyStoichiometry: stoichiometryAt('empty', 0),
  fullStoichiometry: stoichiometryAt('full', 1),
  surfaceAreaDensity,
  thickness: thicknessOf('{electrode}'),
  area,
  heatOfMixing: param.boolean({
    default: true,
    doc: 'Whether to work out `heat`. Where that is used, it costs an open-circuit potential for every shell.',
  }),
  ocp,
  stress: param.boolean({
    default: false,
    doc: 'Whether the stress of intercalation speeds diffusion up, by the factor 1 + θ c. It needs the three values below.',
  }),
  ...elasticParams,
  grid,
  materials: param.integer({
    min: 1,
    optional: true,
    default: 'cell.{electrode}.materials',
    doc: 'How many materials the electrode has. More than one are refused without `inBlend`.',
  }),
  inBlend: param.boolean({
    default: false,
    doc: 'Whether other materials share the current, so that the run goes on when this one is full or empty.',
  }),
};

export type Particle = SymbolicParams<typeof particleParams>;

/** The ports of a particle whose radial profile has `nr` shells. */
export const particlePorts = (particle: Particle & { readonly nr: number }) =>
  ({
    inputs: {
      reaction: { unit: 'A/m3', width: 'shared', doc: `${REACTION_DOC} There is one particle for each element.` },
      temperature: temperatureInput,
      diffusivityFactor: { unit: '1', optional: true, doc: 'Multiplies the diffusivity; 1 while it is unwired.' },
    },
    outputs: {
      surface: {
        unit: '1',
        width: 'shared',
        guess: initialStoichiometry(particle),
        doc: "The stoichiometry at each particle's surface.",
      },
      means: { unit: '1', width: 'shared', doc: "Each particle's mean stoichiometry." },
      average: { unit: '1', doc: 'The mean stoichiometry of the whole electrode.' },
      soc: { unit: '1', doc: 'The state of charge that the mean stoichiometry stands for.' },
      heat: { unit: 'W', doc: 'The heat of mixing: what diffusion down the gradients inside the particles releases.' },
      shells: {
        unit: '1',
        width: (widths: Readonly<Record<string, number>>) => widths.reaction * particle.nr,
        doc: 'The stoichiometry of every shell, from centre to surface, particle after particle.',
      },
      radii: { unit: '1', width: particle.nr, doc: "Each shell's outer radius, over that of the particle." },
    },
  }) as const;

export const DIFFUSION_EQUATION = String.raw`\partial_t x = \frac{1}{r^2}\,\partial_r\left(r^2 D\,\partial_r x\right)`;
export const SURFACE_EQUATION = String.raw`-D\left.\frac{\partial x}{\partial r}\right|_{r=R} = N = \frac{J}{a F c_\mathrm{max}}`;

/** A table's straight continuation may fall below zero. Nothing moves at this diffusivity, but it can be divided by. */
const LEAST_DIFFUSIVITY = 1e-30;

/** The diffusivity at stoichiometry `x`, without its Arrhenius factor. */
export function solidDiffusivity(particle: Particle, x: Signal, temperature: Operand): Signal {
  const given = particle.diffusivity(x, temperature);
  const coupling = particle.stress && math`${stressCoupling(particle, temperature)} * ${particle.maxConcentration}`;
  return math`max(${coupling ? math`${given} * (1 + ${coupling} * ${x})` : given}, ${LEAST_DIFFUSIVITY})`;
}

export const initialStoichiometry = ({ soc, emptyStoichiometry: empty, fullStoichiometry: full }: Particle): Signal =>
  math`${empty} + ${soc} * (${full} - ${empty})`;

/** The flux out through the surface, over the maximum concentration: a speed. */
export const surfaceFlux = (particle: Particle, reaction: Signal): Signal =>
  math`${reaction} * (1 / (faraday * ${particle.surfaceAreaDensity} * ${particle.maxConcentration}))`;

/** The lithium that the electrode holds at a stoichiometry of 1, in mol. */
export const sites = ({ surfaceAreaDensity, radius, thickness, area, maxConcentration }: Particle): Signal =>
  math`${surfaceAreaDensity} * ${radius} / 3 * ${thickness} * ${area} * ${maxConcentration}`;

/** How near to a stoichiometry of 0 or 1 counts as empty or full. */
export const STOICHIOMETRY_MARGIN = 1e-4;

/** Declares the electrode's lithium and its limits, and returns the outputs that follow from its stoichiometries. */
export function finishParticle(system: SystemBuilder, particle: Particle, surface: Signal, means: Signal) {
  const { electrode, emptyStoichiometry: empty, fullStoichiometry: full } = particle;
  if ((particle.materials ?? 1) > 1 && !particle.inBlend) {
    const message = `The cell's ${electrode} electrode is a blend, and this model has only its first material.`;
    throw new InputError({ message, hint: 'Use cell/spm, cell/spme or cell/dfn.' });
  }
  const average = regionMean(particle.grid, means);
  const outputs = { surface, means, average, soc: math`(${average} - ${empty}) / (${full} - ${empty})` };
  system.conserve('lithium', math`${sites(particle)} * ${average}`, 'mol');

  const initial = initialStoichiometry(particle);
  system.whenever(math`${initial} < 0 || ${initial} > 1`, {
    fail: `the state of charge puts the ${electrode} stoichiometry outside 0 to 1. Give "soc" as a fraction, such as 0.8`,
  });

  if (particle.inBlend) return outputs;

  // One full particle only passes its share of the current to the others, so the limits watch the mean.
  const [level, margin] = [regionMean(particle.grid, surface), STOICHIOMETRY_MARGIN];
  system.whenever(math`${level} < min(${margin}, ${initial} - ${margin})`, {
    stop: `${electrode} particle empty`,
    isLimit: true,
  });
  system.whenever(math`${level} > max(1 - ${margin}, ${initial} + ${margin})`, {
    stop: `${electrode} particle full`,
    isLimit: true,
  });
  return outputs;
}
