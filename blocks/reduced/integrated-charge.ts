import {
  broadcast,
  defineBlock,
  differences,
  InputError,
  math,
  mean,
  midpoints,
  param,
  type Signal,
} from '../../core/index.ts';
import {
  aboveEmpty,
  conductionParams,
  diffusionVoltage,
  electrolyteParams,
  PROFILE_DOC,
  reactionInputs,
  transport,
} from '../electrochemistry/electrolyte.ts';
import { atFirstFace, atLastFace, runningSum, sandwichMesh } from '../electrochemistry/mesh.ts';
import { area, conductivityOf, currentInput, temperatureInput } from '../electrochemistry/properties.ts';

const INTERFACE_DOC = 'Solid less electrolyte potential in that electrode: one value, or one for each mesh cell.';

export const integratedCharge = defineBlock({
  type: 'integrated-charge',
  family: 'electrochemistry',
  doc: `The potentials of solid and electrolyte, by integrating Ohm's law across the cell under known reactions.

It has no unknowns. Where the reactions are approximate, the potentials can agree with the kinetics at only one place
in each electrode, which \`anchor\` chooses.`,
  equations: [
    String.raw`i_e = \int_0^x J\,dx, \quad \frac{\partial\phi_s}{\partial x} = \frac{i_e - I/A}{\sigma}`,
    String.raw`\frac{\partial\phi_e}{\partial x} = \frac{2RT}{F}(1 - t_+)\,\chi\frac{\partial\ln c}{\partial x} - \frac{i_e}{B\,\kappa(c, T)}`,
  ],
  params: {
    anchor: param.choice({
      options: ['mean', 'collectors'],
      default: 'mean',
      doc: 'Where the potentials agree with the kinetics: on average over each electrode, or at its collector.',
    }),
    ...conductionParams,
    ...electrolyteParams,
    negativeConductivity: conductivityOf('negative'),
    positiveConductivity: conductivityOf('positive'),
    area,
  },
  ports: ({ nx }) => ({
    inputs: {
      current: currentInput,
      ...reactionInputs(nx),
      negative: { unit: 'V', width: nx, broadcast: true, doc: INTERFACE_DOC },
      positive: { unit: 'V', width: nx, broadcast: true, doc: INTERFACE_DOC },
      concentration: { unit: 'mol/m3', width: 'any', doc: `${PROFILE_DOC} The separator may have any number of them.` },
      temperature: temperatureInput,
    },
    outputs: {
      collector: { unit: 'V', doc: 'The potential of the positive collector; the negative one is at 0 V.' },
      anodePotential: { unit: 'V', doc: 'Solid less electrolyte potential, where the negative meets the separator.' },
      electrolytePotential: { unit: 'V', width: (widths) => widths.concentration, doc: PROFILE_DOC },
      solidPotential: { unit: 'V', width: 2 * nx, doc: 'Across the negative electrode, and then the positive one.' },
    },
  }),
  continuous({ params, inputs }) {
    const { nx } = params;
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const nxSeparator = inputs.concentration.length - 2 * nx;
    if (nxSeparator < 1) {
      throw new InputError({
        port: 'concentration',
        message: `It needs a value for each of at least ${2 * nx + 1} mesh cells.`,
      });
    }
    const mesh = sandwichMesh({ ...params, nxSeparator });
    const density = math`${inputs.current} * (1 / ${params.area})`;

    // The ionic current through each electrode's inner faces, counted from its own collector.
    const widths = mesh.split(mesh.widths);
    const inner = (parts: Signal): Signal => runningSum(parts).slice(1, -1);
    const negativeIonic = inner(math`${widths.negative} * ${inputs.negativeReaction}`);
    const positiveIonic = inner(math`-${widths.positive} * ${inputs.positiveReaction}`.toReversed()).toReversed();
    const ionic = [...negativeIonic, ...broadcast(density, nxSeparator + 1), ...positiveIonic];

    const atFaces = midpoints(inputs.concentration);
    const conductivity = transport(params, params.conductivity, atFaces, temperature);
    const logSteps = differences(math`log(${aboveEmpty(params, inputs.concentration)})`);
    const ohmic = math`${ionic} / ((${mesh.openings} * ${conductivity.factor}) * ${conductivity.value})`;
    const rise = runningSum(math`${diffusionVoltage(params, atFaces, temperature)} * ${logSteps} - ${ohmic}`);
    const electrolyte = mesh.split(rise);

    // The fall of each solid's potential from its collector inwards, in a discharge of the negative.
    const fall = (currents: Signal, width: Signal, solid: Signal): Signal => {
      const resistance = math`${width[0]} / ${solid}`;
      const steps = currents.flatMap((current) => math`(${density} - ${current}) * ${resistance}`);
      return runningSum([...math`0.5 * ${density} * ${resistance}`, ...steps]).slice(1);
    };
    const negativeSolid = math`-${fall(negativeIonic, widths.negative, params.negativeConductivity)}`;
    const positiveSolid = fall(positiveIonic.toReversed(), widths.positive, params.positiveConductivity).toReversed();

    const meanLevel = mean(math`${negativeSolid} - ${inputs.negative} - ${electrolyte.negative}`);
    const isMean = params.anchor === 'mean';
    const level = isMean ? meanLevel : math`-${atFirstFace(inputs.negative)}`;
    const collector = isMean
      ? math`${level} + ${mean(math`${electrolyte.positive} + ${inputs.positive} - ${positiveSolid}`)}`
      : math`${level} + ${rise[rise.length - 1]} + ${atLastFace(inputs.positive)}`;
    return {
      collector,
      // An anchor at the collector would leave the whole error of the reactions at the separator.
      anodePotential: math`${atLastFace(math`${negativeSolid} - ${electrolyte.negative}`)} - ${meanLevel}`,
      electrolytePotential: math`${level} + ${rise}`,
      solidPotential: [...negativeSolid, ...math`${collector} + ${positiveSolid}`],
    };
  },
});
