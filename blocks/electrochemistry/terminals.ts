import { defineBlock, math, param } from '../../core/index.ts';
import { currentInput } from './properties.ts';

const RESTED_DOC = "That electrode's potential after a long rest; `negative` or `positive` while it is unwired.";

export const terminals = defineBlock({
  type: 'terminals',
  family: 'electrochemistry',
  doc: `The voltage between a cell's terminals, with its contact resistance and its voltage limits.

The run ends on a named limit when the current drives the voltage past a cut-off by more than the margin. The margin
leaves room for a cycler or a controller to act at the cut-off itself.`,
  equations: [String.raw`V = \phi_p - \phi_n - R_c I`],
  params: {
    contactResistance: param.number({
      unit: 'Ohm',
      min: 0,
      default: 'cell.contactResistance',
      doc: 'Of the tabs and collectors, in series with the cell.',
    }),
    minVoltage: param.number({ unit: 'V', default: 'cell.minVoltage', doc: 'The lower cut-off.' }),
    maxVoltage: param.number({ unit: 'V', default: 'cell.maxVoltage', doc: 'The upper cut-off.' }),
    margin: param.number({ unit: 'V', min: 0, default: 0.25, doc: 'How far past a cut-off the run goes on.' }),
  },
  ports: () => ({
    inputs: {
      current: currentInput,
      positive: { unit: 'V', doc: "The positive electrode's potential." },
      negative: { unit: 'V', optional: true, doc: "The negative electrode's potential; 0 V while it is unwired." },
      positiveRested: { unit: 'V', optional: true, doc: RESTED_DOC },
      negativeRested: { unit: 'V', optional: true, doc: RESTED_DOC },
    },
    outputs: {
      voltage: { unit: 'V', doc: 'The terminal voltage.' },
      openCircuitVoltage: { unit: 'V', doc: 'The voltage after a long rest.' },
    },
  }),
  continuous({ params, inputs, system }) {
    const { current, positive, negative = 0 } = inputs;
    const voltage = math`${positive} - ${negative} - ${params.contactResistance} * ${current}`;
    system.whenever(math`${voltage} < ${params.minVoltage} - ${params.margin} && ${current} > 0`, {
      stop: 'minimum voltage',
      isLimit: true,
    });
    system.whenever(math`${voltage} > ${params.maxVoltage} + ${params.margin} && ${current} < 0`, {
      stop: 'maximum voltage',
      isLimit: true,
    });
    const openCircuitVoltage = math`${inputs.positiveRested ?? positive} - ${inputs.negativeRested ?? negative}`;
    return { voltage, openCircuitVoltage };
  },
});
