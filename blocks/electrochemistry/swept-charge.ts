import { defineBlock, differences, math, midpoints, param, type Signal } from '../../core/index.ts';
import {
  aboveEmpty,
  conductionParams,
  diffusionVoltage,
  electrolyteParams,
  PROFILE_DOC,
  reactionInputs,
  transport,
} from './electrolyte.ts';
import { sandwichMesh } from './mesh.ts';
import { area, conductivityOf, currentInput, nxSeparator, temperatureInput } from './properties.ts';

const guess = (side: string) =>
  param.number({
    unit: 'V',
    default: `cell.${side}.ocp(cell.${side}.stoichiometry(cell.initialSoc))`,
    doc: `Where the search for the ${side} electrode's first potential starts.`,
  });

/** A reaction of this size, in A/m3, moves a usual electrode by about 1C. */
const REACTION_SCALE = 1e5;

/** At rest, the balance is measured against this current per area instead of the cell's. */
const LEAST_DENSITY = 0.1;

export const sweptCharge = defineBlock({
  type: 'swept-charge',
  family: 'electrochemistry',
  doc: `The DFN's charge balances, written so that shooting can solve them (Wickramanayake et al. 2024).

From the potential next to a collector, each mesh cell's reaction gives the next one's potential. The last constraint
of each electrode is the error of its mean reaction, as a share of the current. It takes the place of both
\`solid-charge\` blocks and of \`electrolyte-charge\`, and Newton's method solves it too. Feed the particles and the
electrolyte from its reaction outputs, which a staggered solver holds through each step.`,
  equations: [
    String.raw`\frac{\partial i_e}{\partial x} = J, \quad i_s + i_e = \frac{I}{A}`,
    String.raw`\frac{\partial(\phi_s - \phi_e)}{\partial x} = -\frac{i_s}{\sigma} + \frac{i_e}{B\kappa} ` +
      String.raw`- \frac{2RT}{F}(1 - t_+)\,\chi\frac{\partial\ln c}{\partial x}`,
  ],
  params: {
    ...conductionParams,
    ...electrolyteParams,
    nxSeparator,
    negativeConductivity: conductivityOf('negative'),
    positiveConductivity: conductivityOf('positive'),
    area,
    negativeGuess: guess('negative'),
    positiveGuess: guess('positive'),
  },
  ports({ nx, nxSeparator = nx }) {
    const difference = {
      unit: 'V',
      width: nx,
      doc: 'Solid less electrolyte potential across that electrode.',
    } as const;
    const reaction = { unit: 'A/m3', width: nx, doc: 'The input of that name, as an unknown.' } as const;
    const width = 2 * nx + nxSeparator;
    return {
      inputs: {
        current: currentInput,
        ...reactionInputs(nx),
        concentration: { unit: 'mol/m3', width, broadcast: true, doc: PROFILE_DOC },
        temperature: temperatureInput,
      },
      outputs: {
        negative: difference,
        positive: difference,
        negativeReaction: reaction,
        positiveReaction: reaction,
        collector: { unit: 'V', doc: 'The potential of the positive collector; the negative one is at 0 V.' },
        electrolytePotential: { unit: 'V', width, doc: PROFILE_DOC },
      },
    };
  },
  continuous({ params, inputs, system }) {
    const { nx } = params;
    const temperature = inputs.temperature ?? params.referenceTemperature;
    const mesh = sandwichMesh(params);
    const density = math`${inputs.current} * (1 / ${params.area})`;
    const atFaces = midpoints(inputs.concentration);
    const conductivity = transport(params, params.conductivity, atFaces, temperature);
    const resistances = math`1 / ((${mesh.openings} * ${conductivity.factor}) * ${conductivity.value})`;
    const logSteps = differences(math`log(${aboveEmpty(params, inputs.concentration)})`);
    const diffusionSteps = math`${diffusionVoltage(params, atFaces, temperature)} * ${logSteps}`;

    const sweep = (side: 'negative' | 'positive') => {
      const isNegative = side === 'negative';
      const inner = (faces: Signal): Signal =>
        isNegative ? faces.slice(0, nx - 1) : faces.slice(faces.length - nx + 1);
      const width = math`${params[`${side}Thickness`]} / ${nx}`;
      const solid = math`${width} / ${params[`${side}Conductivity`]}`;
      // The search starts from a vector's first unknown. No ionic current flows at a collector, so errors grow least from there.
      const fromCollector = system.unknown(`${side}Potential`, { width: nx, unit: 'V', guess: params[`${side}Guess`] });
      const potential = isNegative ? fromCollector : fromCollector.toReversed();
      const reaction = system.unknown(`${side}Reaction`, { width: nx, unit: 'A/m3', guess: 0, scale: REACTION_SCALE });
      const ionic = math`(${differences(potential)} + ${solid} * ${density} + ${inner(diffusionSteps)}) / (${solid} + ${inner(resistances)})`;
      const faces = isNegative ? [0, ...ionic, ...density] : [...density, ...ionic, 0];
      system.constrain(math`${inputs[`${side}Reaction`]} - ${reaction}`);
      // With the last cell's own reaction, this balance is the only constraint that can close the loop.
      const last = isNegative ? nx - 1 : 0;
      const sources = reaction.with(last, inputs[`${side}Reaction`][last]);
      system.constrain(math`(${differences(faces)} - ${width} * ${sources}) / max(abs(${density}), ${LEAST_DENSITY})`);
      return { potential, reaction, ionic, halfCellDrop: math`0.5 * ${solid} * ${density}` };
    };
    const [negative, positive] = [sweep('negative'), sweep('positive')];

    const across = Array.from({ length: resistances.length - 2 * (nx - 1) }, () => density[0]);
    const steps = math`${diffusionSteps} - ${resistances} * ${[...negative.ionic, ...across, ...positive.ionic]}`;
    const first = math`-${negative.halfCellDrop} - ${negative.potential[0]}`;
    const electrolytePotential = system.unknown('electrolytePotential', {
      width: steps.length + 1,
      unit: 'V',
      guess: math`-${params.negativeGuess}`,
    });
    system.constrain(math`${differences([0, ...electrolytePotential])} - ${[...first, ...steps]}`);
    return {
      negative: negative.potential,
      positive: positive.potential,
      negativeReaction: negative.reaction,
      positiveReaction: positive.reaction,
      collector: math`${electrolytePotential[steps.length]} + ${positive.potential[nx - 1]} - ${positive.halfCellDrop}`,
      electrolytePotential,
    };
  },
});
