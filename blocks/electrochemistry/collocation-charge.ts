import {
  broadcast,
  defineBlock,
  differences,
  type Expr,
  math,
  midpoints,
  multiplyMatrix,
  type Operand,
  param,
  type Signal,
} from '../../core/index.ts';
import { chebyshevPoints } from './chebyshev.ts';
import { aboveEmpty, conductionParams, diffusionVoltage, electrolyteParams, transport } from './electrolyte.ts';
import { gridIntegrals } from './grid.ts';
import { runningSum } from './mesh.ts';
import { area, conductivityOf, currentInput, REACTION_DOC, temperatureInput } from './properties.ts';

const POINTS_DOC = "At each region's Chebyshev points, from the negative collector to the positive one.";
const INTERFACE_DOC = 'Solid less electrolyte potential that the kinetics need for that reaction.';

/** About 1C in a common cell, in A/m3. */
const REACTION_SCALE = 1e5;

export const collocationCharge = defineBlock({
  type: 'collocation-charge',
  family: 'electrochemistry',
  doc: `The charge balances of solid and electrolyte on Chebyshev points, which give the reactions (Bizeray et al. 2015).

The currents and potentials are integrals of the reactions' polynomials, so the only unknowns are the reactions and
two potentials. Wire each reaction through an \`inverse-butler-volmer\` and back, and set the \`grid\` of the particles,
the electrolyte and the heat to \`chebyshev\`.`,
  equations: [
    String.raw`i_e = \int_0^x J\,dx, \quad \frac{\partial\phi_s}{\partial x} = \frac{i_e - I/A}{\sigma}`,
    String.raw`\frac{\partial\phi_e}{\partial x} = \frac{2RT}{F}(1 - t_+)\,\chi\frac{\partial\ln c}{\partial x} - \frac{i_e}{B\,\kappa(c, T)}`,
  ],
  params: {
    ...conductionParams,
    ...electrolyteParams,
    nx: param.integer({ min: 2, max: 41, default: 7, doc: 'Points across each region, with both ends.' }),
    negativeConductivity: conductivityOf('negative'),
    positiveConductivity: conductivityOf('positive'),
    area,
  },
  ports: ({ nx }) => ({
    inputs: {
      current: currentInput,
      negative: { unit: 'V', width: nx, doc: INTERFACE_DOC },
      positive: { unit: 'V', width: nx, doc: INTERFACE_DOC },
      concentration: { unit: 'mol/m3', width: 3 * nx, broadcast: true, doc: POINTS_DOC },
      temperature: temperatureInput,
    },
    outputs: {
      negativeReaction: { unit: 'A/m3', width: nx, doc: REACTION_DOC },
      positiveReaction: { unit: 'A/m3', width: nx, doc: REACTION_DOC },
      collector: { unit: 'V', doc: 'The potential of the positive collector; the negative one is at 0 V.' },
      anodePotential: { unit: 'V', doc: 'Solid less electrolyte potential, where the negative meets the separator.' },
      electrolytePotential: { unit: 'V', width: 3 * nx, doc: POINTS_DOC },
    },
  }),
  continuous({ params, inputs, system }) {
    const { nx } = params;
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const rows = gridIntegrals(
      'chebyshev',
      nx,
      chebyshevPoints(nx - 1)
        .slice(1)
        .map((z) => [0, z]),
    );
    const integral = (length: Operand, values: Signal): Signal => [
      0,
      ...math`${length} * ${multiplyMatrix(rows, values)}`,
    ];
    const last = (values: Signal): Expr => values[values.length - 1];

    const reaction = (name: string): Signal =>
      system.unknown(name, { width: nx, unit: 'A/m3', guess: 0, scale: REACTION_SCALE });
    const [negativeReaction, positiveReaction] = [reaction('negativeReaction'), reaction('positiveReaction')];
    const level = system.unknown('electrolytePotential', { unit: 'V', guess: 0 });
    const collector = system.unknown('collector', { unit: 'V', guess: 0 });

    const density = math`${inputs.current} * (1 / ${params.area})`;
    const negativeIonic = integral(params.negativeThickness, negativeReaction);
    const positiveIonic = math`${density} + ${integral(params.positiveThickness, positiveReaction)}`;
    system.constrain([...math`${last(negativeIonic)} - ${density}`, last(positiveIonic)]);

    const conductivity = transport(params, params.conductivity, inputs.concentration, temperature);
    const ionic = [...negativeIonic, ...broadcast(density, nx), ...positiveIonic];
    const fields = math`${ionic} / (${conductivity.factor} * ${conductivity.value})`;
    const ohmic: Expr[] = [];
    for (const [i, region] of (['negative', 'separator', 'positive'] as const).entries()) {
      const path = math`${params[`${region}Thickness`]} / ${params[`${region}TransportEfficiency`]}`;
      ohmic.push(...math`${ohmic.at(-1) ?? 0} + ${integral(path, fields.slice(i * nx, (i + 1) * nx))}`);
    }
    const logSteps = differences(math`log(${aboveEmpty(params, inputs.concentration)})`);
    const rises = math`${diffusionVoltage(params, midpoints(inputs.concentration), temperature)} * ${logSteps}`;
    const electrolytePotential = math`${level} + ${runningSum(rises)} - ${ohmic}`;

    const solidRise = (side: 'negative' | 'positive', ionicPart: Signal): Signal =>
      integral(math`${params[`${side}Thickness`]} / ${params[`${side}Conductivity`]}`, math`${ionicPart} - ${density}`);
    const positiveRise = solidRise('positive', positiveIonic);
    const negative = math`${solidRise('negative', negativeIonic)} - ${electrolytePotential.slice(0, nx)}`;
    const positive = math`${collector} + ${positiveRise} - ${last(positiveRise)} - ${electrolytePotential.slice(-nx)}`;
    system.constrain([...math`${negative} - ${inputs.negative}`, ...math`${positive} - ${inputs.positive}`]);
    return { negativeReaction, positiveReaction, collector, anodePotential: last(negative), electrolytePotential };
  },
});
