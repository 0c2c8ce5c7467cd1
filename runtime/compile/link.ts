import { type Expr, toSignal } from '../../core/expression/expr.ts';
import { InputError } from '../../core/problems.ts';
import { CONTINUOUS, Graph, NONE, type Node, VARIES } from '../graph/graph.ts';
import { paddedLength, VECTOR_ARGUMENTS } from '../kernels/vectors.ts';
import { everyCopy, inCopy } from './copies.ts';
import type { Discrete, Equations, KnownLeaf, PerCopy, PortElement, Variable } from './equations.ts';

type Symbolic = Exclude<Expr, number>;

const IN_PROGRESS = -2;
const DEEPEST_RECURSION = 40;

/** Turns the blocks' expressions into one graph, following each wire element by element, and tears real loops. */
export class Linker {
  readonly graph = new Graph();
  /** Where each kind of value starts in memory. */
  readonly at: { readonly time: number; readonly parameters: number; readonly discretes: number; readonly y: number };
  /** The latches whose conditions can change between events. The others are their conditions. */
  readonly latches = new Set<Discrete>();
  /** By address, the node that works a parameter out from others. */
  readonly definitions = new Map<number, Node>();
  private readonly nodes = new Map<Symbolic, Node>();

  constructor(
    private readonly equations: Equations,
    parameterCount: number,
  ) {
    const parameters = VECTOR_ARGUMENTS + 1;
    const discretes = parameters + parameterCount;
    this.at = {
      time: VECTOR_ARGUMENTS,
      parameters,
      discretes,
      y: paddedLength(discretes + equations.discretes.length),
    };
  }

  addressOf(member: Variable | Discrete): number {
    return (member.kind === 'state' || member.kind === 'unknown' ? this.at.y : this.at.discretes) + member.index;
  }

