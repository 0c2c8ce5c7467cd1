import { defineBlock } from '../../../core/index.ts';
import { compileDiagram } from '../../support/simulate.ts';

/** Parameters as a sampled block gets them, so that a test can build an observer's parts and drive them by hand. */
export function numericParams(declared, params, { cell, subsystems } = {}) {
  let seen: unknown;
  const probe = defineBlock({
    type: 'probe',
    family: 'test',
    doc: 'Keeps its parameters.',
    params: declared,
    ports: () => ({}),
    sampled(context) {
      seen = context.params;
      return { period: 1, output() {} };
    },
  });
  const diagram = { cell, subsystems, blocks: { probe: { type: 'probe', params } }, solver: { stop: 1 } };
  compileDiagram(diagram, { blocks: [probe] }).start();
  return seen;
}

/** `model`, counting its steps in `counter.steps`. */
export const counting = (counter) => (model) =>
  Object.assign(Object.create(model), {
    step(...args) {
      counter.steps++;
      return model.step(...args);
    },
  });
