import { defineBlock, differences, math, param } from '../../core/index.ts';
import { area, conductivityOf, currentInput, electrode, nx, REACTION_DOC, thicknessOf } from './properties.ts';

export const solidCharge = defineBlock({
  type: 'solid-charge',
  family: 'electrochemistry',
  doc: `The charge balance of one electrode's solid, which gives its potential.

The negative collector is at 0 V, and the cell current passes through the positive one. No electrons cross into the
separator. Profiles run from the negative side to the positive side.`,
  equations: [
    String.raw`\frac{\partial i_s}{\partial x} = -J`,
    String.raw`i_s = -\sigma\frac{\partial\phi_s}{\partial x}`,
  ],
  params: {
    electrode,
    nx,
    conductivity: conductivityOf('{electrode}'),
    thickness: thicknessOf('{electrode}'),
    area,
    guess: param.number({
      unit: 'V',
      default: 3.7,
      doc: "Where the search for the positive electrode's first potential starts.",
    }),
  },
  ports: ({ electrode, nx }) => ({
    inputs: {
      reaction: { unit: 'A/m3', width: nx, doc: REACTION_DOC },
      ...(electrode === 'positive' && { current: currentInput }),
    },
    outputs: {
      potential: { unit: 'V', width: nx, doc: 'In every mesh cell.' },
      collector: { unit: 'V', doc: "The potential of the electrode's current collector." },
    },
  }),
  continuous({ params, inputs, system }) {
    const { nx } = params;
    const width = math`${params.thickness} / ${nx}`;
    const conductance = math`${params.conductivity} / ${width}`;
    const potential = system.unknown('potential', { width: nx, unit: 'V', guess: inputs.current ? params.guess : 0 });
    const inner = math`-${conductance} * ${differences(potential)}`;
    const balance = (currents: typeof inner): void =>
      system.constrain(math`${differences(currents)} + ${width} * ${inputs.reaction}`);

    if (!inputs.current) {
      balance([...math`(-2 * ${conductance}) * ${potential[0]}`, ...inner, 0]);
      return { potential, collector: 0 };
    }
    const density = math`${inputs.current} * (1 / ${params.area})`;
    balance([0, ...inner, ...density]);
    return { potential, collector: math`${potential[nx - 1]} - ${density} * (0.5 / ${conductance})` };
  },
});
