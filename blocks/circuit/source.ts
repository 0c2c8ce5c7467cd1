import { defineBlock, math, param } from '../../core/index.ts';
import { conditionInputs, currentInput, propertyParam } from './properties.ts';

/** How far past empty or full a run goes on, since a cut-off voltage may lie just outside either. */
const SOC_MARGIN = 0.05;

const capacity = param.number({ doc: 'Between empty and full.', unit: 'C', default: 'cell.capacity', positive: true });

export const coulombCounter = defineBlock({
  type: 'circuit/charge',
  family: 'circuit',
  doc: `The state of charge, from the current.

The run ends on a named limit at 5% past empty or full.`,
  equations: ['\\dot z = -\\eta I / Q'],
  params: {
    capacity,
    initial: param.number({ doc: 'The state of charge at the start.', unit: '1', default: 1 }),
    efficiency: param.number({
      doc: 'The part of a charging current that is stored.',
      unit: '1',
      default: 1,
      min: 0,
      max: 1,
    }),
  },
  ports: () => ({ inputs: { current: currentInput }, outputs: { soc: conditionInputs.soc } }),
  continuous({ params, inputs: { current }, system }) {
    const soc = system.state('soc', { initial: params.initial, unit: '1', min: 0, max: 1 });
    system.derivative(soc, math`(${current} < 0 ? -${params.efficiency} : -1) * ${current} / ${params.capacity}`);
    system.whenever(math`${soc} < ${-SOC_MARGIN} && ${current} > 0`, { stop: 'cell empty', isLimit: true });
    system.whenever(math`${soc} > ${1 + SOC_MARGIN} && ${current} < 0`, { stop: 'cell full', isLimit: true });
    return { soc };
  },
});

export const voltageSource = defineBlock({
  type: 'circuit/source',
  family: 'circuit',
  doc: "A cell's open-circuit voltage, and the reversible heat that goes with it.",
  equations: ['U = U_0(z, T) + (T - T_\\mathrm{ref}) \\frac{dU}{dT}', 'Q = -I T \\frac{dU}{dT}'],
  params: {
    ocv: propertyParam('The open-circuit voltage.', 'V', 'cell.ocv'),
    entropicCoefficient: propertyParam('Its slope with temperature.', 'V/K', 0),
    referenceTemperature: param.number({
      doc: 'Where that slope adds nothing.',
      unit: 'K',
      default: '25 degC',
      min: 100,
    }),
  },
  ports: () => ({
    inputs: { current: currentInput, ...conditionInputs },
    outputs: {
      voltage: { doc: 'The open-circuit voltage.', unit: 'V' },
      heat: { doc: 'The reversible heat.', unit: 'W' },
    },
  }),
  continuous({ params, inputs: { current, soc, temperature } }) {
    const slope = params.entropicCoefficient(soc, temperature);
    return {
      voltage: math`${params.ocv(soc, temperature)} + (${temperature} - ${params.referenceTemperature}) * ${slope}`,
      heat: math`-${current} * ${temperature} * ${slope}`,
    };
  },
});

export const hysteresis = defineBlock({
  type: 'circuit/hysteresis',
  family: 'circuit',
  doc: 'The one-state hysteresis of Plett (2004): a voltage that moves towards a limit, on the side of the current, as charge passes.',
  equations: ['\\dot h = -\\frac{\\gamma}{Q} (I + |I| h)', 'V = M(z, T) \\, h'],
  params: {
    magnitude: propertyParam('Half the gap between the charge and discharge curves.', 'V', 0.01),
    rate: param.number({ doc: 'It settles over 1/rate of the capacity.', unit: '1', default: 50, min: 0 }),
    capacity,
    initial: param.number({
      doc: '1 after a long charge, -1 after a long discharge.',
      unit: '1',
      default: 0,
      min: -1,
      max: 1,
    }),
  },
  ports: () => ({
    inputs: { current: currentInput, ...conditionInputs },
    outputs: { voltage: { doc: 'Added to the open-circuit voltage.', unit: 'V' } },
  }),
  continuous({ params, inputs: { current, soc, temperature }, system }) {
    const h = system.state('h', { initial: params.initial, unit: '1', min: -1, max: 1 });
    system.derivative(h, math`-${params.rate} / ${params.capacity} * (${current} + abs(${current}) * ${h})`);
    return { voltage: math`${params.magnitude(soc, temperature)} * ${h}` };
  },
});
