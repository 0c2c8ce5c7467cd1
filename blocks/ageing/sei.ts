import {
  type BlockType,
  defineBlock,
  InputError,
  math,
  mean,
  type Param,
  param,
  type Signal,
  type SymbolicParams,
} from '../../core/index.ts';
import { arrheniusFactor, thermalVoltage } from '../electrochemistry/arrhenius.ts';
import { referenceTemperature } from '../electrochemistry/properties.ts';
import { electrodeParams, perParticle, sideReactionInputs, sideReactionOutputs, volumeOf } from './shared.ts';

const filmParams = {
  initialThickness: param.number({ unit: 'm', positive: true, default: '5 nm', doc: 'Of the film at the start.' }),
  resistivity: param.number({ unit: 'Ohm m', min: 0, default: 2e5, doc: 'Of the film, to lithium ions.' }),
  molarVolume: param.number({ unit: 'm3/mol', positive: true, default: 9.585e-5, doc: 'Of what the film is made of.' }),
  lithiumPerMole: param.number({ unit: '1', positive: true, default: 2, doc: 'The lithium in each mole of it.' }),
  equilibriumPotential: param.number({ unit: 'V', default: 0.4, doc: 'Of the reaction, against lithium.' }),
  activationEnergy: param.number({
    unit: 'J/mol',
    default: 0,
    doc: 'Of the growth; 0 turns the Arrhenius factor off.',
  }),
  referenceTemperature,
  onlyOnCharge: param.boolean({ default: false, doc: 'Whether the film grows only while `current` charges the cell.' }),
  ...electrodeParams,
};

/** What a growth law may depend on. */
interface Film {
  readonly thickness: Signal;
  readonly potential: Signal;
  readonly overpotential: Signal;
  readonly equilibriumPotential: Signal;
  readonly thermalVoltage: Signal;
}

interface GrowthLaw<P extends Record<string, Param<unknown, unknown>>> {
  readonly name: string;
  readonly doc: string;
  readonly equation: string;
  readonly params: P;
  /** The current into the film per area of particle, positive. */
  density(params: SymbolicParams<P>, film: Film): Signal;
}

const FILM_DOC = `The film resists all the current through it, and the lithium in it counts in the run's balance. The defaults are those of
PyBaMM's Chen2020 set, and are not fitted to any cell.`;

/** Every `sei/` block is this film with one law of growth, so that any of them fits any cell. */
export function defineSei<P extends Record<string, Param<unknown, unknown>>>(law: GrowthLaw<P>): BlockType {
  return defineBlock({
    type: `sei/${law.name}`,
    family: 'ageing',
    doc: `${law.doc}\n\n${FILM_DOC}`,
    equations: [
      law.equation,
      String.raw`\eta = \phi_s - \phi_e - V_\mathrm{film} - U_\mathrm{SEI}, \quad V_\mathrm{film} = \rho L\,\frac{J_\mathrm{total}}{a}`,
      String.raw`\frac{dL}{dt} = \frac{\bar V j}{z F}, \quad J_\mathrm{SEI} = -a j`,
    ],
    params: { ...law.params, ...filmParams } as typeof filmParams,
    ports: () => ({
      inputs: {
        ...sideReactionInputs,
        plating: { unit: 'A/m3', width: 'shared', optional: true, doc: 'Another reaction that crosses the film.' },
        current: { unit: 'A', optional: true, doc: 'The cell current, for `onlyOnCharge`.' },
      },
      outputs: {
        ...sideReactionOutputs,
        filmDrop: { unit: 'V', width: 'shared', doc: 'The voltage across the film.' },
        thickness: { unit: 'm', width: 'shared', doc: 'Of the film on each particle.' },
        resistance: { unit: 'Ohm m2', width: 'shared', doc: 'Of the film, times the area of particle.' },
        flux: { unit: 'mol/(m2 s)', width: 'shared', doc: 'The lithium that enters the film, per area of particle.' },
      },
    }),
    continuous({ params, inputs, system }) {
      const { potential, intercalation, activeShare = 1, temperature = params.referenceTemperature } = inputs;
      if (params.onlyOnCharge && !inputs.current) {
        throw new InputError({ port: 'current', message: 'It must be wired where "onlyOnCharge" is set.' });
      }
      const width = intercalation.length;
      // Per area of fresh particle, so that it measures the lithium in the film whatever material is lost.
      const growth = system.state('growth', { width, unit: 'm', initial: 0, scale: 1e-9, min: 0 });
      const filmDrop = system.unknown('filmDrop', { width, unit: 'V', guess: 0 });
      const thickness = math`(${params.initialThickness} + ${growth}) / ${activeShare}`;
      const overpotential = math`${potential} - ${filmDrop} - ${params.equilibriumPotential}`;

      const film = { ...params, thickness, potential, overpotential, thermalVoltage: thermalVoltage(temperature) };
      const isGrowing = inputs.current && params.onlyOnCharge ? system.latch(math`${inputs.current} < 0`) : 1;
      const lawful = perParticle(law.density(params as SymbolicParams<P & typeof filmParams>, film), width);
      const density = math`(${isGrowing} * ${arrheniusFactor(params, temperature)}) * ${lawful}`;
      const surface = math`${params.surfaceAreaDensity} * ${activeShare}`;
      const reaction = math`-${surface} * ${density}`;
      const resistance = math`${params.resistivity} * ${thickness}`;
      const crossing = math`${intercalation} + ${reaction} + ${inputs.plating ?? 0}`;
      system.constrain(math`${resistance} * ${crossing} / ${surface} - ${filmDrop}`);

      const chargePerVolume = math`faraday * ${params.lithiumPerMole} / ${params.molarVolume}`;
      system.derivative(growth, math`${activeShare} * ${density} * (1 / ${chargePerVolume})`);
      const capacityLost = math`(${chargePerVolume} * ${params.surfaceAreaDensity} * ${volumeOf(params)}) * ${mean(growth)}`;
      system.conserve('lithium', math`${capacityLost} / faraday`, 'mol');
      const heat = math`${volumeOf(params)} * ${mean(math`${reaction} * (${potential} - ${params.equilibriumPotential})`)}`;
      const flux = math`${density} / faraday`;
      return { reaction, overpotential, capacityLost, heat, filmDrop, thickness, resistance, flux };
    },
  });
}
