import { defineBlock, math, param, type Signal } from '../../core/index.ts';
import { arrheniusFactor, thermalVoltage } from './arrhenius.ts';
import { initialConcentration } from './electrolyte.ts';
import { atFirstFace, atLastFace } from './mesh.ts';
import { STOICHIOMETRY_MARGIN } from './particle.ts';
import {
  activationEnergyFrom,
  electrode,
  REACTION_DOC,
  referenceTemperature,
  surfaceAreaDensity,
  temperatureInput,
} from './properties.ts';

export const kineticsParams = {
  electrode,
  rateConstant: param.number({
    unit: 'mol/(m2 s)',
    positive: true,
    default: 'cell.{electrode}.rateConstant',
    doc: 'K in the exchange current density, as BPX defines it.',
  }),
  activationEnergy: activationEnergyFrom('cell.{electrode}.reactionActivationEnergy', 'rate constant'),
  referenceTemperature,
  surfaceAreaDensity,
  initialConcentration,
};

export const interfaceInputs = {
  ocp: { unit: 'V', width: 'shared', doc: 'The open-circuit potential at the surface.' },
  surface: { unit: '1', width: 'shared', doc: 'The surface stoichiometry.' },
  concentration: {
    unit: 'mol/m3',
    width: 'shared',
    optional: true,
    doc: "The electrolyte's concentration; its value at rest while this is unwired.",
  },
  temperature: temperatureInput,
} as const;

const overpotentialOutput = {
  unit: 'V',
  width: 'shared',
  doc: 'The part of the potential that drives the reaction.',
} as const;

const EXCHANGE_EQUATION = String.raw`j_0 = F K \sqrt{\frac{c}{c_0}\,x\,(1 - x)}`;

/** The share of the electrolyte's first concentration below which the reaction fades out. */
const DEPLETED_SHARE = 1e-3;

/**
 * Equal to `supply` well above `margin`, and falling much faster below it. A bare square root has an infinite slope at
 * zero, and would drive a starved mesh cell nearer to zero than any tolerance resolves.
 */
function fading(supply: Signal, margin: number): Signal {
  const held = math`max(${supply}, ${margin / 100})`;
  const square = math`${held} * ${held}`;
  return math`${held} * ${square} / (${square} + ${margin ** 2})`;
}

type Kinetics = { readonly [K in Exclude<keyof typeof kineticsParams, 'electrode'>]: Signal };

/** Twice the exchange current, per volume of electrode. */
export function doubleExchange(
  kinetics: Kinetics,
  surface: Signal,
  concentration: Signal | undefined,
  temperature: Signal,
): Signal {
  const solid = fading(math`${surface} * (1 - ${surface})`, STOICHIOMETRY_MARGIN);
  const salt = concentration
    ? fading(math`${concentration} * (1 / ${kinetics.initialConcentration})`, DEPLETED_SHARE)
    : 1;
  const rate = math`2 * faraday * ${kinetics.surfaceAreaDensity} * ${kinetics.rateConstant}`;
  return math`(${rate} * ${arrheniusFactor(kinetics, temperature)}) * sqrt(${salt} * ${solid})`;
}

export const butlerVolmer = defineBlock({
  type: 'butler-volmer',
  family: 'electrochemistry',
  doc: `The reaction current that the potentials drive across the particles' surface.

The reaction is symmetric. It fades out within 0.0001 of a full or empty surface, and below 0.1% of the salt.`,
  equations: [
    String.raw`J = 2 a j_0 \sinh\frac{F\eta}{2RT}`,
    String.raw`\eta = \phi_s - \phi_e - U`,
    EXCHANGE_EQUATION,
  ],
  params: kineticsParams,
  ports: () => ({
    inputs: {
      solidPotential: { unit: 'V', width: 'shared', doc: 'Across the electrode.' },
      electrolytePotential: { unit: 'V', width: 'shared', doc: 'Across the electrode.' },
      ...interfaceInputs,
    },
    outputs: {
      reaction: { unit: 'A/m3', width: 'shared', doc: REACTION_DOC },
      overpotential: overpotentialOutput,
      separatorPotential: {
        unit: 'V',
        doc: 'Solid less electrolyte potential, where the electrode meets the separator.',
      },
    },
  }),
  continuous({ params, inputs }) {
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const potential = math`${inputs.solidPotential} - ${inputs.electrolytePotential}`;
    const overpotential = math`${potential} - ${inputs.ocp}`;
    const exchange = doubleExchange(params, inputs.surface, inputs.concentration, temperature);
    return {
      reaction: math`${exchange} * sinh(${overpotential} * (0.5 / ${thermalVoltage(temperature)}))`,
      overpotential,
      separatorPotential: params.electrode === 'negative' ? atLastFace(potential) : atFirstFace(potential),
    };
  },
});

export const inverseButlerVolmer = defineBlock({
  type: 'inverse-butler-volmer',
  family: 'electrochemistry',
  doc: `The potential that a known reaction current needs: Butler-Volmer solved for the overpotential.

Single-particle models use it, since their reaction follows from the cell current.`,
  equations: [
    String.raw`\eta = \frac{2RT}{F}\operatorname{asinh}\frac{J}{2 a j_0}`,
    String.raw`\phi_s - \phi_e = U + \eta`,
    EXCHANGE_EQUATION,
  ],
  params: kineticsParams,
  ports: () => ({
    inputs: { reaction: { unit: 'A/m3', width: 'shared', doc: REACTION_DOC }, ...interfaceInputs },
    outputs: {
      potential: { unit: 'V', width: 'shared', doc: 'Solid less electrolyte potential.' },
      overpotential: overpotentialOutput,
    },
  }),
  continuous({ params, inputs }) {
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const exchange = doubleExchange(params, inputs.surface, inputs.concentration, temperature);
    const overpotential = math`(2 * ${thermalVoltage(temperature)}) * asinh(${inputs.reaction} / ${exchange})`;
    return { potential: math`${inputs.ocp} + ${overpotential}`, overpotential };
  },
});
