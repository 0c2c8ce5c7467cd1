import { defineBlock } from '../../core/index.ts';
import { declarationsParam } from './declarations.ts';
import { placeholders, TRIAL_SYSTEM } from './formula.ts';
import { equationsParam, eventsParam } from './statements.ts';
import { EquationWriter } from './writer.ts';

export const equations = defineBlock({
  type: 'equations',
  family: 'maths',
  doc: `A block written as equations, with no code.

Its states, unknowns, memory and assigned names are all outputs. Equations may use the time t and the diagram's \
parameters, and act on vectors element by element. Comparisons, sign, floor, ceil, round and mod switch at located \
events; inside noEvent(...) they are evaluated as they stand.`,
  equations: ['\\dot x = f(t, x, z, u)', '0 = g(t, x, z, u)', 'y = h(t, x, z, u)'],
  params: {
    inputs: declarationsParam(
      'A list of names; or, by name, a unit or { "unit", "width", "doc" }.',
      ['unit', 'width', 'doc'],
      [],
    ),
    states: declarationsParam(
      'By name, the initial value or { "initial", "unit", "width", "scale", "min", "max", "doc" }.',
      ['initial', 'unit', 'width', 'scale', 'min', 'max', 'doc'],
    ),
    unknowns: declarationsParam(
      'Values that constraints fix. By name, a guess or { "guess", "unit", "width", "scale", "doc" }.',
      ['guess', 'unit', 'width', 'scale', 'doc'],
    ),
    memory: declarationsParam(
      'Values that only events change. By name, the initial value or { "initial", "unit", "width", "doc" }.',
      ['initial', 'unit', 'width', 'doc'],
    ),
    outputs: declarationsParam('For assigned names: by name, a unit or { "unit", "doc" }.', ['unit', 'doc']),
    equations: equationsParam,
    events: eventsParam,
  },
  ports(params) {
    const { inputs, states, unknowns, memory, outputs } = params;
    const trialInputs = Object.fromEntries(inputs.map(({ name, width = 1 }) => [name, placeholders(width)]));
    const values = new EquationWriter(params, TRIAL_SYSTEM, params.equations.scope).write(trialInputs, placeholders(1));
    const stated = new Map([...states, ...unknowns, ...memory, ...outputs].map((entry) => [entry.name, entry]));
    return {
      inputs: Object.fromEntries(
        inputs.map(({ name, unit, width, doc }) => [name, { unit, width, doc, broadcast: true }]),
      ),
      outputs: Object.fromEntries(
        Object.entries(values).map(([name, { length }]) => {
          const { unit, doc } = stated.get(name) ?? {};
          return [name, { unit, doc, width: length }];
        }),
      ),
    };
  },
  continuous: ({ params, inputs, t, system, scope }) => new EquationWriter(params, system, scope).write(inputs, t),
});
