import { broadcast, defineBlock, math, param, type Signal, sum } from '../../core/index.ts';

const groupsOf = (signal: Signal, size: number): Signal[] =>
  Array.from({ length: signal.length / size }, (_, group) => signal.slice(group * size, (group + 1) * size));

/** Each element's sum with all that follow it: the current in the busbar on its way to that cell. */
function onward(currents: Signal): Signal {
  const sums = [...currents];
  for (let i = sums.length - 2; i >= 0; i--) [sums[i]] = math`${sums[i]} + ${sums[i + 1]}`;
  return sums;
}

export const packCircuit = defineBlock({
  type: 'pack-circuit',
  family: 'pack',
  doc: `Kirchhoff's laws for groups of parallel cells in series.

Vectors run through the first group's cells, then the second's. A group's busbar is a ladder, with its terminals \
beside the first cell. A cell of relative capacity k is k times as large as the model that stands for it, so that \
model is given 1/k of its current.`,
  equations: [
    String.raw`\sum_j I_j = I + I_\mathrm{bleed}`,
    String.raw`V_j - R_j I_j = V_{j+1} - R_{j+1} I_{j+1} - R_\mathrm{bus} \sum_{m > j} I_m`,
  ],
  params: {
    series: param.integer({ min: 1, default: 1, doc: 'How many groups are in series.' }),
    parallel: param.integer({ min: 1, default: 1, doc: 'How many cells are in each group.' }),
    capacities: param.vector({ unit: '1', positive: true, default: 1, doc: "Each cell's size against its model's." }),
    contactResistances: param.vector({ unit: 'Ohm', min: 0, default: 0, doc: 'In series with each cell.' }),
    busbarResistance: param.number({
      unit: 'Ohm',
      min: 0,
      default: 0,
      doc: 'Between neighbours in a group, both rails together.',
    }),
    linkResistance: param.number({ unit: 'Ohm', min: 0, default: 0, doc: 'Between one group and the next.' }),
  },
  ports: ({ series, parallel }) => ({
    inputs: {
      current: { unit: 'A', doc: "The pack's current. Positive discharges." },
      bleed: { unit: 'A', width: series, broadcast: true, optional: true, doc: 'Drawn from each group besides.' },
      voltages: { unit: 'V', width: series * parallel, doc: "The cells' voltages." },
    },
    outputs: {
      voltage: { unit: 'V', doc: "The pack's voltage." },
      groupVoltages: { unit: 'V', width: series, doc: "At each group's terminals." },
      cellCurrents: { unit: 'A', width: series * parallel, doc: 'Through each cell.' },
      modelCurrents: { unit: 'A', width: series * parallel, doc: "For the cells' models." },
      capacities: { unit: '1', width: series * parallel, doc: 'The parameter, for whatever weighs the cells.' },
    },
  }),
  continuous({ params, inputs, system }) {
    const { series, parallel } = params;
    const totals = broadcast(math`${inputs.current} + ${inputs.bleed ?? 0}`, series);
    const guess = totals.flatMap((total) => broadcast(math`${total} / ${parallel}`, parallel));
    const cellCurrents = parallel > 1 ? system.unknown('currents', { guess, unit: 'A' }) : totals;
    const tabs = groupsOf(math`${inputs.voltages} - ${params.contactResistances} * ${cellCurrents}`, parallel);
    for (const [group, currents] of parallel > 1 ? groupsOf(cellCurrents, parallel).entries() : []) {
      const [entering, ...busbar] = onward(currents);
      system.constrain(math`${entering} - ${totals[group]}`);
      system.constrain(
        math`${tabs[group].slice(1)} - ${params.busbarResistance} * ${busbar} - ${tabs[group].slice(0, -1)}`,
      );
    }
    const groupVoltages = tabs.map(([first]) => first);
    return {
      voltage: math`${sum(groupVoltages)} - ${series - 1} * ${params.linkResistance} * ${inputs.current}`,
      groupVoltages,
      cellCurrents,
      capacities: params.capacities,
      modelCurrents: math`${cellCurrents} / ${params.capacities}`,
    };
  },
});
