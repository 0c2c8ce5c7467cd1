import { defineBlock, math, param } from '../../core/index.ts';
import { temperatureParam, temperatureState } from './temperature.ts';

/** The `thermal/` blocks share their ports, so that a cell model's `thermal` parameter can choose any of them. */

const outputs = { temperature: { unit: 'K', doc: "The cell's temperature." } } as const;

export const isothermal = defineBlock({
  type: 'thermal/isothermal',
  family: 'thermal',
  doc: `A cell that its own heat does not warm.

It stays at its first temperature, or follows \`ambient\` where that is wired, as to a thermal network of your own.`,
  params: { initial: temperatureParam('cell.initialTemperature', 'The temperature while `ambient` is unwired.') },
  ports: () => ({
    inputs: {
      heat: { unit: 'W', optional: true, doc: 'It has no effect.' },
      ambient: { unit: 'K', optional: true, doc: 'The temperature to follow.' },
    },
    outputs,
  }),
  continuous: ({ params, inputs }) => ({ temperature: inputs.ambient ?? params.initial }),
});

export const LUMPED_PARAMS = {
  initial: temperatureParam('cell.initialTemperature', 'The temperature at the start.'),
  ambient: temperatureParam('cell.ambientTemperature', "The surroundings' temperature while the port is unwired."),
  heatCapacity: param.number({
    unit: 'J/K',
    positive: true,
    default: 'cell.heatCapacity',
    doc: 'Of the whole cell.',
  }),
  heatTransferCoefficient: param.number({
    unit: 'W/(m2 K)',
    min: 0,
    default: 'cell.heatTransferCoefficient',
    doc: 'From the surface to the surroundings; 0 means no cooling.',
  }),
  coolingArea: param.number({ unit: 'm2', min: 0, default: 'cell.coolingArea', doc: 'The cooled surface.' }),
};

export const lumped = defineBlock({
  type: 'thermal/lumped',
  family: 'thermal',
  doc: 'A cell with one temperature, cooled through its outer surface.',
  equations: [String.raw`C\frac{dT}{dt} = Q - h A\,(T - T_\mathrm{amb})`],
  params: LUMPED_PARAMS,
  ports: () => ({
    inputs: {
      heat: { unit: 'W', doc: 'The heat that the cell makes.' },
      ambient: { unit: 'K', optional: true, doc: "The surroundings' temperature." },
    },
    outputs,
  }),
  continuous({ params, inputs, system }) {
    const temperature = temperatureState(system, params.initial);
    const conductance = math`${params.heatTransferCoefficient} * ${params.coolingArea}`;
    const cooling = math`${conductance} * (${temperature} - ${inputs.ambient ?? params.ambient})`;
    system.derivative(temperature, math`(${inputs.heat} - ${cooling}) / ${params.heatCapacity}`);
    return { temperature };
  },
});
