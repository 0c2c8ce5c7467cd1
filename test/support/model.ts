import { defineBlock, param } from '../../core/index.ts';
import { solveDiagram } from './simulate.ts';

/** The `Model` that a block would get, in a diagram with that `cell` and those `params`. */
export function modelOf(reference, request, surroundings = { cell: 'lg-m50' }) {
  let model: unknown;
  const holder = defineBlock({
    type: 'holder',
    family: 'custom',
    doc: 'Holds a model.',
    params: { model: param.model({}) },
    ports: () => ({}),
    sampled({ params }) {
      model = params.model.create(request);
      return { output() {} };
    },
  });
  const blocks = { it: { type: 'holder', params: { model: reference } } };
  solveDiagram({ ...surroundings, blocks, solver: { stop: 0 } }, { blocks: [holder] });
  return model;
}
