import { defineBlock, dot, type InputPort, math, mean, param, type Signal, sum } from '../../core/index.ts';
import { area, electrode, REACTION_DOC, thicknessOf } from './properties.ts';

const capacityOf = (material: '' | '2' | '3') =>
  param.number({
    unit: 'C',
    min: 0,
    optional: true,
    default: `cell.{electrode}${material}.capacity`,
    doc: `The charge of material ${material || 1} between its stoichiometry limits.`,
  });

const STATE_PORTS = {
  soc: { unit: '1', doc: "That material's state of charge." },
  rested: { unit: 'V', doc: 'Its potential at its mean stoichiometry.' },
} as const;

const FURTHER_PORTS = {
  ...STATE_PORTS,
  reaction: { unit: 'A/m3', width: 'shared', doc: REACTION_DOC },
  ocp: { unit: 'V', width: 'shared', doc: 'Its equilibrium potential at the surface.' },
  entropic: { unit: 'V/K', width: 'shared', doc: "That potential's slope with temperature." },
  mixing: { unit: 'W', doc: 'Its heat of mixing.' },
} as const;

const FURTHER = ['2', '3'] as const;

const furtherInputs = Object.fromEntries<InputPort>(
  FURTHER.flatMap((n) => Object.entries(FURTHER_PORTS).map(([name, port]) => [name + n, { ...port, optional: true }])),
) as Record<`${keyof typeof FURTHER_PORTS}${(typeof FURTHER)[number]}`, InputPort & { optional: true }>;

export const blendTotals = defineBlock({
  type: 'blend-totals',
  family: 'electrochemistry',
  doc: `Adds up the materials of a blended electrode, which react in parallel at one potential.

The reaction and the heat are those of the second and third materials, for the first one's kinetics and for
\`heat-sources\`. The state of charge and the rested potential are means over all, weighted by capacity.`,
  params: {
    electrode,
    capacity: capacityOf(''),
    capacity2: capacityOf('2'),
    capacity3: capacityOf('3'),
    thickness: thicknessOf('{electrode}'),
    area,
  },
  ports: () => ({
    inputs: {
      potential: { unit: 'V', width: 'shared', doc: 'Solid less electrolyte potential.' },
      temperature: { unit: 'K', doc: "The cell's temperature." },
      ...STATE_PORTS,
      ...furtherInputs,
    },
    outputs: {
      reaction: { unit: 'A/m3', width: 'shared', doc: 'Of the further materials together.' },
      heat: { unit: 'W', width: 3, doc: 'Their reaction heat, reversible heat and heat of mixing.' },
      soc: { unit: '1', doc: "The electrode's state of charge." },
      rested: { unit: 'V', doc: 'About where a long rest would leave the electrode.' },
    },
  }),
  continuous({ params, inputs }) {
    const further = FURTHER.filter((n) => inputs[`reaction${n}`]);
    const at = (name: keyof typeof FURTHER_PORTS, n: (typeof FURTHER)[number]): Signal => inputs[`${name}${n}`] ?? [0];
    const added = (term: (n: (typeof FURTHER)[number]) => Signal): Signal =>
      further.map(term).reduce((total, next) => math`${total} + ${next}`, [0]);
    const overVolume = (density: Signal): Signal => math`(${params.area} * ${params.thickness}) * ${mean(density)}`;
    const capacities = [params.capacity, ...further.map((n) => params[`capacity${n}`])].flatMap(
      (capacity) => capacity ?? 1,
    );
    const weighted = (name: keyof typeof STATE_PORTS): Signal =>
      dot(math`${capacities} / ${sum(capacities)}`, [...inputs[name], ...further.flatMap((n) => at(name, n))]);
    return {
      reaction: added((n) => at('reaction', n)),
      heat: [
        ...overVolume(added((n) => math`${at('reaction', n)} * (${inputs.potential} - ${at('ocp', n)})`)),
        ...overVolume(added((n) => math`${at('reaction', n)} * ${at('entropic', n)} * ${inputs.temperature}`)),
        ...added((n) => at('mixing', n)),
      ],
      soc: weighted('soc'),
      rested: weighted('rested'),
    };
  },
});
