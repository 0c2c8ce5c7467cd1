import {
  InputError,
  math,
  mean,
  type Operand,
  param,
  type Signal,
  type SymbolicParams,
  type SystemBuilder,
} from '../../core/index.ts';
import { arrheniusFactor, thermalVoltage } from './arrhenius.ts';
import { initialConcentration } from './electrolyte.ts';
import { STOICHIOMETRY_MARGIN } from './particle.ts';
import {
  activationEnergyFrom,
  material,
  REACTION_DOC,
  referenceTemperature,
  surfaceAreaDensity,
  temperatureInput,
} from './properties.ts';

/** What the two forms of the Butler-Volmer law have in common. */

export const exchangeParams = {
  electrode: material,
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

export const kineticsParams = {
  ...exchangeParams,
  doubleLayer: param.boolean({ default: false, doc: 'Whether a capacitance lies in parallel with the reaction.' }),
  capacitance: param.number({
    unit: 'F/m3',
    positive: true,
    optional: true,
    default: 'cell.{electrode}.doubleLayerDensity',
    doc: 'Of the double layer, per volume of electrode.',
  }),
};

const sideInput = (doc: string) => ({ unit: 'A/m3', width: 'shared', optional: true, doc }) as const;

export const exchangeInputs = {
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

export const interfaceInputs = {
  ...exchangeInputs,
  concentration: {
    ...exchangeInputs.concentration,
    width: 'any',
    doc: `${exchangeInputs.concentration.doc} A single particle feels a whole profile.`,
  },
  filmDrop: { unit: 'V', width: 'shared', optional: true, doc: 'The voltage across a film on the particles.' },
  activeShare: { unit: '1', width: 'shared', optional: true, doc: 'The share of the material that is left.' },
  side: sideInput('Side reactions at the same potential.'),
  blend: sideInput("The reactions of the electrode's other materials."),
} as const;

export const interfaceOutputs = {
  reaction: { unit: 'A/m3', width: 'shared', doc: REACTION_DOC },
  potential: { unit: 'V', width: 'shared', doc: 'Solid less electrolyte potential.' },
  overpotential: { unit: 'V', width: 'shared', doc: 'The part of the potential that drives the reaction.' },
} as const;

export const TOTAL_DOC = 'All that crosses into the electrolyte: the reaction, `side`, `blend` and the double layer.';

export const EXCHANGE_EQUATION = String.raw`j_0 = F K \sqrt{\frac{c}{c_0}\,x\,(1 - x)}`;

export const TOTAL_EQUATION = String.raw`J_\mathrm{total} = J + J_\mathrm{side} + J_\mathrm{blend} + C\frac{\partial(\phi_s - \phi_e)}{\partial t}`;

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

/** Twice the exchange current, per volume of electrode. */
export function doubleExchange(
  kinetics: SymbolicParams<typeof exchangeParams>,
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

type Inputs = { readonly [K in keyof typeof interfaceInputs]?: Signal } & Readonly<Record<'ocp' | 'surface', Signal>>;

/** One material's surface, in every mesh cell that has a particle. */
export class ReactingSurface {
  private readonly exchange: Signal;
  /** The overpotential for each unit of the hyperbolic sine's argument. */
  private readonly slope: Signal;

  constructor(
    private readonly params: SymbolicParams<typeof kineticsParams>,
    private readonly inputs: Inputs,
  ) {
    const { surface, concentration, temperature = params.referenceTemperature } = inputs;
    this.exchange = math`${doubleExchange(params, surface, concentration, temperature)} * ${inputs.activeShare ?? 1}`;
    this.slope = math`2 * ${thermalVoltage(temperature)}`;
  }

  /** Whether the reaction shares its current with anything. */
  get isShared(): boolean {
    return Boolean(this.inputs.side || this.inputs.blend || this.params.doubleLayer);
  }

  /** The overpotential that drives a reaction. */
  overpotentialFor(reaction: Signal): Signal {
    return math`${this.slope} * ${this.perParticle(math`asinh(${reaction} / ${this.exchange})`)}`;
  }

  /** What flows at a potential. `faradaic` leaves out the double layer. */
  at(potential: Signal): Record<'reaction' | 'potential' | 'overpotential' | 'faradaic', Signal> {
    const { ocp, filmDrop = 0, side = 0, blend = 0 } = this.inputs;
    const overpotential = math`${potential} - ${filmDrop} - ${ocp}`;
    const reaction = math`${this.perParticle(this.exchange)} * sinh(${overpotential} * (1 / ${this.slope}))`;
    return { reaction, potential, overpotential, faradaic: math`${reaction} + ${side} + ${blend}` };
  }

  /** Declares the double layer, which starts at rest and takes what the reactions leave of `total`. */
  chargedBy(total: Operand, system: SystemBuilder): ReturnType<ReactingSurface['at']> {
    const { capacitance } = this.params;
    if (!capacitance) throw new InputError({ param: 'capacitance', message: 'A double layer needs a value for it.' });
    const flows = this.at(system.state('potential', { unit: 'V', initial: this.inputs.ocp }));
    system.derivative(flows.potential, math`(${total} - ${flows.faradaic}) * (1 / ${capacitance})`);
    return flows;
  }

  private perParticle(profile: Signal): Signal {
    return this.inputs.surface.length === 1 ? mean(profile) : profile;
  }
}
