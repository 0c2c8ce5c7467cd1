import { FARADAY, GAS_CONSTANT } from '../constants.ts';
import { didYouMean, InputError, quote } from '../problems.ts';
import { parseUnit, toSI } from '../units.ts';
import { FUNCTIONS, type Quantity, type SymbolicFunction } from './functions.ts';
import type { Syntax } from './parse.ts';

/** The names that an expression can use. */
export interface Scope {
  value(name: string): Quantity | undefined;
  function(name: string): SymbolicFunction | undefined;
  /** For "did you mean". */
  names(): Iterable<string>;
}

const CONSTANTS = new Map<string, Quantity>([
  ['pi', { signal: [Math.PI] }],
  ['inf', { signal: [Infinity] }],
  ['true', { signal: [1] }],
  ['false', { signal: [0] }],
  ['faraday', { signal: [FARADAY], dimension: parseUnit('C/mol').dimension }],
  ['gasConstant', { signal: [GAS_CONSTANT], dimension: parseUnit('J/(mol K)').dimension }],
]);

export const BUILT_IN_SCOPE: Scope = {
  value: (name) => CONSTANTS.get(name),
  function: (name) => FUNCTIONS.get(name),
  names: () => [...CONSTANTS.keys(), ...[...FUNCTIONS.keys()].filter((name) => /^\w/.test(name))],
};

/** `outer`, with `values` in front of it. */
export function extendScope(outer: Scope, values: ReadonlyMap<string, Quantity>): Scope {
  return {
    value: (name) => values.get(name) ?? outer.value(name),
    function: (name) => outer.function(name),
    names: () => [...values.keys(), ...outer.names()],
  };
}

function unknownName(name: string, scope: Scope): never {
  if (scope.function(name)) throw new InputError(`${quote(name)} is a function: write ${name}(x).`);
  if (scope.value(name)) throw new InputError(`${quote(name)} is a value, not a function.`);
  throw new InputError({ message: `${quote(name)} is not defined.`, hint: didYouMean(name, scope.names()) });
}

/** `fallback(a, b)` is `a` or, where that cannot be worked out, as for want of a cell, `b`. */
function traceEither(first: Syntax, second: Syntax, scope: Scope): Quantity {
  try {
    return trace(first, scope);
  } catch (error) {
    if (error instanceof InputError) return trace(second, scope);
    throw error;
  }
}

/** Turns a parsed expression into a symbolic value, and checks its units on the way. */
export function trace(tree: Syntax, scope: Scope): Quantity {
  if (tree.kind === 'number') {
    return { signal: [tree.unit ? toSI(tree.value, tree.unit) : tree.value], dimension: tree.unit?.dimension };
  }
  if (tree.kind === 'name') return scope.value(tree.name) ?? unknownName(tree.name, scope);

  const { name, args } = tree;
  if (name === 'fallback' && args.length === 2) return traceEither(args[0], args[1], scope);
  const callee = scope.function(name) ?? unknownName(name, scope);
  const [least, most] = callee.arity;
  if (args.length < least || args.length > most) {
    const count = least === most ? least : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
    throw new InputError(`${name} takes ${count} argument${most === 1 ? '' : 's'}, not ${args.length}.`);
  }
  if (name === '+' && args[1].kind === 'number' && args[1].unit?.offset) {
    throw new InputError(`Adding ${args[1].value} ${args[1].unitText} adds its value in kelvin. Write a rise in K.`);
  }
  return callee.call(args.map((arg) => trace(arg, scope)));
}
