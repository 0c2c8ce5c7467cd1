import { type Operand, type Signal, toSignal } from './expr.ts';
import { parseExpression, type Syntax } from './parse.ts';
import { BUILT_IN_SCOPE, trace } from './scope.ts';

const parsed = new WeakMap<TemplateStringsArray, Syntax>();

/**
 * Arithmetic over symbolic values, element by element.
 *
 * @example math`2 * ${exchange} * sinh(faraday * ${overpotential} / (2 * gasConstant * ${temperature}))`
 */
export function math(template: TemplateStringsArray, ...operands: Operand[]): Signal {
  let tree = parsed.get(template);
  if (!tree) {
    tree = parseExpression(template.reduce((text, part, i) => `${text}$${i - 1}${part}`));
    parsed.set(template, tree);
  }
  return trace(tree, {
    ...BUILT_IN_SCOPE,
    value: (name) => {
      if (name[0] !== '$') return BUILT_IN_SCOPE.value(name);
      const operand = operands[Number(name.slice(1))];
      if (operand === undefined) throw new TypeError(`A value in math\`${template.join('…')}\` is undefined.`);
      return { signal: toSignal(operand) };
    },
  }).signal;
}