  /** It keeps its own stack, since a chain of blocks may be thousands long. */
  link(expr: Expr): Node {
    const { nodes } = this;
    const direct = this.linkDirectly(expr, 0);
    if (direct !== NONE) return direct;
    const stack = [expr as Symbolic];
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      const needed = this.firstMissing(top);
      if (needed === undefined) {
        nodes.set(top, this.build(top));
        stack.pop();
      } else if (nodes.get(needed) === IN_PROGRESS) this.breakLoop(stack, stack.lastIndexOf(needed));
      else {
        nodes.set(top, IN_PROGRESS);
        stack.push(needed);
      }
    }
    return this.nodeOf(expr);
  }

  /** The quick way, for an expression that is shallow and waits for no other block. Otherwise gives `NONE`. */
  private linkDirectly(expr: Expr, depth: number): Node {
    if (typeof expr === 'number') return this.graph.constant(expr);
    let node = this.nodes.get(expr);
    if (node !== undefined) return node === IN_PROGRESS ? NONE : node;
    if (expr.op === 'leaf') {
      if (this.isMissing(this.contentOf(expr as KnownLeaf))) return NONE;
      node = this.build(expr);
    } else {
      const { args } = expr;
      if (!args || depth === DEEPEST_RECURSION) return NONE;
      const a = this.linkDirectly(args[0], depth + 1);
      const b = a === NONE || args.length < 2 ? a : this.linkDirectly(args[1], depth + 1);
      const c = b === NONE || args.length < 3 ? b : this.linkDirectly(args[2], depth + 1);
      if (c === NONE) return NONE;
      node = this.graph.apply(expr.op, a, args.length > 1 ? b : NONE, args.length > 2 ? c : NONE, expr.data);
    }
    this.nodes.set(expr, node);
    return node;
  }

  private nodeOf(expr: Expr | undefined): Node {
    if (expr === undefined) return NONE;
    return typeof expr === 'number' ? this.graph.constant(expr) : (this.nodes.get(expr) as Node);
  }

  private isMissing(expr: Expr): expr is Symbolic {
    return typeof expr !== 'number' && (this.nodes.get(expr) ?? IN_PROGRESS) === IN_PROGRESS;
  }

  /** What must be linked before a leaf can be. */
  private contentOf(leaf: KnownLeaf): Expr {
    switch (leaf.kind) {
      case 'port': {
        const write = this.equations.deferred.get(leaf.terminal);
        write?.();
        this.equations.deferred.delete(leaf.terminal);
        return leaf.value;
      }
      case 'inCopy':
        return leaf.value;
      case 'parameter':
        return leaf.definition;
      case 'latch':
        return leaf.initial;
      default:
        return 0;
    }
  }

  private firstMissing(expr: Symbolic): Symbolic | undefined {
    if (expr.op !== 'leaf') {
      for (const arg of expr.args ?? []) if (this.linkDirectly(arg, 0) === NONE) return arg as Symbolic;
      return undefined;
    }
    const inner = this.contentOf(expr as KnownLeaf);
    if (inner === expr) this.nodes.set(expr, IN_PROGRESS);
    return this.isMissing(inner) ? inner : undefined;
  }

  private build(expr: Symbolic): Node {
    const { graph, at } = this;
    if (expr.op !== 'leaf') {
      const { op, args, data } = expr;
      if (!args) throw new InputError('A block has used something that is not a signal as a value.');
      return graph.apply(op, this.nodeOf(args[0]), this.nodeOf(args[1]), this.nodeOf(args[2]), data);
    }
    const leaf = expr as KnownLeaf;
    switch (leaf.kind) {
      case 'time':
        return graph.load(at.time, VARIES.time);
      case 'port':
        return this.nodeOf(leaf.value);
      case 'inCopy':
        return graph.inCopy(this.nodeOf(leaf.value), leaf.copy);
      case 'perCopy':
        return this.loadPerCopy(leaf);
      case 'parameter': {
        for (const slot of leaf.each ?? []) this.link(slot);
        if (leaf.each) return graph.perCopy(at.parameters + leaf.each[0].index, VARIES.parameter);
        const definition = this.nodeOf(leaf.definition);
        // The table holds one value, so what follows from a value for each copy is worked out in the kernels.
        if (graph.varies[definition] & VARIES.copy) return definition;
        this.definitions.set(at.parameters + leaf.index, definition);
        return graph.load(at.parameters + leaf.index, VARIES.parameter);
      }
      case 'state':
      case 'unknown':
        return graph.load(this.addressOf(leaf), VARIES[leaf.kind]);
      case 'latch': {
        const condition = this.nodeOf(leaf.initial);
        return graph.varies[condition] & CONTINUOUS ? this.keepLatch(leaf) : condition;
      }
      default:
        return graph.load(this.addressOf(leaf), VARIES.discrete);
    }
  }

  private loadPerCopy({ members }: Pick<PerCopy, 'members'>): Node {
    const all = members as readonly (Variable | Discrete)[];
    const [first] = all;
    if (first.kind === 'latch') for (const latch of all) this.nodes.set(latch, this.keepLatch(latch as Discrete));
    return this.graph.perCopy(this.addressOf(first), VARIES[first.kind as 'state'] ?? VARIES.discrete);
  }

  private keepLatch(latch: Discrete): Node {
    this.latches.add(latch);
    return this.graph.load(this.addressOf(latch), VARIES.discrete);
  }

  /** A latch in the loop breaks it by itself. Otherwise an output becomes an unknown, one with a guess if possible. */
  private breakLoop(stack: Symbolic[], from: number): void {
    const loop = stack.slice(from) as KnownLeaf[];
    const cut =
      loop.find((leaf) => leaf.kind === 'latch') ??
      loop.find((leaf) => leaf.kind === 'port' && leaf.terminal.port.guess !== undefined) ??
      (loop.find((leaf) => leaf.kind === 'port') as KnownLeaf);
    for (const dropped of stack.splice(stack.lastIndexOf(cut))) this.nodes.delete(dropped);
    this.nodes.set(cut, cut.kind === 'latch' ? this.keepLatch(cut) : this.tear(cut as PortElement));
  }

  private tear({ terminal, element, value }: PortElement): Node {
    const { block, name, port } = terminal;
    const guesses = toSignal(port.guess ?? 0);
    const isVector = this.equations.signals.get(terminal)?.length !== 1;
    const unit = typeof port.unit === 'string' && port.unit !== 'shared' ? port.unit : undefined;
    const group = this.equations.group(block, isVector ? `${name}[${element}]` : name, unit);
    const copies = terminal.leaf?.copies;
    const members = everyCopy(copies ?? 1, (copy) => {
      const own = (expr: Expr): Expr => (copies ? inCopy(expr, copy) : expr);
      const unknown = this.equations.variable('unknown', group, own(guesses[element] ?? guesses[0]));
      this.equations.constraints.push({ block, port: name, residual: { op: 'sub', args: [own(value), unknown] } });
      return unknown;
    });
    return copies ? this.loadPerCopy({ members }) : this.graph.load(this.addressOf(members[0]), VARIES.unknown);
  }
}
