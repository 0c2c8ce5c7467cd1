import {
  InputError,
  math,
  type Quantity,
  type Scope,
  type Signal,
  type SymbolicFunction,
  type Syntax,
  type SystemBuilder,
  trace,
  walkSyntax,
} from '../../core/index.ts';
import { latchFloor } from '../shared/switching.ts';

/** Which jumps in a formula become events. An event's own condition is watched already, and its values jump anyway. */
export type Latching = 'all' | 'rounding' | 'none';

const COMPARISONS = new Set(['<', '<=', '>', '>=']);
/** These are not defined everywhere, so a comparison often guards them. */
const PARTIAL = new Set(['sqrt', 'log', 'ln', 'log10', '^', 'pow', 'asin', 'acos']);
const LATCHED = 'latched ';

const GUARDED_IF = 'guarded if';

function isPartial(tree: Syntax): boolean {
  let found = false;
  walkSyntax(tree, (node) => {
    found ||= node.kind === 'call' && PARTIAL.has(node.name);
  });
  return found;
}

/**
 * To find a switch the solver steps past it with the old branch, which may be undefined there, as in
 * `x > 0 ? sqrt(x) : 0`. The unlatched condition, the fourth argument, then chooses instead.
 */
const guardedIf = (choose: SymbolicFunction): SymbolicFunction => ({
  arity: [4, 4],
  call([latched, whenTrue, whenFalse, unlatched]) {
    const { signal, dimension } = choose.call([latched, whenTrue, whenFalse]);
    const fallback = choose.call([unlatched, whenTrue, whenFalse]).signal;
    return { signal: math`${signal} == ${signal} ? ${signal} : ${fallback}`, dimension };
  },
});

/** Traces users' formulas so that the solver never meets a jump inside a step. */
export class FormulaTracer {
  private floors = 0;

  constructor(private readonly system: Pick<SystemBuilder, 'latch' | 'memory' | 'whenever'>) {}

  trace(tree: Syntax, scope: Scope, latching: Latching = 'all'): Quantity {
    const latched = (name: string): SymbolicFunction | undefined => {
      const plain = scope.function(name) as SymbolicFunction;
      return { arity: plain.arity, call: (args) => this.latchedCall(name, plain.call(args), args) };
    };
    return trace(this.mark(tree, latching), {
      value: (name) => scope.value(name),
      function(name) {
        if (name === GUARDED_IF) return guardedIf(scope.function('if') as SymbolicFunction);
        return name.startsWith(LATCHED) ? latched(name.slice(LATCHED.length)) : scope.function(name);
      },
      names: () => [...scope.names(), 'noEvent'],
    });
  }

  private mark(tree: Syntax, latching: Latching): Syntax {
    if (tree.kind !== 'call') return tree;
    if (tree.name === 'noEvent') {
      if (tree.args.length !== 1) throw new InputError(`noEvent takes 1 argument, not ${tree.args.length}.`);
      return this.mark(tree.args[0], 'none');
    }
    const isRounding = ['sign', 'floor', 'ceil', 'round', 'mod'].includes(tree.name);
    const latches = isRounding ? latching !== 'none' : latching === 'all' && COMPARISONS.has(tree.name);
    const args = tree.args.map((arg) => this.mark(arg, latching));
    if (tree.name === 'if' && latching === 'all' && args.length === 3 && tree.args.slice(1).some(isPartial)) {
      return { ...tree, name: GUARDED_IF, args: [...args, this.mark(tree.args[0], 'none')] };
    }
    return { ...tree, name: latches ? LATCHED + tree.name : tree.name, args };
  }

  private latchedCall(name: string, plain: Quantity, args: readonly Quantity[]): Quantity {
    if (plain.signal.every((element) => typeof element === 'number')) return plain;
    const [x, y] = args.map((arg) => arg.signal);
    const system = this.system as SystemBuilder;
    const floor = (value: Signal): Signal => latchFloor(system, `floor${++this.floors}`, value);
    const forms: Record<string, () => Signal> = {
      sign: () => math`${system.latch(math`${x} > 0`)} - ${system.latch(math`${x} < 0`)}`,
      floor: () => floor(x),
      ceil: () => math`-${floor(math`-${x}`)}`,
      round: () => math`${floor(math`max(${x}, 0) + 0.5`)} - ${floor(math`max(-${x}, 0) + 0.5`)}`,
      mod: () => math`${x} - ${y} * ${floor(math`${x} / ${y}`)}`,
    };
    return { ...plain, signal: forms[name]?.() ?? system.latch(plain.signal) };
  }
}

export const placeholders = (width: number): Signal => Array.from({ length: width }, () => ({ op: 'leaf' }));

const ignore = (): void => {};

/** A system that keeps nothing. Tracing into it finds a formula's faults and widths before any wire is known. */
export const TRIAL_SYSTEM: SystemBuilder = new Proxy({} as SystemBuilder, {
  get(_, method) {
    if (method === 'latch') return (condition: Signal) => condition;
    if (method !== 'state' && method !== 'unknown' && method !== 'memory') return ignore;
    return (_name: string, first: { initial?: Signal; guess?: Signal }) =>
      placeholders((first.initial ?? first.guess ?? []).length);
  },
});
