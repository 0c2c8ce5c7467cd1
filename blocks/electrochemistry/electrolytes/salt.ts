import { dot, math, mean, param, type Signal, type SymbolicParams, type SystemBuilder } from '../../../core/index.ts';
import { EMPTY_SHARE, electrolyteParams, PROFILE_DOC, reactionInputs, transport } from '../electrolyte.ts';
import { activationEnergyFrom, area, porosityOf, temperatureInput } from '../properties.ts';

/** What every `electrolyte/` block has in common, so that any of them fits any cell. */

export const saltParams = {
  diffusivity: param.function({
    args: ['c', 'T'],
    unit: 'm2/s',
    positive: true,
    default: 'cell.electrolyte.diffusivity(c)',
    doc: 'Of the bulk electrolyte, at concentration c and temperature T, before the Arrhenius factor.',
  }),
  activationEnergy: activationEnergyFrom('cell.electrolyte.diffusivityActivationEnergy', 'diffusivity'),
  ...electrolyteParams,
  nxSeparator: param.integer({
    min: 1,
    max: 1000,
    optional: true,
    doc: 'Mesh cells across the separator; by default `nx`.',
  }),
  negativePorosity: porosityOf('negative'),
  separatorPorosity: porosityOf('separator'),
  positivePorosity: porosityOf('positive'),
  area,
};

export type Salt = SymbolicParams<typeof saltParams>;

export const saltPorts = ({ nx, nxSeparator = nx }: { readonly nx: number; readonly nxSeparator?: number }) =>
  ({
    inputs: { ...reactionInputs(nx), temperature: temperatureInput },
    outputs: {
      concentration: { unit: 'mol/m3', width: 2 * nx + nxSeparator, doc: PROFILE_DOC },
      negative: { unit: 'mol/m3', width: nx, doc: 'The concentration across the negative electrode.' },
      positive: { unit: 'mol/m3', width: nx, doc: 'The concentration across the positive electrode.' },
      average: { unit: 'mol/m3', doc: 'The mean concentration in all the pores, which diffusion conserves.' },
      collectors: { unit: 'mol/m3', width: 2, doc: 'The concentration at the negative and the positive collector.' },
    },
  }) as const;

export interface SaltContext {
  readonly params: Salt;
  readonly inputs: {
    readonly negativeReaction: Signal;
    readonly positiveReaction: Signal;
    readonly temperature: Signal | undefined;
  };
  readonly system: SystemBuilder;
}

export type SaltOutputs = Record<'concentration' | 'negative' | 'positive' | 'average' | 'collectors', Signal>;

export const SALT_EQUATION = String.raw`\varepsilon\,\partial_t c = \partial_x\left(B\,D(c, T)\,\partial_x c\right) + \frac{1 - t_+}{F} J`;

/** Of the negative electrode, the separator and the positive electrode: the thickness, the pores' part of it, and L/B. */
export function regionsOf(salt: Salt): Record<'thickness' | 'pores' | 'path', Signal> {
  const thickness = [...salt.negativeThickness, ...salt.separatorThickness, ...salt.positiveThickness];
  const porosity = [...salt.negativePorosity, ...salt.separatorPorosity, ...salt.positivePorosity];
  const efficiency = [
    ...salt.negativeTransportEfficiency,
    ...salt.separatorTransportEfficiency,
    ...salt.positiveTransportEfficiency,
  ];
  return { thickness, pores: math`${porosity} * ${thickness}`, path: math`${thickness} / ${efficiency}` };
}

/** The salt that a reaction sets free, per volume of electrode. */
export const saltFrom = (salt: Salt, reaction: Signal): Signal =>
  math`((1 - ${salt.transferenceNumber}) / faraday) * ${reaction}`;

/** The salt that each electrode as a whole sets free, per area. */
export const electrodeSources = ({ params, inputs }: SaltContext): Signal => [
  ...saltFrom(params, math`${params.negativeThickness} * ${mean(inputs.negativeReaction)}`),
  ...saltFrom(params, math`${params.positiveThickness} * ${mean(inputs.positiveReaction)}`),
];

export function saltState({ params, system }: SaltContext, width: number): Signal {
  const { initialConcentration: initial } = params;
  return system.state('concentration', { width, unit: 'mol/m3', initial, scale: initial, min: 0 });
}

/** The diffusivity at `concentration` and its Arrhenius factor, with a warning for one that a fit has turned negative. */
export function saltDiffusivity(context: SaltContext, concentration: Signal): Record<'value' | 'factor', Signal> {
  const { params, inputs, system } = context;
  const diffusivity = transport(
    params,
    params.diffusivity,
    concentration,
    inputs.temperature ?? params.referenceTemperature,
  );
  system.when(diffusivity.isHeld, {
    warn: "The electrolyte's diffusivity is negative at the concentration reached, so it is held just above zero. Extend its table or fit.",
  });
  return diffusivity;
}

interface Profile {
  readonly concentration: Signal;
  readonly collectors: Signal;
  /** The mean concentration of each region. */
  readonly means: Signal;
}

/** Declares the electrolyte's lithium and its limit, and returns its outputs. */
export function finishSalt(
  { params, system }: SaltContext,
  { concentration, collectors, means }: Profile,
): SaltOutputs {
  const { nx, initialConcentration } = params;
  const { pores } = regionsOf(params);
  const average = math`${dot(pores, means)} / sum(${pores})`;
  system.conserve('lithium', dot(math`${params.area} * ${pores}`, means), 'mol');
  system.when(math`min(${concentration}) < ${EMPTY_SHARE} * ${initialConcentration}`, {
    stop: 'electrolyte empty',
    isLimit: true,
  });
  return {
    concentration,
    negative: concentration.slice(0, nx),
    positive: concentration.slice(-nx),
    average,
    collectors,
  };
}
