import type { Expr, Leaf, Signal } from '../../core/expression/expr.ts';
import type { Schedule } from '../../core/system.ts';
import type { LeafBlock, Terminal } from './flat.ts';
import type { Slot } from './parameters.ts';

/** A named vector of a block: a state, an unknown or a memory. */
export interface Group {
  readonly block: string;
  readonly name: string;
  readonly unit?: string;
  readonly members: (Variable | Discrete)[];
}

interface Member extends Leaf {
  /** Among the variables, or among the discrete values. */
  readonly index: number;
  readonly group: Group;
  readonly element: number;
}

/** One of the solver's variables. */
export interface Variable extends Member {
  readonly kind: 'state' | 'unknown';
  /** For an unknown, its guess. */
  readonly initial: Expr;
  readonly scale: Expr;
  readonly min: Expr;
  readonly max: Expr;
  rate?: Expr;
}

/** A value that only events change: `held` by sampled behaviour, `input` by the caller, `flag` by the runtime. */
export interface Discrete extends Member {
  readonly kind: 'memory' | 'held' | 'input' | 'latch' | 'flag';
  /** For a latch, its condition. */
  readonly initial: Expr;
}

/** One element of an output, which other blocks use before it is known. */
export interface PortElement extends Leaf {
  readonly kind: 'port';
  readonly terminal: Terminal;
  readonly element: number;
  value: Expr;
}

/** Inside a block that has copies: a value of which each copy has its own. They lie side by side in memory. */
export interface PerCopy extends Leaf {
  readonly kind: 'perCopy';
  readonly members: Signal;
}

/** Outside such a block: the value that one of its expressions has in one copy. */
export interface InCopy extends Leaf {
  readonly kind: 'inCopy';
  readonly value: Expr;
  readonly copy: number;
}

export type KnownLeaf =
  Slot | Variable | Discrete | PortElement | PerCopy | InCopy | (Leaf & { readonly kind: 'time' });

export interface Trigger {
  readonly kind: 'when' | 'whenever' | 'at';
  readonly block: string;
  /** A condition or, for `at`, a time. */
  readonly value: Expr;
  readonly action: Schedule;
  readonly sets: readonly (readonly [target: Variable | Discrete, value: Expr])[];
  /** Holds the condition's last truth, or the time at which it last acted. */
  readonly flag: Discrete;
}

/** All that the blocks of a diagram wrote, still symbolic. */
export class Equations {
  readonly variables: Variable[] = [];
  readonly discretes: Discrete[] = [];
  /** By `block.name`. */
  readonly groups = new Map<string, Group>();
  readonly constraints: { readonly block: string; readonly port?: string; readonly residual: Expr }[] = [];
  readonly triggers: Trigger[] = [];
  readonly stepLimits: Expr[] = [];
  readonly totals = new Map<string, { readonly unit: string; readonly amounts: Expr[] }>();
  readonly reports: { readonly name: string; readonly unit?: string; readonly value: Expr }[] = [];
  /** What leaves each output and each input that is driven from outside. */
  readonly signals = new Map<Terminal, Signal>();
  /** The outputs that each block's equations asked for. */
  readonly reads = new Map<LeafBlock, Set<Terminal>>();
  /** Outputs that are not written until something needs them, each with what writes it. */
  readonly deferred = new Map<Terminal, () => void>();
  readonly held = new Map<Terminal, readonly Discrete[]>();

  /** A name that is taken gets a number, so that a saved state can tell them apart. */
  group(block: string, name: string, unit?: string): Group {
    let unique = name;
    for (let n = 2; this.groups.has(`${block}.${unique}`); n++) unique = `${name}#${n}`;
    const group = { block, name: unique, unit, members: [] };
    this.groups.set(`${block}.${unique}`, group);
    return group;
  }

  variable(
    kind: Variable['kind'],
    group: Group,
    initial: Expr,
    scale: Expr = 1,
    min: Expr = -Infinity,
    max: Expr = Infinity,
  ) {
    const [index, element] = [this.variables.length, group.members.length];
    const variable: Variable = { op: 'leaf', kind, index, group, element, initial, scale, min, max, rate: undefined };
    this.variables.push(variable);
    group.members.push(variable);
    return variable;
  }

  discrete(kind: Discrete['kind'], group: Group, initial: Expr): Discrete {
    const element = group.members.length;
    const discrete: Discrete = { op: 'leaf', kind, index: this.discretes.length, group, element, initial };
    this.discretes.push(discrete);
    group.members.push(discrete);
    return discrete;
  }
}

/** Such as `concentration[3]`. */
export const memberName = ({ group, element }: Variable | Discrete): string =>
  group.members.length > 1 ? `${group.name}[${element}]` : group.name;
