import { solveDiagram } from './simulate.ts';

/** A diagram of one block, named `block`, whose inputs are constants. It records the given outputs. */
export function withConstants(type, params, inputs, outputs) {
  const constants = Object.entries(inputs).map(([name, value]) => [name, { type: 'constant', params: { value } }]);
  return {
    cell: 'lg-m50',
    blocks: { block: { type, params }, ...Object.fromEntries(constants) },
    wires: Object.keys(inputs).map((name) => [`${name}.out`, `block.${name}`]),
    record: Object.fromEntries(outputs.map((name) => [name, `block.${name}`])),
  };
}

/** The outputs of such a diagram at the time `stop`. */
export const finalOf = (type, params, inputs, outputs, stop = 1) =>
  solveDiagram(withConstants(type, params, inputs, outputs), { solver: { stop, rtol: 1e-9, atol: 1e-10 } }).final;
