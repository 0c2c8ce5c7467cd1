import { broadcast, defineBlock, math, param, type Signal, sum } from '../../core/index.ts';
import { LUMPED_PARAMS } from '../thermal/cell-temperature.ts';
import { temperatureState } from '../thermal/temperature.ts';

const count = param.integer({ min: 1, default: 1, doc: 'How many cells there are.' });

const portsFor = (width: number) =>
  ({
    inputs: {
      heat: { unit: 'W', width, doc: 'The heat that each cell makes.' },
      ambient: {
        unit: 'K',
        width,
        broadcast: true,
        optional: true,
        doc: 'The coolant: one temperature, or one at each cell.',
      },
    },
    outputs: { temperatures: { unit: 'K', width, doc: "The cells' temperatures." } },
  }) as const;

export const packIsothermal = defineBlock({
  type: 'pack-thermal/isothermal',
  family: 'pack',
  doc: 'Cells that their own heat does not warm. They follow `ambient` where that is wired.',
  params: { count, initial: LUMPED_PARAMS.initial },
  ports: ({ count }) => portsFor(count),
  continuous: ({ params, inputs }) => ({ temperatures: inputs.ambient ?? params.initial }),
});

export const packCooling = defineBlock({
  type: 'pack-thermal/lumped',
  family: 'pack',
  doc: `Cells with one temperature each, cooled through their surfaces and touching their neighbours.

They stand in a grid, row after row. The heat capacity and the cooled surface are those of one cell.`,
  equations: [
    String.raw`C\frac{dT_i}{dt} = Q_i - h A\,(T_i - T_\mathrm{amb}) + G \sum_{j\ \mathrm{beside}\ i} (T_j - T_i)`,
  ],
  params: {
    count,
    rowLength: param.integer({ min: 1, default: 1, doc: 'How many cells are in a row.' }),
    conductance: param.number({ unit: 'W/K', min: 0, default: 0, doc: 'Between a cell and each neighbour.' }),
    ...LUMPED_PARAMS,
  },
  ports: ({ count }) => portsFor(count),
  continuous({ params, inputs, system }) {
    const { count, rowLength } = params;
    const temperatures = temperatureState(system, broadcast(params.initial, count));
    const gained: Signal = temperatures.flatMap((own, i) => {
      const column = i % rowLength;
      const beside = [column > 0 ? i - 1 : -1, column < rowLength - 1 ? i + 1 : -1, i - rowLength, i + rowLength];
      return sum(math`${beside.flatMap((j) => temperatures[j] ?? [])} - ${own}`);
    });
    const cooling = math`${params.heatTransferCoefficient} * ${params.coolingArea} * (${temperatures} - ${inputs.ambient ?? params.ambient})`;
    system.derivative(
      temperatures,
      math`(${inputs.heat} - ${cooling} + ${params.conductance} * ${gained}) / ${params.heatCapacity}`,
    );
    return { temperatures };
  },
});
