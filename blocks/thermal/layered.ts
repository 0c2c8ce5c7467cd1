import {
  broadcast,
  defineBlock,
  differences,
  dot,
  math,
  midpoints,
  param,
  type Signal,
  sum,
} from '../../core/index.ts';
import { PROFILE_DOC } from '../electrochemistry/electrolyte.ts';
import { area, nx, nxSeparator, thicknessOf } from '../electrochemistry/properties.ts';
import { temperatureParam, temperatureState } from './temperature.ts';

const LAYERS = 'One value, or one each for the negative electrode, the separator and the positive electrode.';
const SANDWICH = '(cell.area * (cell.negative.thickness + cell.separator.thickness + cell.positive.thickness))';

/** A usual heat per volume, in W/m3. */
const HEAT_SCALE = 1e5;

export const layerParams = {
  nx,
  nxSeparator,
  negativeThickness: thicknessOf('negative'),
  separatorThickness: thicknessOf('separator'),
  positiveThickness: thicknessOf('positive'),
  area,
};

export const layered = defineBlock({
  type: 'thermal/layered',
  family: 'thermal',
  doc: `A cell whose temperature varies through the thickness of its electrodes and separator, cooled at both faces.

By default the layers share the whole cell's heat capacity and cooling, so that their mean follows \`thermal/lumped\`.
The cell's properties follow that mean.`,
  equations: [
    String.raw`\rho c_p\frac{\partial T}{\partial t} = \frac{\partial}{\partial x}\left(\lambda\frac{\partial T}{\partial x}\right) + q`,
    String.raw`-\lambda\frac{\partial T}{\partial n} = h\,(T - T_\mathrm{amb})`,
  ],
  params: {
    initial: temperatureParam('cell.initialTemperature', 'The temperature at the start.'),
    ambient: temperatureParam('cell.ambientTemperature', "The surroundings' temperature while the port is unwired."),
    heatCapacity: param.vector({
      unit: 'J/(m3 K)',
      positive: true,
      default: `cell.heatCapacity / ${SANDWICH}`,
      doc: `Per volume. ${LAYERS}`,
    }),
    conductivity: param.vector({ unit: 'W/(m K)', positive: true, default: 1, doc: `Across the layers. ${LAYERS}` }),
    heatTransferCoefficient: param.number({
      unit: 'W/(m2 K)',
      min: 0,
      default: 'cell.heatTransferCoefficient * cell.coolingArea / (2 * cell.area)',
      doc: 'At each face, per area of electrode.',
    }),
    ...layerParams,
  },
  ports({ nx, nxSeparator = nx }) {
    const width = 2 * nx + nxSeparator;
    return {
      inputs: {
        heat: { unit: 'W', doc: 'All the heat that the cell makes.' },
        ambient: { unit: 'K', optional: true, doc: "The surroundings' temperature." },
        sources: {
          unit: 'W/m3',
          width,
          optional: true,
          doc: 'Where the heat arises. Whatever this leaves out is spread evenly.',
        },
      },
      outputs: {
        temperature: { unit: 'K', doc: 'The mean temperature.' },
        profile: { unit: 'K', width, doc: PROFILE_DOC },
      },
    };
  },
  continuous({ params, inputs, system }) {
    const { nx, nxSeparator = nx, heatTransferCoefficient: h } = params;
    const counts = [nx, nxSeparator, nx];
    const byCell = (layers: Signal): Signal => broadcast(layers, 3).flatMap((value, i) => broadcast(value, counts[i]));
    const widths = byCell(
      math`${[...params.negativeThickness, ...params.separatorThickness, ...params.positiveThickness]} / ${counts}`,
    );
    const resistances = math`${widths} / ${byCell(params.conductivity)}`;
    const profile = temperatureState(system, broadcast(params.initial, widths.length));
    const { ambient = params.ambient, sources = [0] } = inputs;

    // Each of these two depends on every mesh cell and acts on every one. As unknowns they keep the Jacobian sparse.
    const temperature = system.unknown('mean', { unit: 'K', guess: params.initial, scale: 10 });
    system.constrain(math`${dot(math`${widths} / ${sum(widths)}`, profile)} - ${temperature}`);
    const even = system.unknown('even', { unit: 'W/m3', guess: 0, scale: HEAT_SCALE });
    system.constrain(math`(${inputs.heat} / ${params.area} - ${dot(widths, sources)}) / ${sum(widths)} - ${even}`);

    const cooling = (i: number): Signal =>
      math`(${h} / (1 + ${h} * ${resistances[i]} / 2)) * (${profile[i]} - ${ambient})`;
    const inner = math`${differences(profile)} * (1 / ${midpoints(resistances)})`;
    const inflows = differences([...cooling(0), ...inner, ...math`-${cooling(widths.length - 1)}`]);
    system.derivative(profile, math`(${inflows} / ${widths} + ${sources} + ${even}) / ${byCell(params.heatCapacity)}`);
    return { temperature, profile };
  },
});
