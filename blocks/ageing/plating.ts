import { type BlockType, defineBlock, math, mean, param } from '../../core/index.ts';
import { arrheniusFactor, thermalVoltage } from '../electrochemistry/arrhenius.ts';
import { initialConcentration } from '../electrochemistry/electrolyte.ts';
import { referenceTemperature } from '../electrochemistry/properties.ts';
import {
  electrodeParams,
  perParticle,
  profileWidth,
  sideReactionInputs,
  sideReactionOutputs,
  volumeOf,
} from './shared.ts';

const platingParams = {
  rateConstant: param.number({ unit: 'm/s', min: 0, default: 1e-9, doc: 'Of plating and of stripping.' }),
  transferCoefficient: param.number({
    unit: '1',
    min: 0,
    max: 1,
    default: 0.65,
    doc: 'Of plating; stripping has the rest.',
  }),
  activationEnergy: param.number({
    unit: 'J/mol',
    default: 0,
    doc: 'Of the rate constant; 0 turns the Arrhenius factor off.',
  }),
  referenceTemperature,
  initialConcentration,
  ...electrodeParams,
};

const decayRate = param.number({
  unit: '1/s',
  min: 0,
  default: 1e-6,
  doc: 'At which plated lithium loses contact. It falls as `filmThickness` grows from its first value.',
});

const VARIANTS = {
  reversible: 'Lithium metal that plates at low potentials, and strips again at high ones.',
  irreversible: 'Lithium metal that plates at low potentials, and is dead at once.',
  'partially-reversible': 'Lithium metal that plates and strips, and slowly turns into dead lithium.',
} as const;

const plating = (variant: keyof typeof VARIANTS): BlockType =>
  defineBlock({
    type: `plating/${variant}`,
    family: 'ageing',
    doc: `${VARIANTS[variant]}

The law and the defaults are those of O'Kane et al. (2022). Its rate is not zero above 0 V, only small. The metal counts
in the run's lithium balance.`,
    equations: [
      variant === 'irreversible'
        ? String.raw`J = -a F k\,c_e \exp\frac{-\alpha F\eta}{RT}`
        : String.raw`J = a F k\left(c_\mathrm{Li}\exp\frac{(1 - \alpha) F\eta}{RT} - c_e \exp\frac{-\alpha F\eta}{RT}\right)`,
      String.raw`\eta = \phi_s - \phi_e - V_\mathrm{film}`,
      ...(variant === 'partially-reversible'
        ? [String.raw`\frac{dc_\mathrm{dead}}{dt} = \gamma\frac{L_0}{L}c_\mathrm{Li}`]
        : []),
    ],
    params: { ...(variant === 'partially-reversible' && { decayRate }), ...platingParams } as typeof platingParams & {
      decayRate: typeof decayRate;
    },
    ports: () => ({
      inputs: {
        ...sideReactionInputs,
        concentration: {
          unit: 'mol/m3',
          width: 'any',
          optional: true,
          doc: "The electrolyte's concentration; its value at rest while this is unwired.",
        },
        filmDrop: { unit: 'V', width: 'shared', optional: true, doc: 'The voltage across a film on the particles.' },
        filmThickness: { unit: 'm', width: 'shared', optional: true, doc: 'Of that film.' },
      },
      outputs: {
        ...sideReactionOutputs,
        plated: {
          unit: 'mol/m3',
          width: profileWidth,
          doc: 'The metal that can still strip, per volume of electrode.',
        },
        dead: { unit: 'mol/m3', width: profileWidth, doc: 'The metal that cannot.' },
      },
    }),
    continuous({ params, inputs, system }) {
      const { potential, filmThickness, temperature = params.referenceTemperature } = inputs;
      // The metal stays where it plated, even over a single particle.
      const width = Math.max(potential.length, inputs.intercalation.length);
      const metal = (name: string) => system.state(name, { width, unit: 'mol/m3', initial: 0, scale: 10, min: 0 });
      const plated = variant === 'irreversible' ? [0] : metal('plated');
      const dead = variant === 'reversible' ? [0] : metal('dead');

      const overpotential = math`${potential} - ${inputs.filmDrop ?? 0}`;
      const drive = math`${overpotential} * (1 / ${thermalVoltage(temperature)})`;
      const stripping = math`${plated} * exp((1 - ${params.transferCoefficient}) * ${drive})`;
      const depositing = math`${inputs.concentration ?? params.initialConcentration} * exp(-${params.transferCoefficient} * ${drive})`;
      const speed = math`${params.surfaceAreaDensity} * ${params.rateConstant} * ${arrheniusFactor(params, temperature)}`;
      const growth = math`${speed} * ${inputs.activeShare ?? 1} * (${depositing} - ${stripping})`;

      if (variant === 'partially-reversible') {
        const shielding = filmThickness
          ? math`${system.memory('firstFilm', { unit: 'm', initial: filmThickness })} / ${filmThickness}`
          : 1;
        const decay = math`${params.decayRate} * ${shielding} * ${plated}`;
        system.derivative(plated, math`${growth} - ${decay}`);
        system.derivative(dead, decay);
      } else system.derivative(variant === 'reversible' ? plated : dead, growth);

      const lithium = math`${volumeOf(params)} * ${mean(math`${plated} + ${dead}`)}`;
      system.conserve('lithium', lithium, 'mol');
      const local = math`-faraday * ${growth}`;
      const reaction = perParticle(local, inputs.intercalation.length);
      const heat = math`${volumeOf(params)} * ${mean(math`${local} * ${potential}`)}`;
      return { reaction, overpotential, capacityLost: math`faraday * ${lithium}`, heat, plated, dead };
    },
  });

export const PLATING_BLOCKS: readonly BlockType[] = [
  plating('reversible'),
  plating('irreversible'),
  plating('partially-reversible'),
];
