import { createRandom, defineBlock, param } from '../../core/index.ts';
import { clockOf, elementOf, SAMPLING, seedParam } from '../shared/params.ts';
import { unitOf, unitParam, widthOf } from '../shared/ports.ts';

export const noise = defineBlock({
  type: 'noise',
  family: 'sources',
  doc: 'Seeded random numbers, each held for one sample.',
  params: {
    deviation: param.vector({ doc: 'The standard deviation.', default: 1, min: 0 }),
    mean: param.vector({ doc: 'The mean.', default: 0 }),
    distribution: param.choice({
      doc: 'Uniform numbers lie within 1.73 deviations of the mean.',
      options: ['normal', 'uniform'],
      default: 'normal',
    }),
    ...SAMPLING,
    seed: seedParam,
    unit: unitParam(),
  },
  ports: ({ deviation, mean, unit }, units) => ({
    outputs: {
      out: { doc: 'The noise.', unit: unit ?? unitOf(units, 'deviation', 'mean'), width: widthOf(deviation, mean) },
    },
  }),
  sampled({ params, path }) {
    const random = createRandom(params.seed, path);
    const draw = params.distribution === 'normal' ? random.normal : () => Math.sqrt(12) * (random.uniform() - 0.5);
    return {
      ...clockOf(params),
      state: { random: random.state },
      start({ outputs: { out } }) {
        for (let i = 0; i < out.length; i++) out[i] = elementOf(params.mean, i);
      },
      output({ outputs: { out } }) {
        for (let i = 0; i < out.length; i++)
          out[i] = elementOf(params.mean, i) + elementOf(params.deviation, i) * draw();
      },
    };
  },
});
