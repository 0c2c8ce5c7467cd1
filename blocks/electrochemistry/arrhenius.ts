import { defineBlock, math, type Operand, param, type Signal } from '../../core/index.ts';
import { referenceTemperature } from './properties.ts';

interface Activation {
  readonly activationEnergy: Operand;
  readonly referenceTemperature: Operand;
}

export const arrheniusFactor = (law: Activation, temperature: Operand): Signal =>
  math`exp((${law.activationEnergy} / gasConstant) * (1 / ${law.referenceTemperature} - 1 / ${temperature}))`;

export const thermalVoltage = (temperature: Operand): Signal => math`(gasConstant / faraday) * ${temperature}`;

export const arrhenius = defineBlock({
  type: 'arrhenius',
  family: 'electrochemistry',
  doc: `Scales a rate from the reference temperature to another.

The diffusion, charge and kinetics blocks have this law built in. Use this block for rates of your own.`,
  equations: [
    String.raw`k = k_\mathrm{ref} \exp\left(\frac{E_a}{R}\left(\frac{1}{T_\mathrm{ref}} - \frac{1}{T}\right)\right)`,
  ],
  params: {
    activationEnergy: param.number({ unit: 'J/mol', doc: 'Positive for a rate that rises with temperature.' }),
    referenceTemperature: { ...referenceTemperature, default: '25 degC' },
  },
  ports: () => ({
    inputs: {
      temperature: { unit: 'K', width: 'shared', doc: 'The temperature to scale to.' },
      in: { width: 'shared', optional: true, doc: 'The rate at the reference temperature; 1 while it is unwired.' },
    },
    outputs: { out: { width: 'shared', unit: (units) => units.in, doc: 'The rate at `temperature`.' } },
  }),
  continuous: ({ params, inputs }) => ({
    out: math`${inputs.in ?? 1} * ${arrheniusFactor(params, inputs.temperature)}`,
  }),
});
