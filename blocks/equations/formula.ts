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
} from '../../core/index.ts';
import { latchFloor } from '../shared/switching.ts';

/** Which jumps in a formula become events. An event's own condition is watched already, and its values jump anyway. */
export type Latching = 'all' | 'rounding' | 'none';

const COMPARISONS = new Set(['<', '<=', '>', '>=']);
const LATCHED = 'latched ';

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
      function: (name) => (name.startsWith(LATCHED) ? latched(name.slice(LATCHED.length)) : scope.function(name)),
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
