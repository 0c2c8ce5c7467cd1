import { defineBlock, param } from '../../core/index.ts';
import { unitParam } from '../shared/ports.ts';

export const constant = defineBlock({
  type: 'constant',
  family: 'sources',
  doc: 'A constant number or vector, in the unit that it is written in.',
  params: { value: param.vector({ doc: 'Such as 2, "25 degC" or [1, 2, 3].', default: 1 }), unit: unitParam() },
  ports: ({ value, unit }, units) => ({
    outputs: { out: { doc: 'The value.', unit: unit ?? units.value, width: value.length } },
  }),
  continuous: ({ params }) => ({ out: params.value }),
});
