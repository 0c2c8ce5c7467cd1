import { defineBlock, param } from '../../core/index.ts';
import { clockOf, SAMPLING } from '../shared/params.ts';

export const balancer = defineBlock({
  type: 'balancer',
  family: 'pack',
  doc: `Passive balancing: switches a resistor across each group that stands above the lowest.

A resistor goes in when its group is more than \`threshold\` above the lowest, and out when it is within half of \
that. Wire a pack's \`groupVoltages\` to it, and its \`bleed\` back.`,
  equations: ['I_\\mathrm{bleed} = V / R'],
  params: {
    resistance: param.number({ unit: 'Ohm', positive: true, default: 30, doc: 'Of each bleed resistor.' }),
    threshold: param.number({ unit: 'V', min: 0, default: '20 mV', doc: 'How far above the lowest a group may be.' }),
    ...SAMPLING,
  },
  ports: () => ({
    inputs: {
      voltages: { unit: 'V', width: 'shared', read: 'before', doc: "The groups' voltages." },
      enable: { optional: true, read: 'before', doc: 'Balancing goes on only while this is above 0.' },
    },
    outputs: { bleed: { unit: 'A', width: 'shared', doc: 'The current through each resistor.' } },
  }),
  sampled: ({ params }) => ({
    ...clockOf(params),
    output({ inputs: { voltages, enable }, outputs: { bleed } }) {
      let lowest = Infinity;
      for (const voltage of voltages) lowest = Math.min(lowest, voltage);
      for (let i = 0; i < voltages.length; i++) {
        const isHigh = voltages[i] - lowest > (bleed[i] > 0 ? 0.5 : 1) * params.threshold;
        bleed[i] = isHigh && (enable.length === 0 || enable[0] > 0) ? voltages[i] / params.resistance : 0;
      }
    },
  }),
});
