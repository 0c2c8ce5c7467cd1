import { math, type Operand, type Property, param, type Signal } from '../../core/index.ts';
import { arrheniusFactor, thermalVoltage } from './arrhenius.ts';
import {
  activationEnergyFrom,
  nx,
  REACTION_DOC,
  referenceTemperature,
  thicknessOf,
  transportEfficiencyOf,
} from './properties.ts';

/** What the blocks for the electrolyte's salt and its charge have in common. */

export const initialConcentration = param.number({
  unit: 'mol/m3',
  positive: true,
  default: 'cell.electrolyte.initialConcentration',
  doc: "The electrolyte's concentration at rest.",
});

export const electrolyteParams = {
  nx,
  initialConcentration,
  transferenceNumber: param.number({
    unit: '1',
    max: 1,
    default: 'cell.electrolyte.transferenceNumber',
    doc: "The share of the electrolyte's current that lithium ions carry.",
  }),
  referenceTemperature,
  negativeThickness: thicknessOf('negative'),
  separatorThickness: thicknessOf('separator'),
  positiveThickness: thicknessOf('positive'),
  negativeTransportEfficiency: transportEfficiencyOf('negative'),
  separatorTransportEfficiency: transportEfficiencyOf('separator'),
  positiveTransportEfficiency: transportEfficiencyOf('positive'),
};

export const conductionParams = {
  conductivity: param.function({
    args: ['c', 'T'],
    unit: 'S/m',
    positive: true,
    default: 'cell.electrolyte.conductivity(c)',
    doc: 'Of the bulk electrolyte, at concentration c and temperature T, before the Arrhenius factor.',
  }),
  activationEnergy: activationEnergyFrom('cell.electrolyte.conductivityActivationEnergy', 'conductivity'),
  thermodynamicFactor: param.function({
    args: ['c', 'T'],
    unit: '1',
    default: 'cell.electrolyte.thermodynamicFactor(c)',
    doc: '1 + d ln f / d ln c, which is 1 in an ideal solution.',
  }),
};

export const reactionInputs = (width: number) =>
  ({
    negativeReaction: { unit: 'A/m3', width, broadcast: true, doc: REACTION_DOC },
    positiveReaction: { unit: 'A/m3', width, broadcast: true, doc: REACTION_DOC },
  }) as const;

export const PROFILE_DOC = 'In every mesh cell, from the negative collector to the positive one.';

/** The share of its first concentration at which the electrolyte counts as empty. */
export const EMPTY_SHARE = 1e-6;

interface Electrolyte {
  readonly initialConcentration: Signal;
  readonly transferenceNumber: Signal;
  readonly activationEnergy: Signal;
  readonly referenceTemperature: Signal;
}

/** Keeps logarithms and fitted properties defined on a trial step that overshoots the limit. */
export const aboveEmpty = (electrolyte: Electrolyte, concentration: Signal): Signal =>
  math`max(${concentration}, ${EMPTY_SHARE / 2} * ${electrolyte.initialConcentration})`;

/**
 * A diffusivity or conductivity, without its Arrhenius factor. Fits and tables often turn negative past the
 * concentrations that were measured, so it is held above a small share of its value at rest.
 */
export function transport(electrolyte: Electrolyte, property: Property, concentration: Signal, temperature: Operand) {
  const least = math`1e-4 * ${property(electrolyte.initialConcentration, temperature)}`;
  const given = property(aboveEmpty(electrolyte, concentration), temperature);
  return {
    value: math`max(${given}, ${least})`,
    factor: arrheniusFactor(electrolyte, temperature),
    isHeld: math`min(${given}) < 0`,
  };
}

/** The rise in potential for each unit of ln c, where no current flows. */
export function diffusionVoltage(
  electrolyte: Electrolyte & { readonly thermodynamicFactor: Property },
  concentration: Signal,
  temperature: Operand,
): Signal {
  const factor = electrolyte.thermodynamicFactor(aboveEmpty(electrolyte, concentration), temperature);
  return math`(2 * (1 - ${electrolyte.transferenceNumber}) * ${thermalVoltage(temperature)}) * ${factor}`;
}
