import {
  defineBlock,
  defineParam,
  extendScope,
  formatDimension,
  InputError,
  parseUnit,
  type Quantity,
  type Scope,
  type Signal,
  type Syntax,
  type SystemBuilder,
  within,
} from '../../core/index.ts';
import { unitParam } from '../shared/ports.ts';
import { declarationsParam, readFormula } from './declarations.ts';
import { FormulaTracer, placeholders, TRIAL_SYSTEM } from './formula.ts';

interface Formula {
  readonly tree: Syntax;
  readonly scope: Scope;
}

function apply({ tree, scope }: Formula, system: SystemBuilder, t: Signal, inputs: [string, Quantity][]): Quantity {
  const inner = extendScope(scope, new Map([['t', { signal: t }], ...inputs]));
  return within({ param: 'expression' }, () => new FormulaTracer(system).trace(tree, inner));
}

export const functionBlock = defineBlock({
  type: 'function',
  family: 'maths',
  doc: `One expression in its inputs, such as "sqrt(abs(in))".

It may use the time t and the diagram's parameters. Jumps are located as events, unless they stand inside noEvent(...).`,
  equations: ['y = f(t, u)'],
  params: {
    expression: defineParam(
      { doc: 'The output, in terms of the inputs.', default: 'in' },
      { kind: 'text', read: (value, { scope }): Formula => ({ tree: readFormula(value), scope }) },
    ),
    inputs: declarationsParam('A list of names; or, by name, a unit.', ['unit', 'doc'], ['in']),
    unit: unitParam(),
  },
  ports({ expression, inputs, unit }) {
    const trial = (describe: (name: string) => Quantity): Quantity =>
      apply(
        expression,
        TRIAL_SYSTEM,
        placeholders(1),
        inputs.map(({ name }) => [name, describe(name)]),
      );
    // Ports are also asked for while widths and units are still unknown; real faults surface when the block is traced.
    const attempt = <T>(work: () => T): T | undefined => {
      try {
        return work();
      } catch (error) {
        if (error instanceof InputError) return undefined;
        throw error;
      }
    };
    const width = (widths: Readonly<Record<string, number>>): number =>
      attempt(() => trial((name) => ({ signal: placeholders(widths[name] || 1) })).signal.length) ?? 1;
    const inferUnit = (units: Readonly<Record<string, string | undefined>>): string | undefined => {
      const dimensionOf = (name: string) => (units[name] ? parseUnit(units[name]).dimension : undefined);
      // A formula that can be traced without units, but not with them, has a fault in its units.
      if (!attempt(() => trial(() => ({ signal: placeholders(1) })))) return undefined;
      const { dimension } = trial((name) => ({ signal: placeholders(1), dimension: dimensionOf(name) }));
      return dimension && formatDimension(dimension);
    };
    return {
      inputs: Object.fromEntries(inputs.map(({ name, unit, doc }) => [name, { unit, doc, width: 'any' as const }])),
      outputs: { out: { doc: "The expression's value.", unit: unit ?? inferUnit, width } },
    };
  },
  continuous({ params, inputs, system, t, scope }) {
    const values = params.inputs.map(({ name, unit }): [string, Quantity] => [
      name,
      { signal: inputs[name], dimension: unit ? parseUnit(unit).dimension : undefined },
    ]);
    return { out: apply({ ...params.expression, scope }, system, t, values).signal };
  },
});
