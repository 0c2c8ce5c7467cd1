import { broadcast, defineBlock, differences, math, midpoints, type Signal, sum } from '../../core/index.ts';
import { PROFILE_DOC } from '../electrochemistry/electrolyte.ts';
import { currentInput } from '../electrochemistry/properties.ts';
import { layerParams } from './layered.ts';

export const heatProfile = defineBlock({
  type: 'heat-profile',
  family: 'thermal',
  doc: `Where in a porous-electrode cell the ohmic, reaction and reversible heat arise.

Each mesh cell gets half the ohmic heat of its two faces. All of a reaction counts at the potential \`Ocp\`.`,
  equations: [
    String.raw`q = -i_s\frac{\partial\phi_s}{\partial x} - i_e\frac{\partial\phi_e}{\partial x} ` +
      String.raw`+ J\left(\phi_s - \phi_e - U + T\frac{\partial U}{\partial T}\right)`,
  ],
  params: layerParams,
  ports({ nx, nxSeparator = nx }) {
    const width = 2 * nx + nxSeparator;
    const reaction = { unit: 'A/m3', width: nx, doc: 'All the current into the electrolyte, per volume.' } as const;
    const potential = { unit: 'V', width: nx, doc: 'Solid less electrolyte potential.' } as const;
    const ocp = { unit: 'V', width: nx, doc: 'The open-circuit potential at the surface.' } as const;
    const entropic = {
      unit: 'V/K',
      width: nx,
      optional: true,
      doc: 'Its slope with temperature; 0 if unwired.',
    } as const;
    return {
      inputs: {
        current: currentInput,
        temperature: { unit: 'K', doc: "The cell's temperature." },
        electrolytePotential: { unit: 'V', width, doc: PROFILE_DOC },
        negativeReaction: reaction,
        negativePotential: potential,
        negativeOcp: ocp,
        negativeEntropic: entropic,
        positiveReaction: reaction,
        positivePotential: potential,
        positiveOcp: ocp,
        positiveEntropic: entropic,
      },
      outputs: {
        sources: { unit: 'W/m3', width, doc: `All three together. ${PROFILE_DOC}` },
        ohmic: { unit: 'W/m3', width, doc: 'The ohmic heat alone.' },
      },
    };
  },
  continuous({ params, inputs }) {
    const { nx, nxSeparator = nx } = params;
    const join = (negative: Signal, separator: Signal, positive: Signal): Signal => [
      ...broadcast(negative, nx),
      ...broadcast(separator, nxSeparator),
      ...broadcast(positive, nx),
    ];
    const widths = math`${join(params.negativeThickness, params.separatorThickness, params.positiveThickness)} / ${join([nx], [nxSeparator], [nx])}`;
    const density = math`${inputs.current} * (1 / ${params.area})`;

    // What the electrolyte does not carry takes the solid's path, whose fall differs by that of the potential between them.
    const solidPart = (side: 'negative' | 'positive'): Signal => {
      const gained = math`${inputs[`${side}Reaction`]} * (${params[`${side}Thickness`]} / ${nx})`;
      const fromStart = gained.slice(1).flatMap((_, i) => sum(gained.slice(0, i + 1)));
      const solid = side === 'negative' ? math`${density} - ${fromStart}` : math`-${fromStart}`;
      return math`-${solid} * ${differences(inputs[`${side}Potential`])}`;
    };
    const solidParts = [...solidPart('negative'), ...broadcast(0, nxSeparator + 1), ...solidPart('positive')];
    const atFaces = math`${solidParts} - ${density} * ${differences(inputs.electrolytePotential)}`;
    const ohmic = math`${midpoints([0, ...atFaces, 0])} / ${widths}`;

    const ofReaction = (side: 'negative' | 'positive'): Signal => {
      const overpotential = math`${inputs[`${side}Potential`]} - ${inputs[`${side}Ocp`]}`;
      const reversible = math`${inputs.temperature} * ${inputs[`${side}Entropic`] ?? 0}`;
      return math`${inputs[`${side}Reaction`]} * (${overpotential} + ${reversible})`;
    };
    return { sources: math`${ohmic} + ${join(ofReaction('negative'), [0], ofReaction('positive'))}`, ohmic };
  },
});
