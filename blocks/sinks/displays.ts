import { defineBlock } from '../../core/index.ts';
import { declarationsParam } from '../equations/declarations.ts';

export const scope = defineBlock({
  type: 'scope',
  family: 'sinks',
  doc: 'Records its inputs, and plots them against time.',
  params: { inputs: declarationsParam('A name for each input.', ['unit', 'doc'], ['in']) },
  recordsInputs: true,
  ports: ({ inputs }) => ({
    inputs: Object.fromEntries(
      inputs.map(({ name, unit, doc = 'A signal to record.' }) => [name, { doc, unit, width: 'any' as const }]),
    ),
  }),
  continuous: () => ({}),
});

export const xy = defineBlock({
  type: 'xy',
  family: 'sinks',
  doc: 'Records two signals, to plot one against the other.',
  recordsInputs: true,
  ports: () => ({
    inputs: { x: { doc: 'Along the horizontal axis.' }, y: { doc: 'Along the vertical axis.', width: 'any' } },
  }),
  continuous: () => ({}),
});
